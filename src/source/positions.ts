import type { ByteString } from "../primitives/bytes.js";

/**
 * Identifies one line as it was read. A positive position is the offset of the line's first byte, with all files laid
 * end to end. A negative one stands for a line of a macro's body in one particular call. Zero is `NOWHERE`.
 */
export type Position = number;
export const NOWHERE: Position = 0;

export interface SourceFile {
  readonly name: string;
  /** The decoded text. */
  readonly bytes: Uint8Array;
  /** The position of the file's first byte. */
  readonly base: Position;
  readonly includedAt: Position;
}

/** A growing list of pairs of integers. It is a typed array because a macro-heavy file makes millions. */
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

/** Where a line that a macro produced came from. */
export interface ExpansionStep {
  /** The position of the line in the macro's definition. */
  readonly line: Position;
  readonly macro: ByteString;
  readonly calledAt: Position;
  /** False for a macro defined with `.nolist`. */
  readonly listed: boolean;
}

/** The effect of a `%line`: the lines after `at` are numbered from `line`, in steps of `step`, in the file `name`. */
export interface LineMark {
  readonly at: Position;
  readonly line: number;
  readonly step: number;
  readonly name: string | undefined;
}

/** Hands out positions while a source is read, and keeps what is needed to trace one back to its file and calls. */
export class SourceMap {
  /** The syntax in which the files are read, and so the grammar that finds the parts of their lines. */
  syntax: "nasm" | "gnu" = "nasm";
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

  /** Registers one definition of a macro, and returns its number. */
  addMacro(name: ByteString, listed = true): number {
    if (!listed) this.unlistedMacros.add(this.macroNames.length);
    return this.macroNames.push(name) - 1;
  }

  /** Registers one call of a macro, and returns its number. */
  addExpansion(macro: number, calledAt: Position): number {
    return this.expansions.add(macro, calledAt);
  }

  /** Returns a new position for a line of a macro's body, which is at `line` in its file, within one call. */
  inExpansion(line: Position, expansion: number): Position {
    return ~this.expandedLines.add(line, expansion);
  }

  /** Returns the macro call that produced a line, or undefined for a line that comes straight from a file. */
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
