import type { IToken } from "chevrotain";
import { Problem } from "../src/diagnostics/problem.js";
import { loadChevrotain } from "./chevrotain.js";
import type { LexedStatement, Span, TokenRole, WrittenStatement, WrittenToken } from "./written.js";

/** How a recorder moves through the input of a running parser. */
export interface ParserInput {
  peek(): IToken;
  skip(): void;
}

/** The indexes of a first terminal, and of the one after the last. */
type TerminalRange = readonly [first: number, end: number];

/** The brackets within which a comma does not end an operand. */
export const ALL_BRACKETS = { opening: ["(", "[", "{", "%["], closing: [")", "]", "}"] };
export const ONLY_BRACES = { opening: ["{"], closing: ["}"] };

/** These are roles only at the start of a statement. Elsewhere such a word is a symbol's name. */
const KEYWORD_ROLES: readonly TokenRole[] = ["mnemonic", "directive"];

/**
 * Notes where a grammar finds the parts of one written statement, and recovers from its errors.
 *
 * After an error in an operand, parsing goes on at the next comma outside brackets. Chevrotain's own recovery would
 * go on at any token that may follow, even a comma within brackets, and so would miscount the operands.
 */
export class PartsRecorder {
  private readonly terminals: readonly IToken[];
  private readonly labels: number[] = [];
  private keyword: { readonly index: number; readonly role: TokenRole } | undefined = undefined;
  private readonly operands: TerminalRange[] = [];
  private recovered = false;
  private isInOperand = false;

  constructor(
    /** Each one's `startOffset` must be its index. */
    terminals: readonly IToken[],
    private readonly input: ParserInput,
    /** False for a statement that nests too deeply for the rules to follow; its operands are then only split. */
    readonly parsesOperands: boolean = true,
  ) {
    // Chevrotain appends its own marks of the end to the array that it parses.
    this.terminals = [...terminals];
  }

  /** The index of the next terminal. */
  get index(): number {
    const next = this.input.peek();
    return next.tokenType === loadChevrotain().EOF ? this.terminals.length : next.startOffset;
  }

  /** Notes the terminal that was just consumed as a label. */
  noteLabel(): void {
    this.labels.push(this.index - 1);
  }

  /** Notes the terminal that was just consumed as the statement's keyword. */
  noteKeyword(role: TokenRole): void {
    this.keyword = { index: this.index - 1, role };
  }

  /** Runs rules, and gives whether they matched. A `Problem`, such as a malformed number, is a mismatch too. */
  attempt(parse: () => unknown): boolean {
    try {
      parse();
      return true;
    } catch (error) {
      if (!(error instanceof Problem) && !loadChevrotain().isRecognitionException(error as Error)) throw error;
      this.recovered = true;
      return false;
    }
  }

  /** Runs the rule of one operand, which must end before one of the `separators`, if there are any. */
  operand<Result>(parse: () => Result, separators: readonly string[] = [","]): Result | undefined {
    if (this.isInOperand) return parse();
    const first = this.index;
    let result: Result | undefined;
    this.isInOperand = true;
    const matched =
      this.parsesOperands &&
      this.attempt(() => {
        result = parse();
      });
    this.isInOperand = false;
    const next = this.terminals[this.index];
    if (!matched || (next !== undefined && separators.length > 0 && !separators.includes(next.image))) {
      this.recovered = true;
      this.skipTo(this.endOfOperand(first, this.terminals.length, ALL_BRACKETS));
    }
    this.operands.push([first, this.index]);
    return result;
  }

  /** Notes the operands from `start` up to the next terminal by their commas alone, for arguments that the grammar takes as they come. */
  splitOperands(start: number, brackets = ALL_BRACKETS): void {
    const end = this.index;
    for (let first = start; first < end; ) {
      const comma = this.endOfOperand(first, end, brackets);
      this.operands.push([first, comma]);
      first = comma + 1;
    }
  }

  /** Takes what the rules have left over as operands. If they found no keyword, `keywordRole` may name one. */
  takeRest(keywordRole: (terminal: IToken) => TokenRole | undefined): void {
    const { terminals, operands } = this;
    let first = this.index;
    this.recovered ||= first < terminals.length;
    if (this.keyword === undefined) {
      const index = terminals.findIndex((terminal, at) => at >= first && keywordRole(terminal) !== undefined);
      if (index >= 0) this.keyword = { index, role: keywordRole(terminals[index]) as TokenRole };
      first = index < 0 ? terminals.length : index + 1;
    } else if (operands.at(-1)?.[1] === first && terminals[first]?.image === ",") {
      first++;
    }
    this.skipTo(terminals.length);
    this.splitOperands(first);
    const lastEnd = operands.at(-1)?.[1];
    if (lastEnd === terminals.length - 1 && terminals[lastEnd].image === ",") operands.push([lastEnd + 1, lastEnd + 1]);
  }

  /** `spans` holds the place of each terminal, which may be made of several tokens. */
  statement({ span, tokens }: LexedStatement, spans: readonly Span[]): WrittenStatement {
    const labels = this.labels.map((index) => spans[index]);
    const keyword = this.keyword && spans[this.keyword.index];
    const operands = this.operands.map(([first, end]) => ({
      start: first < end ? spans[first].start : spans[end - 1].end,
      end: spans[end - 1].end,
    }));
    const inPlace = (token: WrittenToken): TokenRole => {
      const holdsToken = (part: Span | undefined): boolean =>
        part !== undefined && part.start <= token.start && token.end <= part.end;
      if (["parameter", "comment", "operator", "punctuation"].includes(token.role)) return token.role;
      if (labels.some(holdsToken)) return "label";
      if (this.keyword !== undefined && holdsToken(keyword)) return this.keyword.role;
      return KEYWORD_ROLES.includes(token.role) ? "name" : token.role;
    };
    const placed = tokens.map((token) => ({ ...token, role: inPlace(token) }));
    return { span, tokens: placed, labels, keyword, operands, recovered: this.recovered };
  }

  private skipTo(index: number): void {
    while (this.index < index) this.input.skip();
  }

  private endOfOperand(first: number, end: number, { opening, closing }: typeof ALL_BRACKETS): number {
    let depth = 0;
    for (let at = first; at < end; at++) {
      const { image } = this.terminals[at];
      if (opening.includes(image)) depth++;
      else if (closing.includes(image)) depth = Math.max(0, depth - 1);
      else if (image === "," && depth === 0) return at;
    }
    return end;
  }
}
