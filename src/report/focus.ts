import type { Focus } from "../diagnostics/problem.js";
import type { ByteString } from "../primitives/bytes.js";

/** Offsets into a statement's text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

interface Piece extends Span {
  readonly text: ByteString;
}

const WORD_CHARACTER = /[\w$#@~.?\x80-\xff]/;
const PIECE =
  /"[^"\n]*"|'[^'\n]*'|`(?:\\.|[^`\n])*`|\\\r?\n|\xc2\xa0|%*(?:[\w$@.?]|(?!\xc2\xa0)[\x80-\xff])(?:[\w$#@~.?]|(?!\xc2\xa0)[\x80-\xff])*|[^ \t\r\n\f\v]/g;
const BLANK = /^(?:\\\r?\n|\xc2\xa0)$/;
const WORD = /^%*[\w$@.?\x80-\xff]/;
const OPERAND_START = /^(?:%*[\w$@.?\x80-\xff]|["'`[])/;
const PREFIX =
  /^(?:lock|rep(?:n?[ez])?|[ao](?:16|32|64|sp)|xacquire|xrelease|(?:no)?bnd|notrack|[c-gs]s|(?:data|addr)(?:16|32)|rex(?:64|\.\w+)?)$/i;
const DATA = /^(?:d[bwdqtoyz]|res[bwdqtoyz]|equ|times|incbin)$/i;
const QUALIFIER = /^(?:byte|[dqtoyzf]?word|[xyz]?mmword|tbyte|short|near|far|strict|offset|to|seg|rel|abs|wrt|dup)$/i;

/**
 * The parts of a statement, found from its text alone. It serves both dialects and lines that do not parse,
 * so it goes by shape, and a miss costs only a less exact underline.
 */
export class Statement {
  private readonly pieces: Piece[] = [];
  private readonly mnemonic: number;

  constructor(private readonly text: ByteString) {
    for (const { 0: piece, index: start } of text.matchAll(PIECE)) {
      if (piece === ";" || (piece === "#" && this.pieces.length > 0)) break;
      if (!BLANK.test(piece)) this.pieces.push({ text: piece, start, end: start + piece.length });
    }
    this.mnemonic = this.findMnemonic();
  }

  /** All but the indentation and the comment. */
  whole(): Span {
    return this.between(0, this.pieces.length) ?? { start: 0, end: 0 };
  }

  find(focus: Focus): Span | undefined {
    if ("operand" in focus) return this.operand(focus.operand);
    if ("text" in focus) return this.occurrence(focus.text, focus.skip ?? 0);
    if ("mnemonic" in focus) return this.pieces[this.mnemonic];
    const { end } = this.whole();
    return { start: end, end };
  }

  private textAt(index: number): ByteString {
    return this.pieces[index]?.text ?? "";
  }

  private between(first: number, end: number): Span | undefined {
    return first < end ? { start: this.pieces[first].start, end: this.pieces[end - 1].end } : undefined;
  }

  private findMnemonic(): number {
    let index = 0;
    while (this.textAt(index + 1) === ":") index += 2;
    if (index === 0 && this.startsWithBareLabel()) index++;
    for (;;) {
      const word = this.textAt(index);
      if (word === "[") index++;
      else if (word === "{") index = this.after(index, (at) => this.textAt(at - 1) === "}");
      else if (PREFIX.test(word) && index + 1 < this.pieces.length) index++;
      else if (/^times$/i.test(word)) index = this.after(index + 1, (at) => this.startsAnew(at));
      else return index;
    }
  }

  private after(index: number, reached: (at: number) => boolean): number {
    let at = index + 1;
    while (at < this.pieces.length && !reached(at)) at++;
    return at;
  }

  /** Whether a word comes right after a complete expression. */
  private startsAnew(at: number): boolean {
    return WORD.test(this.textAt(at)) && (WORD.test(this.textAt(at - 1)) || this.textAt(at - 1) === ")");
  }

  private startsWithBareLabel(): boolean {
    const [first, second, third] = [0, 1, 2].map((index) => this.textAt(index));
    if (!WORD.test(first) || /^(?:%[a-z]|times$|section$|segment$|at$)/i.test(first) || DATA.test(first)) return false;
    if (DATA.test(second)) return true;
    return /^[a-z]/i.test(second) && !QUALIFIER.test(second) && !QUALIFIER.test(third) && this.operandFollows(1);
  }

  private operandFollows(index: number): boolean {
    return OPERAND_START.test(this.textAt(index + 1)) && this.pieces[index + 1].start > this.pieces[index].end;
  }

  private operand(wanted: number): Span | undefined {
    let first = this.mnemonic + 1;
    let count = 0;
    let depth = 0;
    for (let at = first; at < this.pieces.length; at++) {
      const { text } = this.pieces[at];
      if ("([{".includes(text)) depth++;
      else if (")]}".includes(text)) depth--;
      if (depth > 0 || (depth === 0 && text !== ",")) continue;
      if (count++ === wanted) return this.between(first, at);
      first = at + 1;
    }
    return count === wanted ? this.between(first, this.pieces.length) : undefined;
  }

  /** Prefers the code to its strings and comment, and the same letter case to another. */
  private occurrence(wanted: ByteString, skip: number): Span | undefined {
    if (wanted === "") return undefined;
    const exact = this.matches(this.text, wanted);
    const all = exact.length > 0 ? exact : this.matches(this.text.toLowerCase(), wanted.toLowerCase());
    const starts = new Set(this.pieces.map((piece) => piece.start));
    const tokens = all.filter((start) => starts.has(start));
    const { end } = this.whole();
    const found = tokens.length > 0 ? tokens : all.filter((start) => start < end || !WORD.test(wanted));
    const start = found[skip] ?? found.at(-1);
    return start === undefined ? undefined : { start, end: start + wanted.length };
  }

  /** Where `wanted` stands other than as a part of a longer word. */
  private matches(text: ByteString, wanted: ByteString): number[] {
    const joined = (edge: string, neighbour = " "): boolean =>
      /[\w.]/.test(edge) && neighbour < "\x80" && neighbour !== "@" && WORD_CHARACTER.test(neighbour);
    const starts: number[] = [];
    for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + 1)) {
      const before = text[at - 1] === "$" || text[at - 1] === "~" ? " " : text[at - 1];
      if (!joined(wanted[0], before) && !joined(wanted[wanted.length - 1], text[at + wanted.length])) starts.push(at);
    }
    return starts;
  }
}
