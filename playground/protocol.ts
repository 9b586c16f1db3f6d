import type { StatementCode } from "../src/inspect/code.js";
import type { Message } from "../src/inspect/messages.js";
import type { QuickFix } from "../src/inspect/quick-fixes.js";
import type { RoledToken } from "../src/inspect/tokens.js";
import type { FormatName } from "../src/settings/format-name.js";
import type { Bits } from "../src/settings/settings.js";

/** The most characters that the editor, and so a link, may hold. */
export const LONGEST_SOURCE = 100_000;

/** A source with the choices that it is assembled under. The page sends it to the worker, and a link holds one. */
export interface Program {
  readonly source: string;
  readonly dialect: "nasm" | "gnu";
  /** Undefined stands for the format's own mode. */
  readonly bits: Bits | undefined;
  readonly format: FormatName;
}

/** What the menus say. */
export type Chosen = Omit<Program, "source">;

/** A field that the linker fills in. */
export interface LinkedField {
  /** From the statement's start. */
  readonly offset: number;
  readonly symbol: string | undefined;
}

/** One statement of the listing. `bytes` holds only the start of a long one. */
export interface Row extends StatementCode {
  /** It counts from 0. */
  readonly line: number;
  readonly linked: readonly LinkedField[];
}

export interface FixableMessage extends Message {
  readonly fixes: readonly QuickFix[];
  /** A change of the menus that the help advises. */
  readonly choice?: { readonly title: string; readonly chosen: Partial<Chosen> };
}

/** All that the page shows of a program. */
export interface Answer {
  readonly rows: readonly Row[];
  /** How many more statements there are than rows. */
  readonly omittedRows: number;
  readonly tokens: readonly RoledToken[];
  readonly messages: readonly FixableMessage[];
  /** The output file, unless there was an error. */
  readonly object: Uint8Array | undefined;
  /** Why the run did not reach its end, if it did not. */
  readonly failure: string | undefined;
}

/** The worker says "ready" once it is loaded, and then answers each program. */
export type WorkerMessage = "ready" | Answer;

export function failedAnswer(failure: string): Answer {
  return { rows: [], omittedRows: 0, tokens: [], messages: [], object: undefined, failure };
}
