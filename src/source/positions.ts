import type { ByteString } from "../primitives/bytes.js";

/**
 * One line as it was read. A positive position is the line's first byte, in all files laid end to end.
 * A negative one stands for a line of a macro's body in one expansion. Zero is nowhere.
 */
export type Position = number;
export const NOWHERE: Position = 0;

export interface SourceFile {
  readonly name: string;
  /** The decoded text. */
  readonly bytes: Uint8Array;
  /** The position of byte 0. */
  readonly base: Position;
  readonly includedAt: Position;
}

/** Pairs of integers, in a typed array because a macro-heavy file makes millions. */
class Pairs {
  private items = new Int32Array(256);
  private count = 0;

  add(first: number, second: number): number {
    if (2 * this.count === this.items.length) {
      const larger = new Int32Array(2 * this.items.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[2 * this.count] = first;
    this.items[2 * this.count + 1] = second;
    return this.count++;
  }

  first(index: number): number {
    return this.items[2 * index];
  }

  second(index: number): number {
    return this.items[2 * index + 1];
  }
}

/** One step outwards from a line that a macro produced. */
export interface ExpansionStep {
  /** The line in the macro's definition, a position in a file. */
  readonly line: Position;
  readonly macro: ByteString;
  readonly calledAt: Position;
  /** False for a macro defined with `.nolist`. */
  readonly listed: boolean;
}

/** `%line`: the lines after `at` count from `line`, in steps of `step`, as lines of `name`. */
export interface LineMark {
  readonly at: Position;
  readonly line: number;
  readonly step: number;
  readonly name: string | undefined;
}

/** Hands out positions while a source is read, and keeps what is needed to explain one later. */
export class SourceMap {
  readonly files: SourceFile[] = [];
  readonly lineMarks: LineMark[] = [];
  private next: Position = 1;
  private readonly macroNames: ByteString[] = [];
  private readonly unlistedMacros = new Set<number>();
  private readonly expansions = new Pairs();
  private readonly expandedLines = new Pairs();

  /** Each inclusion of a file is added anew, so that a position tells how the file was reached. */
  addFile(name: string, bytes: Uint8Array, includedAt: Position): SourceFile {
    const file = { name, bytes, base: this.next, includedAt };
    this.next += bytes.length + 1;
    this.files.push(file);
    return file;
  }

  /** Gives a number for a macro's name, once for each definition. */
  addMacro(name: ByteString, listed = true): number {
    if (!listed) this.unlistedMacros.add(this.macroNames.length);
    return this.macroNames.push(name) - 1;
  }

  /** Gives a number for one call of a macro. */
  addExpansion(macro: number, calledAt: Position): number {
    return this.expansions.add(macro, calledAt);
  }

  /** The position of a body's line, given as a position in a file, within one expansion. */
  inExpansion(line: Position, expansion: number): Position {
    return ~this.expandedLines.add(line, expansion);
  }

  /** Undefined for a line that comes straight from a file. */
  expansionOf(at: Position): ExpansionStep | undefined {
    if (at >= 0) return undefined;
    const expansion = this.expandedLines.second(~at);
    return {
      line: this.expandedLines.first(~at),
      macro: this.macroNames[this.expansions.first(expansion)],
      calledAt: this.expansions.second(expansion),
      listed: !this.unlistedMacros.has(this.expansions.first(expansion)),
    };
  }
}
