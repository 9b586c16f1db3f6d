import { Char, CLASSES, Class } from "../../grammar/gnu/scanner.js";
import { type ByteString, fromByteString, toByteString } from "../primitives/bytes.js";
import type { Sym } from "../unit/symbol.js";
import type { Symbols } from "../unit/symbols.js";

// These limits bound the tables' memory. A name beyond them is an ordinary one.
const LONGEST_STEM = 5;
const MOST_STEMS = 48;
const NUMBER_LIMIT = 1 << 21;

/** The labels that differ only in their number. */
interface Series {
  /** The stem's letters, packed into a number. */
  readonly stem: number;
  /** All of the name before the number. */
  readonly prefix: ByteString;
  /** For each number, one more than the label's index among the unit's symbols, or 0. */
  indexes: Int32Array;
}

/**
 * The labels that a compiler numbers: `.L`, a stem of a few letters, and a count, as in `.L12` and `.LVL345`.
 * With debug information there is one for every few lines. Finding them in an array by their number is several
 * times quicker than hashing their names, and takes less memory.
 */
export class CountedLabels {
  /** Where the name that `scan` last accepted ends. */
  end = 0;
  private readonly seriesByStem = new Map<number, Series>();
  private series: Series = { stem: -1, prefix: "", indexes: new Int32Array(0) };
  private number = 0;

  constructor(
    private readonly symbols: Symbols,
    /** Whether the symbol table is to show these labels. */
    private readonly areListed: boolean,
  ) {}

  /** Says whether such a name starts at `start`. If one does, the methods below are about that name. */
  scan(bytes: Uint8Array, start: number): boolean {
    if (bytes[start] !== Char.Dot || bytes[start + 1] !== Char.CapitalL) return false;
    let at = start + 2;
    let stem = 0;
    let code = bytes[at];
    for (; code >= Char.CapitalA && code <= Char.SmallZ && CLASSES[code] === Class.Letter; code = bytes[++at]) {
      if (at - start - 2 === LONGEST_STEM) return false;
      stem = (stem << 6) | (code - Char.At);
    }
    const firstDigit = at;
    let number = 0;
    for (; code >= Char.Zero && code <= Char.Nine && number < NUMBER_LIMIT; code = bytes[++at]) {
      number = 10 * number + code - Char.Zero;
    }
    if (at === firstDigit || number >= NUMBER_LIMIT || CLASSES[code] >= Class.Letter || code > 0x7f) return false;
    // `.L07` is another name than `.L7`.
    if (bytes[firstDigit] === Char.Zero && at > firstDigit + 1) return false;
    if (stem !== this.series.stem) {
      const series = this.seriesByStem.get(stem) ?? this.addSeries(stem, bytes, start, firstDigit);
      if (series === undefined) return false;
      this.series = series;
    }
    this.number = number;
    this.end = at;
    return true;
  }

  /** As `scan`, for a whole name. */
  scanName(name: ByteString): boolean {
    return name.startsWith(".L") && this.scan(fromByteString(`${name}\n`), 0) && this.end === name.length;
  }

  private addSeries(stem: number, bytes: Uint8Array, start: number, end: number): Series | undefined {
    if (this.seriesByStem.size === MOST_STEMS) return undefined;
    const series = { stem, prefix: toByteString(bytes, start, end), indexes: new Int32Array(0) };
    this.seriesByStem.set(stem, series);
    return series;
  }

  /** The name's symbol, if it has one yet. */
  existing(): Sym | undefined {
    const { indexes } = this.series;
    const index = this.number < indexes.length ? indexes[this.number] : 0;
    return index === 0 ? undefined : this.symbols.all[index - 1];
  }

  /** Gives the name a new symbol, in place of any that it had. */
  create(): Sym {
    const { series, number, symbols } = this;
    if (number >= series.indexes.length) {
      const larger = new Int32Array(Math.min(2 * number + 16, NUMBER_LIMIT));
      larger.set(series.indexes);
      series.indexes = larger;
    }
    const symbol = symbols.create(series.prefix + number, this.areListed);
    series.indexes[number] = symbols.all.length;
    return symbol;
  }
}
