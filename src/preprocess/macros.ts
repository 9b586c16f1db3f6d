import { END, SPACE } from "../../grammar/nasm/lexeme.js";
import { Flag, Kind, type Token } from "../../grammar/nasm/token.js";
import { Role, standsAloneAsLabel } from "../../grammar/nasm/words.js";
import { Problem } from "../diagnostics/problem.js";
import { roleOf } from "../lexicon/nasm.js";
import type { Position } from "../source/positions.js";
import { type Arguments, onlyToken } from "./arguments.js";
import { nestedTooDeeply } from "./limits.js";
import { type Block, Line } from "./lines.js";
import type { Preprocessor } from "./preprocessor.js";
import { focusOn, type Phrase, skipSpaces, type Tokens, terminated } from "./tokens.js";

/** How many arguments a multi-line macro takes. */
export interface Signature {
  readonly least: number;
  readonly most: number;
  /** `+`: the last parameter takes in any further arguments. */
  readonly greedy: boolean;
}

/** What `*` stands for in a signature. It is a small integer, as `Infinity` is not. */
export const ANY_NUMBER = 0x3fffffff;

export const upperBound = (signature: Signature): number => (signature.greedy ? ANY_NUMBER : signature.most);

/** What a macro that is written in TypeScript does. */
export interface BuiltinMacro {
  /** Whether a name before the call is the macro's to use, and not a label. */
  readonly takesLabel: boolean;
  /** Gives the lines that the call stands for. They are expanded as a body's are. */
  readonly run: (args: readonly Phrase[], name: Token, label: Token | undefined) => readonly Phrase[];
}

export class Macro implements Signature {
  readonly least: number;
  readonly most: number;
  readonly greedy: boolean;
  readonly defaultSingles: readonly (Token | undefined)[];
  /** A running macro is not called again, which lets it wrap an instruction of its own name. */
  running = false;
  /** The next older macro of the same name. */
  older: Macro | undefined = undefined;

  constructor(
    readonly name: Token,
    signature: Signature,
    /** For the parameters after the required ones. */
    readonly defaults: readonly Phrase[],
    readonly body: Block,
    /** Its number in the source map. */
    readonly id: number,
    readonly definedAt: Position,
    /** Takes the place of `body`. */
    readonly builtin: BuiltinMacro | undefined = undefined,
  ) {
    this.least = signature.least;
    this.most = signature.most;
    this.greedy = signature.greedy;
    this.defaultSingles = defaults.map(onlyToken);
  }

  /** Whether the body places the call's label itself, with `%00`. */
  takesLabel(): boolean {
    if (this.builtin !== undefined) return this.builtin.takesLabel;
    const { lines, start, end } = this.body;
    return lines.slice(start, end).some((line) => line.tokens.some((token) => token.kind === Kind.CallLabel));
  }
}

/** "1 argument", "2 to 4 or 6 or more arguments". */
export function describeCounts(ranges: readonly (readonly [number, number])[]): string {
  const parts = [...ranges]
    .sort((a, b) => a[0] - b[0])
    .map(([least, most]) =>
      most >= ANY_NUMBER ? `at least ${least}` : least === most ? `${least}` : `${least} to ${most}`,
    );
  const text = [...new Set(parts)].join(" or ");
  return text === "0" ? "no arguments" : `${text} argument${/^(at least )?1$/.test(text) ? "" : "s"}`;
}

export function callsItself(name: Token): Problem {
  return new Problem("macro-calls-itself", `the macro \`${name.text}\` cannot call itself`, {
    ...focusOn(name),
    help: "a macro is not expanded within its own expansion; to repeat something, use `%rep`",
  });
}

const accepts = (macro: Macro, count: number): boolean => count >= macro.least && (count <= macro.most || macro.greedy);

/**
 * The macro that a call with so many arguments starts. As in NASM, running macros are passed over only while they are
 * the newest: behind one that is not running, a running one that takes the call keeps it from the older ones.
 */
function match(newest: Macro | undefined, count: number): Macro | undefined {
  let macro = newest;
  while (macro?.running) macro = macro.older;
  while (macro !== undefined && !accepts(macro, count)) macro = macro.older;
  return macro?.running ? undefined : macro;
}

