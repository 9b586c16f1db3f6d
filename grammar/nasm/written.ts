import type { ByteString } from "../../src/primitives/bytes.js";
import { type LexedStatement, type Span, spanOfCode, type TokenRole, type WrittenToken } from "../written.js";
import { END, nameToken } from "./lexeme.js";
import { lexemesOf } from "./lexer.js";
import { Names } from "./names.js";
import { nestsTooDeeply, theGrammar } from "./parser.js";
import { Flag, Kind, type Token } from "./token.js";
import { canBeSymbol, type Lexicon, Role } from "./words.js";

/** A token of the lexer, and its place. */
interface Placed extends Span {
  readonly token: Token;
}

const CONTINUATION = /\\\r?\n/g;

/** Reads lines of NASM's syntax as they are written: with directives of the preprocessor, macros and mistakes. */
export class NasmLineReader {
  private readonly names = new Names();

  constructor(
    private readonly lexicon: Lexicon,
    /** Whether a name is that of a multi-line macro. Without this, a call is told from a label by the line's shape. */
    private readonly isMacro?: (name: ByteString) => boolean,
  ) {}

  /** `line` may be continued with backslashes, and has no final newline. `base` is added to every offset. */
  read(line: ByteString, base = 0): LexedStatement {
    const offsetOf = offsetsBeforeJoining(line, base);
    const tokens: WrittenToken[] = [];
    const code: Placed[] = [];
    let braces = 0;
    for (const { token, start: joinedStart, text } of lexemesOf(this.names, line.replace(CONTINUATION, ""))) {
      if (token?.kind === Kind.Space) continue;
      const [start, end] = [offsetOf(joinedStart), offsetOf(joinedStart + text.length - 1) + 1];
      if (token?.kind === Kind.LeftBrace) braces++;
      let role = token === undefined ? "comment" : this.lexicalRole(token);
      if (braces > 0 && token !== undefined && isDecoration(token)) role = "decorator";
      if (token?.kind === Kind.RightBrace) braces = Math.max(0, braces - 1);
      tokens.push({ start, end, text, role });
      if (token !== undefined) code.push({ start, end, token });
    }
    const lexed: LexedStatement = {
      span: spanOfCode(tokens, base),
      tokens,
      parse: () => {
        const words = joinPastedWords(code);
        const source = [...words.map(({ token }) => token), END];
        const isShallow = nestsTooDeeply(this.lexicon, source, 0, Number.POSITIVE_INFINITY) === undefined;
        return theGrammar()
          .parseWritten(this.lexicon, source, this.indexOfCall(words), isShallow)
          .statement(lexed, words);
      },
    };
    return lexed;
  }

  private lexicalRole(token: Token): TokenRole {
    const { kind } = token;
    if (kind === Kind.Name) return roleOfName(this.lexicon.roleOf(token));
    if (kind === Kind.Number || kind === Kind.Float) return "number";
    if (kind === Kind.String) return "string";
    if (kind === Kind.Other) return "stray";
    if (kind === Kind.Here || kind === Kind.SectionStart) return "keyword";
    if (kind === Kind.MacroLocal || kind === Kind.ContextLocal) return "name";
    if (kind === Kind.Directive || kind === Kind.Environment) return "preprocessor";
    if (kind === Kind.Paste || kind === Kind.OptionalComma || kind === Kind.Indirection) return "operator";
    if (token.flags & Flag.Preprocessor) return "parameter";
    return kind <= Kind.RightBrace && kind !== Kind.Question ? "punctuation" : "operator";
  }

