import { lowerCase } from "../../../grammar/nasm/characters.js";
import { SPACE } from "../../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../../grammar/nasm/token.js";
import { Problem } from "../../diagnostics/problem.js";
import { nearest } from "../../diagnostics/suggest.js";
import { didYouMean } from "../../diagnostics/wording.js";
import { type Condition, type Directive, type DirectiveHandler, LineRole } from "../directive.js";
import { FrameKind } from "../frames.js";
import { focusOn, skipSpaces, type Tokens } from "../tokens.js";
import { exit, rotate, undefineMacro } from "./blocks.js";
import { CONDITIONS, findCondition } from "./conditions.js";
import { clear, DERIVATIONS, define, defineAlias, defineAs, switchAliases, undefine, undefineAlias } from "./define.js";
import { depend, include, pragma, use, userMessage } from "./source.js";
import { declareArguments, declareLocals, popContext, pushContext, renameContext, stackSize } from "./stack.js";

const directive = (
  role: LineRole,
  { run, condition, negated = false, ignoresCase = false }: Partial<Directive> = {},
): Directive => ({
  role,
  run,
  condition,
  negated,
  ignoresCase,
});

const command = (run: DirectiveHandler<void>): Directive => directive(LineRole.Command, { run });

/** Returns the directives that define a macro. Each has a twin, spelt with a leading `i`, whose macro ignores case. */
function definers(ignoresCase: boolean): [string, Directive][] {
  const entries = Object.entries({
    assign: directive(LineRole.Assign, { ignoresCase }),
    defalias: command(defineAlias(ignoresCase)),
    define: command(define(false, ignoresCase)),
    macro: directive(LineRole.Macro, { ignoresCase }),
    // NASM reserves `%rmacro` for recursive macros, and treats it as `%macro`.
    rmacro: directive(LineRole.Macro, { ignoresCase }),
    xdefine: command(define(true, ignoresCase)),
  });
  for (const [name, derive] of Object.entries(DERIVATIONS))
    entries.push([name, command(defineAs(derive, ignoresCase))]);
  return entries.map(([name, entry]) => [ignoresCase ? `i${name}` : name, entry]);
}

/** Lists every directive except the `%if…` and `%elif…` families, which `findDirective` builds from the conditions. */
function createTable(): Map<string, Directive> {
  return new Map([
    ...definers(false),
    ...definers(true),
    ...Object.entries({
      aliases: command(switchAliases),
      arg: command(declareArguments),
      clear: command(clear),
      depend: command(depend),
      else: directive(LineRole.Else),
      endif: directive(LineRole.EndIf),
      endm: directive(LineRole.EndMacro),
      endmacro: directive(LineRole.EndMacro),
      endrep: directive(LineRole.EndRepeat),
      error: command(userMessage("user-error")),
      exitmacro: command(exit(FrameKind.Call)),
      exitrep: command(exit(FrameKind.Repeat)),
      fatal: command(userMessage("user-fatal")),
      include: command(include(false)),
      line: directive(LineRole.LineMark),
      local: command(declareLocals),
      // The text of `%note` is only for the listing, which shows the line as it is written.
      note: command(() => {}),
      pop: command(popContext),
      pragma: command(pragma),
      push: command(pushContext),
      rep: directive(LineRole.Repeat),
      repl: command(renameContext),
      require: command(include(true)),
      rotate: command(rotate),
      stacksize: command(stackSize),
      undef: command(undefine),
      undefalias: command(undefineAlias),
      unimacro: command(undefineMacro(true)),
      unmacro: command(undefineMacro(false)),
      use: command(use),
      warning: command(userMessage("user-warning")),
    }),
  ]);
}

let table: Map<string, Directive> | undefined;

function directivesByName(): Map<string, Directive> {
  table ??= createTable();
  return table;
}

const CONDITIONAL = /^(el)?if(.*)$/;

export function isDirectiveName(name: string): boolean {
  return directivesByName().has(name) || findCondition(CONDITIONAL.exec(name)?.[2] ?? "?") !== undefined;
}

/** The names that other assemblers use for NASM's directives, where a spelling suggestion would not find them. */
const FOREIGN_NAMES = new Map(
  Object.entries({
    elseif: "elif",
    elsif: "elif",
    rept: "rep",
    repeat: "rep",
    endr: "endrep",
    set: "assign",
    equ: "define",
  }),
);

/** Every directive, without its `%`. */
export function directiveNames(): string[] {
  const conditionals = [...CONDITIONS.keys()].flatMap((test) =>
    ["if", "ifn", "elif", "elifn"].map((start) => start + test),
  );
  return [...directivesByName().keys(), ...conditionals];
}

export function unknownDirective(keyword: Token): Problem {
  const name = lowerCase(keyword.value as string);
  if (isDirectiveName(name)) {
    const message = `\`${keyword.text}\` comes from a single-line macro, too late to be a directive`;
    return new Problem("unknown-directive", message, { help: "expand the macro first, as in `%[NAME]`" });
  }
  const guess = FOREIGN_NAMES.get(name) ?? nearest(name, directiveNames());
  return new Problem("unknown-directive", `there is no directive \`${keyword.text}\``, {
    ...focusOn(keyword),
    help: didYouMean(guess && `%${guess}`),
  });
}

/** An unknown `%if…` still opens a conditional, so that a source can test for a newer one and skip it. */
const UNKNOWN_CONDITION: Condition = {
  pure: false,
  holds: (_pp, _operands, keyword) => {
    throw unknownDirective(keyword);
  },
};

function findDirective(name: string): Directive | undefined {
  const match = CONDITIONAL.exec(name);
  if (match === null) return directivesByName().get(name);
  return directive(
    match[1] === undefined ? LineRole.If : LineRole.Elif,
    findCondition(match[2]) ?? { condition: UNKNOWN_CONDITION },
  );
}

/** Finds the directive of a line, and caches the result for each spelling. */
export class DirectiveTable {
  private readonly known = new Map<Token, Directive | undefined>();

  constructor(private readonly tasm: boolean) {}

  ofLine(tokens: Tokens): Directive | undefined {
    const first = skipSpaces(tokens, 0);
    const keyword = tokens[first];
    if (keyword.kind !== Kind.Directive) {
      if (this.tasm && TASM_DIRECTIVE.test(keyword.text)) return findDirective(lowerCase(keyword.text));
      const marksLine = keyword.text === "#" && tokens[first + 1] === SPACE && tokens[first + 2].kind === Kind.Number;
      return marksLine ? directivesByName().get("line") : undefined;
    }
    let found = this.known.get(keyword);
    if (found === undefined && !this.known.has(keyword)) {
      found = findDirective(lowerCase(keyword.value as string));
      this.known.set(keyword, found);
    }
    // Some functions share a directive's name, and a parenthesis after the name means the function.
    return found?.role === LineRole.Command &&
      tokens[first + 1].kind === Kind.LeftParen &&
      ALSO_A_FUNCTION.test(keyword.text)
      ? undefined
      : found;
  }
}

/** The directives that need no `%` in TASM mode (`-t`). */
const TASM_DIRECTIVE = /^(arg|elif|else|endif|if|ifdef|ifdifi|ifndef|include|local)$/i;

const ALSO_A_FUNCTION = /^%(depend|pathsearch|strcat|strlen|substr)$/i;
