import {
  bracedText,
  type DataItem,
  type Expression,
  Line,
  NONE,
  Node,
  NodeKind,
  Operand,
  PRECEDENCE,
  Statement,
  trimmed,
} from "./ast.js";
import { END } from "./lexeme.js";
import { Kind, type Token } from "./token.js";
import { canBeSymbol, type Lexicon, Role, standsAloneAsLabel } from "./words.js";

/**
 * Reads the commonest lines, to the AST that the grammar gives for them, several times as fast and without
 * loading Chevrotain. It reports nothing: each method gives undefined for whatever it does not know, right or
 * wrong, and the whole line then goes to the grammar.
 */
export class FastParser {
  private tokens: readonly Token[] = NONE;
  private index = 0;
  /** The next token that is no space. */
  private token: Token = END;
  private depth = 0;

  constructor(
    private readonly lexicon: Lexicon,
    private readonly maxDepth: number,
  ) {}

  line(tokens: readonly Token[]): Line | undefined {
    this.begin(tokens, 0);
    const line = new Line();
    if (this.token.kind === Kind.LeftBracket) return this.primitive(line);
    let role = this.lexicon.roleOf(this.token);
    if (standsAloneAsLabel(role)) {
      line.label = this.take();
      line.colon = this.skip(Kind.Colon);
      if (this.sees(Kind.End)) return line;
      role = this.lexicon.roleOf(this.token);
    }
    if (role === Role.Times) {
      this.take();
      line.times = this.expression();
      if (line.times === undefined) return undefined;
      role = this.lexicon.roleOf(this.token);
    }
    return this.statement(line, role) && this.sees(Kind.End) ? line : undefined;
  }

  wholeExpression(tokens: readonly Token[], start: number): Expression | undefined {
    this.begin(tokens, start);
    const expression = this.expression();
    return this.sees(Kind.End) ? expression : undefined;
  }

  private begin(tokens: readonly Token[], start: number): void {
    this.tokens = tokens;
    this.index = start - 1;
    this.depth = 0;
    this.take();
  }

  private take(): Token {
    const { token, tokens } = this;
    let index = this.index + 1;
    while (tokens[index].kind === Kind.Space) index++;
    this.index = index;
    this.token = tokens[index];
    return token;
  }

  private sees(kind: Kind): boolean {
    return this.token.kind === kind;
  }

  private skip(kind: Kind): boolean {
    if (this.token.kind !== kind) return false;
    this.take();
    return true;
  }

  private statement(line: Line, role: Role): boolean {
    if (role === Role.Mnemonic || role === Role.Prefix) return this.instruction(line, role);
    if (role < Role.Data || role > Role.Directive) return false;
    line.keyword = this.take();
    // A keyword before a colon or `equ` is a label, which is left to the grammar.
    if (this.sees(Kind.Colon) || this.lexicon.roleOf(this.token) === Role.Equ) return false;
    if (role === Role.Data) return this.data(line);
    if (role === Role.Directive) {
      line.statement = Statement.Directive;
      line.tokens = this.rest();
      return true;
    }
    line.statement = role === Role.Equ ? Statement.Equ : Statement.Reserve;
    line.value = this.expression();
    return line.value !== undefined;
  }

  private primitive(line: Line): Line | undefined {
    this.take();
    if (!this.sees(Kind.Name)) return undefined;
    line.statement = Statement.Primitive;
    line.keyword = this.take();
    const rest = this.rest();
    if (rest.findIndex(({ kind }) => kind === Kind.RightBracket) !== rest.length - 1 || rest.length === 0)
      return undefined;
    line.tokens = trimmed(rest, 0, rest.length - 1);
    return line;
  }

  private rest(): Token[] {
    const start = this.index;
    while (!this.sees(Kind.End)) this.take();
    return trimmed(this.tokens, start, this.index);
  }

  private data(line: Line): boolean {
    const items: DataItem[] = [];
    line.statement = Statement.Data;
    line.items = items;
    do {
      const item = this.expression();
      if (item === undefined) return false;
      items.push(item);
    } while (this.skip(Kind.Comma) && !this.sees(Kind.End));
    return true;
  }

