import type { PublishDiagnosticsParams } from "vscode-languageserver";

/** What the editor has said of its workspace, and the settings that docs/editors.md lists. */
export interface Configuration {
  readonly folders: readonly string[];
  readonly flags: readonly string[] | undefined;
  readonly compileCommands: string | undefined;
  /** In seconds. */
  readonly timeLimit: number;
  readonly showsMarkdown: boolean;
}

/** Something that may make earlier answers wrong. */
export type Change =
  | { readonly kind: "text"; readonly uri: string; readonly version: number; readonly text: string }
  | { readonly kind: "close"; readonly uri: string }
  | { readonly kind: "disk" }
  | { readonly kind: "configuration"; readonly configuration: Configuration };

export const REQUESTS = [
  "textDocument/hover",
  "textDocument/definition",
  "textDocument/references",
  "textDocument/documentHighlight",
  "textDocument/prepareRename",
  "textDocument/rename",
  "textDocument/documentSymbol",
  "textDocument/completion",
  "textDocument/signatureHelp",
  "textDocument/semanticTokens/full",
  "textDocument/codeAction",
] as const;

export type RequestName = (typeof REQUESTS)[number];

export type ToWorker =
  /** `isQuiet` restores a state that has already ended a worker, and so must not be assembled unasked. */
  | (Change & { readonly isQuiet?: boolean })
  | { readonly kind: "request"; readonly id: number; readonly method: RequestName; readonly params: unknown };

export interface Failure {
  readonly code: number;
  readonly message: string;
}

export type FromWorker =
  | { readonly kind: "answer"; readonly id: number; readonly result?: unknown; readonly failure?: Failure }
  | { readonly kind: "diagnostics"; readonly params: PublishDiagnosticsParams }
  | { readonly kind: "fault"; readonly text: string };

/** The counters in the memory that the two threads share, since a worker that is assembling takes no messages. */
export const enum Counter {
  /** How many changes have been sent. A worker that has taken fewer is working on a stale text. */
  ChangesSent,
  ChangesTaken,
  /** It goes up as a run of the assembler starts and as it ends, so it is odd during one. */
  Runs,
  Count,
}

/** Whether a change has been sent that the worker has not yet taken. */
export const hasPendingChange = (counters: Int32Array): boolean =>
  Atomics.load(counters, Counter.ChangesSent) > Atomics.load(counters, Counter.ChangesTaken);
