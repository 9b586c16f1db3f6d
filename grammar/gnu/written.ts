import type { IToken } from "chevrotain";
import type { ByteString } from "../../src/primitives/bytes.js";
import { type LexedStatement, type Span, spanOfCode, type TokenRole, type WrittenToken } from "../written.js";
import { theLexers } from "./lexer.js";
import { type FirstWord, theGrammar } from "./rules.js";
import { Keyword, type Words } from "./words.js";

/** The scanner takes a no-break space for a blank. After another high byte, A0 is part of some other character. */
const NO_BREAK_SPACE = /\xc2\xa0|(?<![\x80-\x9f\xa1-\xff])\xa0/g;

const ROLES: Readonly<Record<string, TokenRole>> = {
  Comment: "comment",
  MacroParameter: "parameter",
  Number: "number",
  Character: "number",
  String: "string",
  UnclosedString: "string",
  Tag: "keyword",
  Braced: "decorator",
  Stray: "stray",
};

/** Reads GNU's Intel syntax as it is written: with macros' parameters, comments and mistakes. */
export class GnuTextReader {
  constructor(
    private readonly words: Words,
    /** Says what a name is at the start of a statement. */
    private readonly firstWord: (name: ByteString) => FirstWord,
  ) {}

  /** The statements of any number of lines. A line that holds only a comment is a statement too. */
  read(text: ByteString): LexedStatement[] {
    const { tokenizeText, types } = theLexers();
    const statements: LexedStatement[] = [];
    let pending: IToken[] = [];
    for (const token of tokenizeText(text.replace(NO_BREAK_SPACE, (space) => " ".repeat(space.length)))) {
      if (token.tokenType !== types.EndOfStatement) pending.push(token);
      else if (pending.length > 0) {
        statements.push(this.statement(pending));
        pending = [];
      }
    }
    return pending.length > 0 ? [...statements, this.statement(pending)] : statements;
  }

  private statement(lexemes: readonly IToken[]): LexedStatement {
    const tokens = lexemes.map(
      (token): WrittenToken => ({ ...spanOf(token), text: token.image, role: this.lexicalRole(token) }),
    );
    const lexed: LexedStatement = {
      span: spanOfCode(tokens, tokens[0].start),
      tokens,
      parse: () => {
        const { terminals, spans } = terminalsOf(lexemes);
        const statement = theGrammar().parseWritten(terminals, this.words, this.firstWord).statement(lexed, spans);
        const isPrefix = ({ role, start }: WrittenToken): boolean =>
          ["name", "register", "decorator"].includes(role) && start < (statement.keyword?.start ?? statement.span.end);
        const placed = statement.tokens.map(
          (token): WrittenToken => (isPrefix(token) ? { ...token, role: "prefix" } : token),
        );
        return { ...statement, tokens: placed };
      },
    };
    return lexed;
  }

  private lexicalRole({ tokenType, image }: IToken): TokenRole {
    if (tokenType !== theLexers().types.Name) {
      return ROLES[tokenType.name] ?? (",:()[]".includes(image) ? "punctuation" : "operator");
    }
    const { register, keyword } = this.words.intern(image);
    if (register !== undefined || keyword === Keyword.Rip || keyword === Keyword.St) return "register";
    return keyword === Keyword.None ? "name" : "keyword";
  }
}

const spanOf = ({ startOffset, image }: IToken): Span => ({ start: startOffset, end: startOffset + image.length });

/** Leaves out the comments, and makes one name of a macro's parameter and the words that touch it, as in `j\cc`. */
function terminalsOf(lexemes: readonly IToken[]): { terminals: IToken[]; spans: Span[] } {
  const { Name, Number: Digits, MacroParameter, Comment } = theLexers().types;
  const terminals: IToken[] = [];
  const spans: Span[] = [];
  const isPart = ({ tokenType }: IToken): boolean => [Name, Digits, MacroParameter].includes(tokenType);
  const asName = (token: IToken): IToken => ({
    ...token,
    image: "\\",
    tokenType: Name,
    tokenTypeIdx: Name.tokenTypeIdx as number,
  });
  for (const token of lexemes) {
    if (token.tokenType === Comment) continue;
    const last = terminals.length - 1;
    if (last >= 0 && spans[last].end === token.startOffset && isPart(terminals[last]) && isPart(token)) {
      terminals[last] = asName(terminals[last]);
      spans[last] = { start: spans[last].start, end: spanOf(token).end };
    } else {
      const terminal = { ...token, startOffset: last + 1 };
      terminals.push(token.tokenType === MacroParameter ? asName(terminal) : terminal);
      spans.push(spanOf(token));
    }
  }
  return { terminals, spans };
}