/** As `match`, for a name that has macros of both kinds. Whether or not it ignores case, the newer comes first. */
function matchAmong(macros: Macro[], count: number): Macro | undefined {
  const start = macros.sort((a, b) => b.id - a.id).findIndex(({ running }) => !running);
  const macro = start < 0 ? undefined : macros.slice(start).find((each) => accepts(each, count));
  return macro?.running ? undefined : macro;
}

const isLabel = (token: Token): boolean => token.kind === Kind.Name || token.kind === Kind.ContextLocal;

/** The multi-line macros, and their calls. */
export class Macros {
  /** `%pragma preproc sane_empty_expansion`: an empty last argument is an argument like any other. */
  keepsEmptyArguments = false;
  /** Set by `call` to a macro's name that had the wrong number of arguments after it. */
  mismatch: Token | undefined = undefined;
  private mismatchCount = 0;
  private anyIgnoreCase = false;

  constructor(private readonly pp: Preprocessor) {}

  /** The token on which the macros of a name hang. */
  holderOf(name: Token, ignoreCase: boolean): Token {
    this.anyIgnoreCase ||= ignoreCase;
    return ignoreCase ? this.pp.definitions.familyOf(name).holder : name;
  }

  /** Makes a macro the newest of its name. */
  add(macro: Macro, ignoreCase: boolean): void {
    const holder = this.holderOf(macro.name, ignoreCase);
    macro.older = holder.macro;
    holder.macro = macro;
  }

  /** All that a name may call, newest first, and those that ignore case last. */
  named(name: Token): Macro[] {
    const all: Macro[] = [];
    for (const newest of [name.macro, this.ignoringCase(name)]) {
      for (let macro = newest; macro !== undefined; macro = macro.older) all.push(macro);
    }
    return all;
  }

  mayCall(name: Token): boolean {
    return name.macro !== undefined || (this.anyIgnoreCase && this.ignoringCase(name) !== undefined);
  }

  /** Starts the macro that an expanded line calls, with or without a label before it. False if it calls none. */
  call(line: Tokens): boolean {
    this.mismatch = undefined;
    const first = skipSpaces(line, 0);
    const word = line[first];
    if (this.mayCall(word) && this.tryCall(line, first, undefined)) return true;
    if (!isLabel(word)) return false;
    let second = skipSpaces(line, first + 1);
    if (line[second].kind === Kind.Colon) {
      this.mismatch = undefined;
      second = skipSpaces(line, second + 1);
    }
    return this.mayCall(line[second]) && this.tryCall(line, second, word);
  }

  /** Explains the last `mismatch`. */
  explainMismatch(name: Token, count: number = this.mismatchCount): Problem {
    const macros = this.named(name);
    const counts = describeCounts(macros.map((macro) => [macro.least, upperBound(macro)]));
    return new Problem("macro-arguments", `the macro \`${name.text}\` takes ${counts}, not ${count}`, {
      ...focusOn(name),
      notes: macros.slice(0, 3).map((macro) => ({ message: "it is defined here", at: macro.definedAt })),
    });
  }

  private ignoringCase(name: Token): Macro | undefined {
    const candidate = this.anyIgnoreCase && name.flags & Flag.StartsWord && name.kind === Kind.Name;
    return candidate ? this.pp.definitions.familyOf(name).holder.macro : undefined;
  }

  private find(name: Token, count: number): Macro | undefined {
    const anyCase = this.ignoringCase(name);
    if (anyCase === undefined || name.macro === undefined) return match(name.macro ?? anyCase, count);
    return matchAmong(this.named(name), count);
  }

