import { END, SPACE } from "../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { type Phrase, phraseOf, type Tokens, trim } from "./tokens.js";

const EMPTY: Phrase = [];

/** An argument's one token, `End` if it has none, and undefined if it has several. */
export const onlyToken = (phrase: Phrase): Token | undefined =>
  phrase.length > 1 ? undefined : phrase.length === 1 ? phrase[0] : END;

/** The arguments of one call of a multi-line macro. Most are one token, and those allocate nothing. */
export class Arguments {
  /** Each as `onlyToken` gives it. */
  readonly singles: (Token | undefined)[] = [END];
  /** Those of several tokens; the other entries are left from earlier calls. */
  readonly phrases: Phrase[] = [EMPTY];
  count = 0;
  /** How far `%rotate` has turned them, from 0 to below `count`. */
  rotation = 0;
  /** Whether the last was left empty, with no braces to show that this was meant. */
  endsEmpty = false;
  private droppedLast = false;
  /** The first whose braces are not closed or have more after them, or -1. */
  malformed = -1;
  /** Where each starts in the line, with its brace. */
  private readonly starts: number[] = [0];

  /** Splits the rest of a line at its commas. Braces around an argument protect those within, and are dropped. */
  read(line: Tokens, start: number): void {
    const { singles, starts } = this;
    this.rotation = 0;
    this.malformed = -1;
    this.endsEmpty = false;
    this.droppedLast = false;
    let count = 0;
    for (let at = start; ; at++) {
      let token = line[at];
      while (token === SPACE) token = line[++at];
      if (token === END && count === 0) break;
      starts[count] = at;
      if (token === END || token.kind === Kind.Comma) {
        singles[count] = END;
        this.endsEmpty = token === END;
      } else if (token.kind === Kind.LeftBrace) at = this.readBraced(line, at, count);
      else if (line[at + 1] === END || line[at + 1].kind === Kind.Comma) singles[count] = line[at++];
      else at = this.readPlain(line, at, count);
      count++;
      if (line[at] === END) break;
    }
    this.count = count;
  }

  /** Forgets an empty last argument, and the comma before it. */
  dropLast(): void {
    this.count--;
    this.droppedLast = true;
  }

  /** Makes the `count`th argument take in the rest. As in NASM, one in braces takes in nothing. */
  lump(line: Tokens, count: number): void {
    if (count > 0 && !this.isBraced(line, count - 1)) {
      const rest = phraseOf(line, this.starts[count - 1]);
      this.set(count - 1, this.droppedLast ? trim(rest.slice(0, -1)) : rest);
    }
    this.count = count;
  }

  isBraced(line: Tokens, index: number): boolean {
    return line[this.starts[index]].kind === Kind.LeftBrace;
  }

  /** Fills the places from the `first`th on that the call left out. */
  addDefaults(first: number, defaults: readonly Phrase[], defaultSingles: readonly (Token | undefined)[]): void {
    const { singles } = this;
    let { count } = this;
    for (; count < first; count++) singles[count] = END;
    for (; count < first + defaults.length; count++) {
      singles[count] = defaultSingles[count - first];
      if (singles[count] === undefined) this.set(count, defaults[count - first]);
    }
    this.count = count;
  }

  /** The index of `%number`, or -1 if there is no such argument. */
  indexOf(number: number): number {
    if (number > this.count || number < 1) return -1;
    const index = number - 1 + this.rotation;
    return index < this.count ? index : index - this.count;
  }

  phrase(number: number): Phrase {
    const index = this.indexOf(number);
    const single = index < 0 ? END : this.singles[index];
    return single === undefined ? this.phrases[index] : single === END ? EMPTY : [single];
  }

  private set(index: number, phrase: Phrase): void {
    this.singles[index] = onlyToken(phrase);
    while (this.phrases.length < index) this.phrases.push(EMPTY);
    this.phrases[index] = phrase;
  }

  /** These two return the index of the comma or the `End` that follows the argument. */
  private readPlain(line: Tokens, first: number, index: number): number {
    let at = first;
    while (line[at] !== END && line[at].kind !== Kind.Comma) at++;
    let end = at;
    while (line[end - 1] === SPACE) end--;
    this.set(index, line.slice(first, end));
    return at;
  }

  private readBraced(line: Tokens, open: number, index: number): number {
    let at = open + 1;
    for (let depth = 1; line[at] !== END; at++) {
      if (line[at].kind === Kind.LeftBrace) depth++;
      else if (line[at].kind === Kind.RightBrace && --depth === 0) break;
    }
    this.set(index, line.slice(open + 1, at));
    let wellFormed = line[at] !== END;
    if (wellFormed) at++;
    for (; line[at] !== END && line[at].kind !== Kind.Comma; at++) wellFormed &&= line[at] === SPACE;
    if (!wellFormed && this.malformed < 0) this.malformed = index;
    return at;
  }
}
