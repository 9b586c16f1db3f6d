import { END, SPACE } from "../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import type { Phrase, Tokens } from "./tokens.js";

/** The arguments of one call of a multi-line macro, as ranges of one reused buffer. */
export class Arguments {
  readonly tokens: Token[] = [END];
  readonly starts: number[] = [0];
  readonly ends: number[] = [0];
  count = 0;
  /** How far `%rotate` has turned them, from 0 to below `count`. */
  rotation = 0;
  /** Whether the last was left empty, with no braces to show that this was meant. */
  endsEmpty = false;
  /** The first whose braces are not closed or have more after them, or -1. */
  malformed = -1;
  private length = 0;

  /** Splits the rest of a line at its commas. Braces around an argument protect those within, and are dropped. */
  read(line: Tokens, start: number): void {
    const { tokens, starts, ends } = this;
    let length = 0;
    let at = start;
    while (line[at] === SPACE) at++;
    for (; line[at] !== END; at++) tokens[length++] = line[at];
    while (length > 0 && tokens[length - 1] === SPACE) length--;
    tokens[length] = END;
    this.length = length;
    this.rotation = 0;
    this.malformed = -1;
    this.endsEmpty = length > 0 && tokens[length - 1].kind === Kind.Comma;
    let count = 0;
    for (at = 0; length > 0 && at <= length; at++, count++) {
      while (tokens[at] === SPACE) at++;
      if (tokens[at].kind === Kind.LeftBrace) {
        at = this.readBraced(at, count);
        continue;
      }
      const first = at;
      while (at < length && tokens[at].kind !== Kind.Comma) at++;
      let end = at;
      while (end > first && tokens[end - 1] === SPACE) end--;
      starts[count] = first;
      ends[count] = end;
    }
    this.count = count;
  }

  /** Makes the `count`th argument take in the rest. As in NASM, one in braces takes in nothing. */
  lump(count: number): void {
    if (count > 0 && !this.isBraced(count - 1)) {
      const last = this.count - 1;
      this.ends[count - 1] = this.isBraced(last) ? this.length : Math.max(this.ends[last], this.starts[last]);
    }
    this.count = count;
  }

  isBraced(index: number): boolean {
    const start = this.starts[index];
    return start > 0 && this.tokens[start - 1].kind === Kind.LeftBrace;
  }

  add(argument: Phrase): void {
    const { tokens } = this;
    let { length } = this;
    this.starts[this.count] = length;
    for (let i = 0; i < argument.length; i++) tokens[length++] = argument[i];
    this.ends[this.count++] = length;
    this.length = length;
  }

  /** The index of `%number`, or -1 if there is no such argument. */
  indexOf(number: number): number {
    if (number > this.count || number < 1) return -1;
    const index = number - 1 + this.rotation;
    return index < this.count ? index : index - this.count;
  }

  phrase(number: number): Token[] {
    const index = this.indexOf(number);
    return index < 0 ? [] : this.tokens.slice(this.starts[index], this.ends[index]);
  }

  /** Returns the index of the comma or the `End` that follows. */
  private readBraced(open: number, index: number): number {
    const { tokens, length } = this;
    let at = open + 1;
    for (let depth = 1; at < length; at++) {
      if (tokens[at].kind === Kind.LeftBrace) depth++;
      else if (tokens[at].kind === Kind.RightBrace && --depth === 0) break;
    }
    this.starts[index] = open + 1;
    this.ends[index] = at;
    let wellFormed = at < length;
    if (wellFormed) at++;
    for (; at < length && tokens[at].kind !== Kind.Comma; at++) wellFormed &&= tokens[at] === SPACE;
    if (!wellFormed && this.malformed < 0) this.malformed = index;
    return at;
  }
}
