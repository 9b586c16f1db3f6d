import { END, SPACE } from "../../grammar/nasm/lexeme.js";
import { Flag, Kind, type Token } from "../../grammar/nasm/token.js";
import { Role, standsAloneAsLabel } from "../../grammar/nasm/words.js";
import { Problem } from "../diagnostics/problem.js";
import { roleOf } from "../lexicon/nasm.js";
import type { Position } from "../source/positions.js";
import { type MacroArguments, onlyToken } from "./arguments.js";
import { nestedTooDeeply } from "./limits.js";
import { type Block, PreparedLine } from "./lines.js";
import type { Preprocessor } from "./preprocessor.js";
import { focusOn, type Phrase, skipSpaces, type Tokens, terminated } from "./tokens.js";

/** How many arguments a multi-line macro takes. */
export interface MacroSignature {
  readonly least: number;
  readonly most: number;
  /** Whether the last parameter takes in any further arguments, which is written `+`. */
  readonly greedy: boolean;
}

/** The value of `*` in a range of parameters. Unlike `Infinity`, V8 stores it as a small integer. */
export const ANY_NUMBER = 0x3fffffff;

export const upperBound = (signature: MacroSignature): number => (signature.greedy ? ANY_NUMBER : signature.most);

/** A multi-line macro that is written in TypeScript, for a `%use` package. */
export interface BuiltinMacro {
  /** Whether a name before the call is passed to the macro instead of being defined as a label. */
  readonly takesLabel: boolean;
  /** Returns the lines that the call stands for. They are then expanded like the body of any macro. */
  readonly run: (args: readonly Phrase[], name: Token, label: Token | undefined) => readonly Phrase[];
}

export class Macro implements MacroSignature {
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
    signature: MacroSignature,
    /** The default values of the parameters that follow the required ones. */
    readonly defaults: readonly Phrase[],
    readonly body: Block,
    /** The macro's number in the source map. A newer macro has a higher number. */
    readonly id: number,
    readonly definedAt: Position,
    /** If this is set, it generates the lines and `body` is unused. */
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

/** Describes ranges of argument counts for a message, as in "1 argument" or "2 to 4 or at least 6 arguments". */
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
 * Returns the overload that a call with `count` arguments starts. As in NASM, running macros are passed over only at
 * the head of the list. Further down, a running macro that accepts the call hides the older ones, and none is called.
 */
function findOverload(newest: Macro | undefined, count: number): Macro | undefined {
  let macro = newest;
  while (macro?.running) macro = macro.older;
  while (macro !== undefined && !accepts(macro, count)) macro = macro.older;
  return macro?.running ? undefined : macro;
}

/**
 * Like `findOverload`, for a name with both case-sensitive and case-insensitive macros. The newer always comes first.
 */
function findOverloadAmong(macros: Macro[], count: number): Macro | undefined {
  const start = macros.sort((a, b) => b.id - a.id).findIndex(({ running }) => !running);
  const macro = start < 0 ? undefined : macros.slice(start).find((each) => accepts(each, count));
  return macro?.running ? undefined : macro;
}

const isLabel = (token: Token): boolean => token.kind === Kind.Name || token.kind === Kind.ContextLocal;

/** Stores the multi-line macros, and recognises and starts their calls. */
export class Macros {
  /** Set by `%pragma preproc sane_empty_expansion`, under which an empty last argument counts like any other. */
  keepsEmptyArguments = false;
  /** After `call` has returned false, the name of a macro that the line gave the wrong number of arguments. */
  mismatch: Token | undefined = undefined;
  private mismatchCount = 0;
  private anyIgnoreCase = false;

  constructor(private readonly pp: Preprocessor) {}

  /** Returns the token whose `macro` field stores the macros of this name. */
  holderOf(name: Token, ignoreCase: boolean): Token {
    this.anyIgnoreCase ||= ignoreCase;
    return ignoreCase ? this.pp.definitions.familyOf(name).holder : name;
  }

  /** Adds a macro as the newest overload of its name. */
  add(macro: Macro, ignoreCase: boolean): void {
    const holder = this.holderOf(macro.name, ignoreCase);
    macro.older = holder.macro;
    holder.macro = macro;
  }

  /** Returns every macro that a name may call: the case-sensitive ones and then the others, each newest first. */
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

  /** Starts the macro that an expanded line calls, with or without a label before it. Returns whether it did. */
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

  /** Builds the message for a call with the wrong number of arguments. */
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
    if (anyCase === undefined || name.macro === undefined) return findOverload(name.macro ?? anyCase, count);
    return findOverloadAmong(this.named(name), count);
  }

  private tryCall(line: Tokens, at: number, label: Token | undefined): boolean {
    const { pp } = this;
    const name = line[at];
    if (name.macro?.running !== false && this.onlyRunning(name)) {
      // Within a macro that wraps an instruction or a directive, the name means the original and is no mistake.
      if (roleOf(name) === Role.Plain) pp.noteSelfCall(name);
      return false;
    }
    const frame = pp.frames.next();
    const { args, depth } = frame;
    frame.startedAt = pp.runawayGuard.lines;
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
      // Not every such line is a failed call: in `jmp name` the name is an operand, and a name may also be a directive.
      const meant =
        (label === undefined || standsAloneAsLabel(roleOf(label)) || label.kind !== Kind.Name) &&
        !pp.host.isDirective(name.text, false);
      if (meant) this.mismatch ??= name;
      if (this.mismatch === name) this.mismatchCount = args.count;
      return false;
    }
    if (depth > pp.limits["macro-levels"]) throw nestedTooDeeply(pp.limits, name.text);
    if (args.firstMalformed >= 0 || args.count > macro.most) this.fitArguments(macro, args, line);
    if (macro.defaults.length > 0) args.addDefaults(macro.least, macro.defaults, macro.defaultSingles);
    if (label !== undefined && !macro.takesLabel()) this.placeLabel(label);
    if (macro.builtin === undefined) pp.frames.pushCall(macro, name, label, pp.conditionals.depth);
    else this.startBuiltin(macro, macro.builtin, args, name, label);
    return true;
  }

  private startBuiltin(
    macro: Macro,
    { run }: BuiltinMacro,
    args: MacroArguments,
    name: Token,
    label: Token | undefined,
  ): void {
    const { frames, conditionals } = this.pp;
    const phrases = Array.from({ length: args.count }, (_, index) => args.phrase(index + 1));
    const at = frames.position();
    const lines = run(phrases, name, label).map((phrase) => new PreparedLine(terminated(phrase), at, undefined));
    frames.pushBuiltinCall(macro, { lines, start: 0, end: lines.length }, conditionals.depth);
  }

  private onlyRunning(name: Token): boolean {
    for (let macro = name.macro; macro !== undefined; macro = macro.older) if (!macro.running) return false;
    for (let macro = this.ignoringCase(name); macro !== undefined; macro = macro.older)
      if (!macro.running) return false;
    return true;
  }

  /**
   * Finds the macro for a call whose last argument is empty. Before NASM 2.15 such an argument was counted in some
   * cases and not in others, and sources have come to rely on which.
   */
  private allowForEmpty(
    name: Token,
    found: Macro | undefined,
    args: MacroArguments,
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

  private fitArguments(macro: Macro, args: MacroArguments, line: Tokens): void {
    if (args.firstMalformed >= 0 && !(macro.greedy && args.firstMalformed >= macro.most)) {
      throw new Problem("malformed-argument", `the braces do not enclose all of argument ${args.firstMalformed + 1}`, {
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
      args.mergeSurplus(line, macro.most);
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
