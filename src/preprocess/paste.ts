import { END, SPACE } from "../../grammar/nasm/lexeme.js";
import { scanText } from "../../grammar/nasm/scanner.js";
import { Flag, Kind, type Token } from "../../grammar/nasm/token.js";
import type { ByteString } from "../primitives/bytes.js";
import { checkCount, lineTooLong } from "./limits.js";
import type { Preprocessor } from "./preprocessor.js";
import { type Phrase, phraseOf, skipSpaces, textOf } from "./tokens.js";

const CACHE_SIZE = 1 << 12;

/** A lone `?` is an operator, but the start of a name once something is put after it. */
const startsName = ({ kind }: Token): boolean => kind === Kind.Name || kind === Kind.Question;

/** Whether two adjacent tokens make one name, as `m` and `3` do, and `m` and `-` do not. */
export const makeOneName = (left: Token, right: Token): boolean =>
  startsName(left) && (right.flags & Flag.NamePart) !== 0;

const isNumeric = (token: Token): boolean => token.kind === Kind.Number || token.kind === Kind.Float;

const isNameLike = (token: Token): boolean =>
  startsName(token) || (token.kind >= Kind.Directive && token.kind <= Kind.Environment);

/** Whether a token after a name is joined to it, and the text scanned again, once parameters have been substituted. */
const continuesRun = ({ kind }: Token): boolean => kind > Kind.Space && kind < Kind.Directive && kind !== Kind.String;

/** Joins adjacent tokens. NASM does so after substituting parameters and after expanding macros, by different rules. */
export class Paster {
  /** A direct-mapped cache of triples: left, right and result. Most pastes recur, and a hit builds no string. */
  private cache: Token[] | undefined = undefined;

  constructor(private readonly pp: Preprocessor) {}

  /** Joins two tokens that pass `makeOneName`, or a call's unique prefix and a `%%name`, into one name. */
  joinName(left: Token, right: Token): Token {
    this.cache ??= new Array<Token>(3 * CACHE_SIZE).fill(END);
    const { cache } = this;
    const key = right.hash === 0 && typeof right.value === "number" ? right.value | 0 : right.hash;
    const slot = 3 * ((Math.imul(left.hash, 61) + key) & (CACHE_SIZE - 1));
    if (cache[slot] !== left || cache[slot + 1] !== right) {
      const tail = right.kind === Kind.MacroLocal ? (right.value as ByteString) : right.text;
      cache[slot + 2] = this.pp.names.intern(this.withinLimits(left.text + tail));
      cache[slot] = left;
      cache[slot + 1] = right;
    }
    return cache[slot + 2];
  }

  scan(text: ByteString): Token[] {
    return phraseOf(scanText(this.pp.names, this.withinLimits(text)));
  }

  /**
   * Checks the limits on names and on length, and returns the text. Every text that the preprocessor builds comes here.
   */
  withinLimits(text: ByteString): ByteString {
    checkCount(this.pp.limits, "names", this.pp.names.all().length);
    if (text.length > this.pp.limits["macro-tokens"]) throw lineTooLong(this.pp.limits);
    return text;
  }

  /**
   * Pastes after parameters are substituted. A name takes in everything up to the next blank or string, and a number
   * takes in only numbers.
   */
  afterSubstitution(line: Token[]): void {
    const phrase = line.slice(0, line.indexOf(END));
    let count = 0;
    for (let start = 0, end = 1; start < phrase.length; start = end++) {
      const first = phrase[start];
      const continues = startsName(first) ? continuesRun : isNumeric(first) ? isNumeric : undefined;
      while (end < phrase.length && continues?.(phrase[end])) end++;
      if (end === start + 1) line[count++] = first;
      else for (const token of this.scan(textOf(phrase.slice(start, end)))) line[count++] = token;
    }
    line[count] = END;
  }

  /**
   * Pastes after single-line macros are expanded. A name takes in the names and numbers next to it, and `%+` joins
   * anything. Returns false, and leaves `out` unfinished, if there was nothing to join.
   */
  afterExpansion(line: readonly Token[], out: Token[]): boolean {
    let pasted = false;
    let count = 0;
    for (let at = 0; line[at] !== END; at++) {
      let token = line[at];
      if (token.kind === Kind.Paste) {
        let next = at;
        while (line[next].kind === Kind.Paste) next = skipSpaces(line, next + 1);
        // A `%+` that ends the line is kept, since text may follow it where the macro is used. One that is followed
        // only by blanks had an empty right operand, and is dropped below.
        if (line[at + 1] === END) {
          out[count++] = token;
          continue;
        }
        while (count > 0 && out[count - 1] === SPACE) count--;
        if (line[next] === END) {
          pasted = true;
          break;
        }
        at = next;
        token = line[at];
      } else if (count === 0 || !isNameLike(out[count - 1]) || !(isNameLike(token) || token.kind === Kind.Number)) {
        out[count++] = token;
        continue;
      }
      const left = count === 0 ? END : out[--count];
      if (makeOneName(left, token)) {
        out[count++] = this.joinName(left, token);
        pasted = true;
      } else {
        const joined = this.joinAny(left, token);
        pasted ||= line[at - 1] !== left || joined.length !== 2 || joined[0].text !== left.text;
        for (const part of joined) out[count++] = part;
      }
    }
    out[count] = END;
    return pasted;
  }

  private joinAny(left: Token, right: Token): Phrase {
    return left === END ? [right] : this.scan(left.text + right.text);
  }
}
