export interface Note {
  /** The file's name. For a message about no line it is empty, and the line and the columns are 0. */
  readonly file: string;
  /** The line's number, counted from 1. */
  readonly line: number;
  /** The first column, counted in characters from 1. */
  readonly column: number;
  /** The column just past the text that the message is about. */
  readonly endColumn: number;
  readonly message: string;
}

export interface Diagnostic extends Note {
  readonly severity: "error" | "warning" | "note";
  /** The message's stable name, which `jas --explain` takes. */
  readonly code: string;
  readonly notes: readonly Note[];
  readonly help: string | undefined;
}

export interface SymbolInfo {
  readonly name: string;
  readonly kind: "label" | "constant" | "common" | "extern";
  /** A label's section. */
  readonly section: string | undefined;
  /** A label's offset in its section, a constant's value, or else 0. It is a `bigint` only beyond 2^53. */
  readonly value: number | bigint;
  readonly global: boolean;
}

/** A field that the linker is to fill with `symbol + addend`, less the field's own address if it is relative. */
export interface RelocationInfo {
  readonly section: string;
  /** The field's offset in its section. */
  readonly offset: number;
  /** The field's size in bytes. */
  readonly size: number;
  /** `signed` is absolute, in a field that the processor extends. `branch` is relative, in a call or a jump. */
  readonly kind: "absolute" | "signed" | "relative" | "branch";
  /** A section's name stands for its start. It is undefined where the target is a plain address. */
  readonly symbol: string | undefined;
  readonly addend: number | bigint;
  /** The name after `wrt ..` or `@`, in lower case, such as `"plt"`. */
  readonly modifier: string | undefined;
}

/** What one statement became. A macro's call gives one of these for each of its statements that has bytes. */
export interface ListedLine {
  /** The file and the line that the statement is on, or from which its macro was called. */
  readonly file: string;
  readonly line: number;
  /** The statement as it is written, or as its macro has expanded it. */
  readonly text: string;
  readonly section: string;
  /** Its offset in the section. */
  readonly offset: number;
  /** In a flat binary, its address. In an object it is the offset. It is a `bigint` only beyond 2^53. */
  readonly address: number | bigint;
  readonly size: number;
  /** It is empty for reserved space. In an object, a relocation's field holds zeros or the addend. */
  readonly bytes: Uint8Array;
}

/** A processor feature, and the first line that needs it. */
export interface FeatureInfo {
  /** As the option `cpu` takes it: `"AVX2"`. */
  readonly name: string;
  readonly file: string;
  readonly line: number;
}

export interface AssembleResult {
  /** Whether there was no error. If there was, all but `diagnostics` and `dependencies` is empty. */
  readonly ok: boolean;
  readonly bytes: Uint8Array;
  readonly diagnostics: Diagnostic[];
  readonly symbols: SymbolInfo[];
  /** A flat binary has none. */
  readonly relocations: RelocationInfo[];
  /** The source's name, and then each path for which `include` gave a file. */
  readonly dependencies: string[];
  /** With the option `listing`, the statements that have bytes, in the source's order. */
  readonly listing: ListedLine[];
  /** With the option `listing`, the text that the commands write under `-l`. */
  readonly listingText: string;
  /** With the option `features`, the extensions that the source uses. */
  readonly features: FeatureInfo[];
}