  private instruction(line: Line, role: Role): boolean {
    line.statement = Statement.Instruction;
    if (role === Role.Prefix) {
      line.prefixes = [this.take()];
      if (this.lexicon.roleOf(this.token) !== Role.Mnemonic) return true;
    }
    line.keyword = this.take();
    if (this.sees(Kind.End)) return true;
    if (this.lexicon.roleOf(this.token) === Role.Equ) return false;
    const first = this.operand();
    if (first === undefined) return false;
    if (!this.skip(Kind.Comma)) {
      line.operands = [first];
      return true;
    }
    const second = this.operand();
    if (second === undefined) return false;
    // A literal of the right length is far cheaper than pushing onto an empty array.
    const operands = [first, second];
    line.operands = operands;
    while (this.skip(Kind.Comma)) {
      const operand = this.operand();
      if (operand === undefined) return false;
      operands.push(operand);
    }
    return true;
  }

  private operand(): Operand | Expression | undefined {
    let operand: Operand | undefined;
    let role = this.lexicon.roleOf(this.token);
    for (; role === Role.Size || role === Role.Qualifier; role = this.lexicon.roleOf(this.token)) {
      operand ??= new Operand();
      operand.qualify(this.lexicon.wordOf(this.take()), false);
    }
    if (this.skip(Kind.LeftBracket)) {
      operand ??= new Operand();
      if (!this.address(operand)) return undefined;
    } else {
      const value = this.expression();
      if (value === undefined || (operand === undefined && !this.sees(Kind.LeftBrace))) return value;
      operand ??= new Operand();
      operand.value = value;
    }
    while (this.skip(Kind.LeftBrace)) {
      const start = this.index;
      while (!this.sees(Kind.RightBrace) && !this.sees(Kind.End)) this.take();
      operand.trailing = [...operand.trailing, bracedText(this.tokens, start, this.index)];
      if (!this.skip(Kind.RightBrace)) return undefined;
    }
    return operand;
  }

  private address(operand: Operand): boolean {
    let role = this.lexicon.roleOf(this.token);
    for (; role === Role.Size || role === Role.Qualifier; role = this.lexicon.roleOf(this.token)) {
      operand.qualify(this.lexicon.wordOf(this.take()), true);
    }
    if (role === Role.Segment) {
      operand.segment = this.take();
      if (!this.skip(Kind.Colon)) return false;
    }
    operand.address = this.expression();
    return operand.address !== undefined && this.skip(Kind.RightBracket);
  }

  private expression(): Expression | undefined {
    const value = this.conditional();
    if (value === undefined || this.lexicon.roleOf(this.token) !== Role.Wrt) return value;
    const operator = this.take();
    const base = this.unary();
    return base && new Node(NodeKind.Wrt, operator, value, base);
  }

  private conditional(): Expression | undefined {
    const condition = this.binary(1);
    if (condition === undefined || !this.sees(Kind.Question)) return condition;
    const operator = this.take();
    if (++this.depth > this.maxDepth) return undefined;
    const ifTrue = this.conditional();
    const ifFalse = ifTrue && this.skip(Kind.Colon) ? this.conditional() : undefined;
    this.depth--;
    return ifTrue && ifFalse && new Node(NodeKind.Conditional, operator, condition, ifTrue, ifFalse);
  }

  private binary(loosest: number): Expression | undefined {
    let left = this.unary();
    while (left !== undefined && PRECEDENCE[this.token.kind] >= loosest) {
      const operator = this.take();
      const right = this.binary(PRECEDENCE[operator.kind] + 1);
      left = right && new Node(NodeKind.Binary, operator, left, right);
    }
    return left;
  }

  private unary(): Expression | undefined {
    switch (this.token.kind) {
      case Kind.Name: {
        const { role } = this.lexicon.wordOf(this.token);
        const isLeaf = canBeSymbol(role) ? role !== Role.Ptr : role === Role.Register || role === Role.Segment;
        return isLeaf ? this.take() : role === Role.Function ? this.nested() : undefined;
      }
      case Kind.Number:
      case Kind.Float:
      case Kind.String:
      case Kind.Here:
      case Kind.SectionStart:
        return this.take();
      case Kind.Plus:
      case Kind.Minus:
      case Kind.Tilde:
      case Kind.Bang:
      case Kind.LeftParen:
        return this.nested();
      default:
        return undefined;
    }
  }

  private nested(): Expression | undefined {
    if (++this.depth > this.maxDepth) return undefined;
    const operator = this.take();
    const isGroup = operator.kind === Kind.LeftParen;
    const inner = isGroup ? this.expression() : this.unary();
    this.depth--;
    if (inner === undefined || (isGroup && !this.skip(Kind.RightParen))) return undefined;
    return new Node(isGroup ? NodeKind.Group : NodeKind.Unary, operator, inner);
  }
}