  private tryCall(line: Tokens, at: number, label: Token | undefined): boolean {
    const { pp } = this;
    const name = line[at];
    if (name.macro?.running !== false && this.onlyRunning(name)) {
      // A macro that wraps an instruction or a directive means that by its name.
      if (roleOf(name) === Role.Plain) pp.noteSelfCall(name);
      return false;
    }
    const frame = pp.frames.next();
    const { args, depth } = frame;
    frame.startedAt = pp.forecast.lines;
    args.read(line, at + 1);
    let macro = this.find(name, args.count);
    if (!this.keepsEmptyArguments && (args.endsEmpty || args.count === 0)) {
      macro = this.allowForEmpty(name, macro, args, line[at + 1] === SPACE);
    }
    if (macro === undefined) {
      if (roleOf(name) === Role.Plain && this.named(name).some((each) => each.running && accepts(each, args.count))) {
        pp.noteSelfCall(name);
        return false;
      }
      // In `jmp name` the name is an operand, and a directive's name may be meant as the directive.
      const meant =
        (label === undefined || standsAloneAsLabel(roleOf(label)) || label.kind !== Kind.Name) &&
        !pp.host.isDirective(name.text, false);
      if (meant) this.mismatch ??= name;
      if (this.mismatch === name) this.mismatchCount = args.count;
      return false;
    }
    if (depth > pp.limits["macro-levels"]) throw nestedTooDeeply(pp.limits, name.text);
    if (args.malformed >= 0 || args.count > macro.most) this.fit(macro, args, line);
    if (macro.defaults.length > 0) args.addDefaults(macro.least, macro.defaults, macro.defaultSingles);
    if (label !== undefined && !macro.takesLabel()) this.placeLabel(label);
    if (macro.builtin === undefined) pp.frames.pushCall(macro, name, label, pp.conditionals.depth);
    else this.startBuiltin(macro, macro.builtin, args, name, label);
    return true;
  }

  private startBuiltin(
    macro: Macro,
    { run }: BuiltinMacro,
    args: Arguments,
    name: Token,
    label: Token | undefined,
  ): void {
    const { frames, conditionals } = this.pp;
    const phrases = Array.from({ length: args.count }, (_, index) => args.phrase(index + 1));
    const at = frames.position();
    const lines = run(phrases, name, label).map((phrase) => new Line(terminated(phrase), at, undefined));
    frames.pushBuiltinCall(macro, { lines, start: 0, end: lines.length }, conditionals.depth);
  }

  private onlyRunning(name: Token): boolean {
    for (let macro = name.macro; macro !== undefined; macro = macro.older) if (!macro.running) return false;
    for (let macro = this.ignoringCase(name); macro !== undefined; macro = macro.older)
      if (!macro.running) return false;
    return true;
  }

  /** Before NASM 2.15 an empty last argument counted or not by accident, and sources have come to rely on it. */
  private allowForEmpty(
    name: Token,
    found: Macro | undefined,
    args: Arguments,
    spaceFollows: boolean,
  ): Macro | undefined {
    if (args.count === 0) return found ?? (spaceFollows ? this.find(name, 1) : undefined);
    if (found !== undefined && args.count <= found.least && !found.greedy) return found;
    const macro = found ?? this.find(name, args.count - 1);
    if (macro !== undefined) {
      args.dropLast();
      this.pp.report("empty-last-argument", `the empty last argument of \`${name.text}\` is dropped`, focusOn(name));
    }
    return macro;
  }

  private fit(macro: Macro, args: Arguments, line: Tokens): void {
    if (args.malformed >= 0 && !(macro.greedy && args.malformed >= macro.most)) {
      throw new Problem("malformed-argument", `the braces do not enclose all of argument ${args.malformed + 1}`, {
        focus: [{ text: "{" }],
        help: "an argument that starts with `{` must end with the matching `}`; put one more pair around the whole",
      });
    }
    if (args.count > macro.most) {
      if (macro.most > 0 && args.isBraced(line, macro.most - 1)) {
        this.pp.report("lost-arguments", `the arguments after the \`}\` are lost to \`${macro.name.text}\``, {
          focus: [{ text: "}" }],
        });
      }
      args.lump(line, macro.most);
    }
  }

  private placeLabel(label: Token): void {
    try {
      this.pp.emit([label, this.pp.names.intern(":"), END]);
    } catch (error) {
      this.pp.reporter.caught(error, this.pp.frames.position());
    }
  }
}
