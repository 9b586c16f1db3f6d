import type { ByteString } from "../primitives/bytes.js";
import type { Position } from "../source/positions.js";
import type { Code } from "./catalogue/index.js";

/**
 * A part of a line to underline. Columns are not carried through the pipeline: the grammar finds the part
 * when the message is shown, and the renderer underlines the whole statement where a macro has hidden it.
 */
export type Focus = (
  | { readonly operand: number }
  | { readonly mnemonic: true }
  /** A token with this text; `skip` passes over that many earlier ones. */
  | { readonly text: ByteString; readonly skip?: number }
  | { readonly endOfLine: true }
) & { readonly label?: string };

export interface Note {
  readonly message: ByteString;
  readonly at?: Position;
  readonly focus?: Focus;
}

export interface Details {
  /** The parts to underline. The first gets carets, and the others dashes. */
  readonly focus?: readonly Focus[];
  readonly notes?: readonly Note[];
  readonly help?: ByteString;
  /** Set where NASM and GNU as accept this line in silence, though they give the same warning for others. */
  readonly peersAreSilent?: boolean;
}

/** Thrown to give up on a line. Whoever feeds the lines catches it, reports it there, and goes on. */
export class Problem extends Error {
  constructor(
    readonly code: Code,
    message: ByteString,
    readonly details: Details = {},
  ) {
    super(message);
  }
}

/** Thrown, after the cause has been reported, to give up on the whole source. */
export class Abort extends Error {}

/** Whether an error is a stack overflow, which means that the source nests too deeply and is no fault in jas. */
export const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && /call stack/i.test(error.message);
