import { END, SPACE } from "../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { type Phrase, phraseOf, type Tokens, trim } from "./tokens.js";

const EMPTY: Phrase = [];

/** Returns an argument's only token, `END` if the argument is empty, or undefined if it has several tokens. */
export const onlyToken = (phrase: Phrase): Token | undefined =>
  phrase.length > 1 ? undefined : phrase.length === 1 ? phrase[0] : END;

/** The arguments of one call of a multi-line macro. An argument of one token, as most are, allocates nothing. */
export class MacroArguments {
  /** For each argument, the result of `onlyToken`. */
  readonly singles: (Token | undefined)[] = [END];
  /** The tokens of each argument that has more than one. The other entries are stale, left from earlier calls. */
  readonly phrases: Phrase[] = [EMPTY];
  count = 0;
  /** How many places `%rotate` has rotated the arguments, from 0 to `count - 1`. */
  rotation = 0;
  /** Whether the last argument is empty and has no braces to show that this was meant. */
  endsEmpty = false;
  private droppedLast = false;
  /** The index of the first argument whose braces are unclosed or followed by more text, or -1 if there is none. */
  firstMalformed = -1;
  /** The index in the line of each argument's first token, which may be its opening brace. */
  private readonly starts: number[] = [0];

  /** Splits the rest of a line at its commas. Braces around an argument protect the commas in it, and are dropped. */
  read(line: Tokens, start: number): void {
    const { singles, starts } = this;
    this.rotation = 0;
    this.firstMalformed = -1;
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

  /** Merges the surplus arguments into argument number `count`. As in NASM, they are lost if that one is in braces. */
  mergeSurplus(line: Tokens, count: number): void {
    if (count > 0 && !this.isBraced(line, count - 1)) {
      const rest = phraseOf(line, this.starts[count - 1]);
      this.set(count - 1, this.droppedLast ? trim(rest.slice(0, -1)) : rest);
    }
    this.count = count;
  }

  isBraced(line: Tokens, index: number): boolean {
    return line[this.starts[index]].kind === Kind.LeftBrace;
  }

  /** Supplies the default values of the arguments that the call left out. The first default is for index `first`. */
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

  /** Returns the index of the argument `%number` after rotation, or -1 if there is no such argument. */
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

  /** Reads an argument without braces. Like `readBraced`, it returns the index of the comma or `END` after it. */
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
    if (!wellFormed && this.firstMalformed < 0) this.firstMalformed = index;
    return at;
  }
}
