import { lowerCase } from "../../grammar/nasm/characters.js";
import { END } from "../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { LineRole } from "./directive.js";
import type { Block, PreparedLine } from "./lines.js";
import type { Macros } from "./macros.js";
import { isAlias } from "./meaning.js";
import type { Tokens } from "./tokens.js";

/** The directives that cannot change the count of a `%rep`. Any other is assumed to define the name after it. */
const CHANGES_NO_NAME = /^%(exitrep|exitmacro|warning|error|fatal|note|depend)$/i;

/** The directives after which any name or argument may mean something else. */
const CHANGES_ANY_NAME = /^%(include|require|use|clear|rotate|aliases|i?defalias|arg|local|pragma)$/i;

const GROWING = [Kind.End, Kind.Space, Kind.Name, Kind.Number, Kind.Plus, Kind.Star, Kind.LeftParen, Kind.RightParen];

/** Whether a token can appear in an expression whose value never falls while the values of its names rise. */
export const keepsGrowth = ({ kind }: Token): boolean => GROWING.includes(kind);

/** Returns the first two words of a statement. Either may name a macro, since the first may be a label. */
function leadingWords({ tokens }: PreparedLine): Token[] {
  return tokens
    .slice(0, 5)
    .filter(({ kind }) => kind !== Kind.Space && kind !== Kind.Colon && kind !== Kind.End)
    .slice(0, 2);
}

/** What stored lines might do that affects how long they run. The analysis is conservative: in doubt, a flag is set. */
export class BlockEffects {
  /** Whether the lines have an `%exitrep` outside every `%rep` that they contain. */
  exitsRepeat = false;
  exitsMacro = false;
  branches = false;
  calls = false;
  /** The operands of the lines' conditionals and repeats, which decide how many lines run. */
  readonly conditions: Tokens[] = [];
  readonly counts: Tokens[] = [];
  /** The names that `%assign` sets, and whether each of its expressions only adds and multiplies. */
  readonly counters = new Set<Token>();
  countersOnlyGrow = true;
  private changesAnyName = false;
  /** The names that the lines may define, in lower case because a definition may ignore case. */
  private readonly changedNames = new Set<string>();

  constructor(private readonly macros: Macros) {}

  add({ lines, start, end }: Block): this {
    let repeats = 0;
    for (let index = start; index < end; index++) {
      const line = lines[index];
      const { role } = line;
      this.addOperands(line);
      if (role === LineRole.Repeat) repeats++;
      else if (role === LineRole.EndRepeat) repeats--;
      else if (role === LineRole.If) this.branches = true;
      else if (role === LineRole.Statement) this.calls ||= leadingWords(line).some((word) => this.mayCall(word));
      else if (role === LineRole.Macro) this.calls = true;
      else if (role === LineRole.Assign || role === LineRole.Command) this.addDirective(line, repeats);
    }
    return this;
  }

  private addOperands({ role, tokens }: PreparedLine): void {
    if (role === LineRole.If || role === LineRole.Elif) this.conditions.push(tokens);
    else if (role === LineRole.Repeat) this.counts.push(tokens);
    else if (role === LineRole.Assign) {
      this.counters.add(tokens[0]);
      this.countersOnlyGrow &&= tokens.every(keepsGrowth);
    }
  }

  /** Whether running the lines might change what a token expands to. */
  mayChange(token: Token): boolean {
    if (token.kind === Kind.Name) return this.changesAnyName || this.changedNames.has(lowerCase(token.text));
    if (token.kind === Kind.Parameter || token.kind === Kind.ParameterCount) return this.changesAnyName;
    return token.kind >= Kind.Directive || token.kind === Kind.Here || token.kind === Kind.SectionStart;
  }

  private mayCall(word: Token): boolean {
    return word.kind >= Kind.Directive || word.meaning !== undefined || this.macros.mayCall(word);
  }

  private addDirective({ keyword, tokens }: PreparedLine, repeats: number): void {
    const name = lowerCase(keyword.text);
    this.exitsRepeat ||= name === "%exitrep" && repeats <= 0;
    this.exitsMacro ||= name === "%exitmacro";
    // An included file's lines are not known, and they may call any macro.
    this.calls ||= name === "%include" || name === "%require";
    if (CHANGES_NO_NAME.test(name) || tokens[0] === END) return;
    const isWrittenOut = tokens[1].kind < Kind.Directive && tokens[0].kind <= Kind.ContextLocal;
    if (CHANGES_ANY_NAME.test(name) || !isWrittenOut || isAlias(tokens[0].meaning)) this.changesAnyName = true;
    else this.changedNames.add(lowerCase(tokens[0].text));
  }
}