  /** The index of the word that calls a multi-line macro, which is the first or follows a label; -1 if none does. */
  private indexOfCall(words: readonly Placed[]): number {
    const tokenAt = (index: number): Token => words[index]?.token ?? END;
    const roleAt = (index: number): Role => this.lexicon.roleOf(tokenAt(index));
    const isKnown = (index: number): boolean => roleAt(index) !== Role.None && !!this.isMacro?.(tokenAt(index).text);
    const callAt = (index: number): number => (isKnown(index) || roleAt(index) === Role.Plain ? index : -1);
    if (tokenAt(1).kind === Kind.Colon) return callAt(2);
    if (isKnown(0)) return 0;
    if (roleAt(0) !== Role.Plain) return -1;
    if (isKnown(1)) return 1;
    if (words.length === 1) return this.isMacro === undefined ? 0 : -1;
    const second = roleAt(1);
    const isArgument = tokenAt(2).kind === Kind.Comma;
    if (!isArgument && STATEMENT_STARTS.includes(second)) return -1;
    const operandFollows = words.length > 2 && words[2].start > words[1].end && this.startsOperand(tokenAt(2));
    return second === Role.Plain && operandFollows ? 1 : 0;
  }

  private startsOperand(token: Token): boolean {
    if (token.kind !== Kind.Name) return [Kind.Number, Kind.Float, Kind.String, Kind.LeftBracket].includes(token.kind);
    const role = this.lexicon.roleOf(token);
    return role === Role.Register || role === Role.Size || (canBeSymbol(role) && role !== Role.Dup);
  }
}

const STATEMENT_STARTS: readonly Role[] = [
  Role.Mnemonic,
  Role.Prefix,
  Role.Data,
  Role.Reserve,
  Role.Equ,
  Role.Times,
  Role.Directive,
];

function roleOfName(role: Role): TokenRole {
  if (role === Role.Plain) return "name";
  if (role === Role.Mnemonic) return "mnemonic";
  if (role >= Role.Data && role <= Role.Directive) return "directive";
  if (role === Role.Register || role === Role.Segment) return "register";
  return role === Role.Prefix ? "prefix" : "keyword";
}

/** Braces also group a macro's arguments, so only the words that decorate an operand or an instruction count. */
const isDecoration = ({ text }: Token): boolean =>
  /^(?:z|sae|r[nduz]|1to\d+|e?vex[23]?|rex2?|n[fo]\w*|zu|dfv)$/i.test(text);

/** Gives a function from an offset in the line without its continuations to the offset where that character stood. */
function offsetsBeforeJoining(line: ByteString, base: number): (offset: number) => number {
  const gaps = [...line.matchAll(CONTINUATION)];
  let [next, removed] = [0, 0];
  // The lexemes come in order, so the gaps that have been passed need no second look.
  return (offset) => {
    while (next < gaps.length && gaps[next].index <= offset + removed) removed += gaps[next++][0].length;
    return base + offset + removed;
  };
}

/** Whether the preprocessor puts other text in the token's place. */
const isReplaced = ({ kind, flags }: Token): boolean =>
  (flags & Flag.Preprocessor) !== 0 && kind !== Kind.Directive && kind !== Kind.OptionalComma;

/** Makes one plain name of what the preprocessor will make one word of: `%1`, `padd%1`, `a %+ b`, `r%[i]d`. */
function joinPastedWords(code: readonly Placed[]): Placed[] {
  const words: Placed[] = [];
  const isPart = ({ token }: Placed): boolean => isReplaced(token) || (token.flags & Flag.NamePart) !== 0;
  for (let first = 0, end = 0; first < code.length; first = end) {
    let indirections = 0;
    for (; end < code.length; end++) {
      const [previous, { token, start }] = [code[end - 1], code[end]];
      if (end > first && indirections === 0) {
        const isPasted = token.kind === Kind.Paste || previous.token.kind === Kind.Paste;
        if (!isPasted && !(previous.end === start && isPart(code[first]) && isPart(code[end]))) break;
      }
      if (token.kind === Kind.Indirection) indirections++;
      else if (token.kind === Kind.RightBracket && indirections > 0) indirections--;
    }
    if (end === first + 1 && !isReplaced(code[first].token)) words.push(code[first]);
    else words.push({ start: code[first].start, end: code[end - 1].end, token: nameToken("%") });
  }
  return words;
}
