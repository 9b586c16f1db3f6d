// The entry of the language server's worker thread, which does all the work on sources.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { ErrorCodes, LSPErrorCodes, ResponseError } from "vscode-languageserver";
import { Publisher } from "./publisher.js";
import { answer } from "./requests.js";
import { RunGuard, StaleRun } from "./run-guard.js";
import { type Change, Counter, type Failure, type FromWorker, type ToWorker } from "./worker-protocol.js";
import { Workspace } from "./workspace.js";

const port = parentPort as MessagePort;
const counters = workerData as Int32Array;
const post = (message: FromWorker): void => port.postMessage(message);

const guard = new RunGuard(counters);
const workspace = new Workspace(guard);
const publisher = new Publisher(workspace, (params) => post({ kind: "diagnostics", params }));

function reportFault(error: unknown): void {
  post({ kind: "fault", text: `jas-lsp has a fault: ${error instanceof Error ? error.stack : error}` });
}

function failureOf(error: unknown): Failure {
  if (error instanceof StaleRun) return { code: LSPErrorCodes.ContentModified, message: "The text has changed." };
  if (error instanceof ResponseError) return { code: error.code, message: error.message };
  reportFault(error);
  return { code: ErrorCodes.InternalError, message: `${error}` };
}

let isScheduled = false;

/** Checks one open file at a time, so that edits and requests can come between them. */
function publishSoon(): void {
  if (isScheduled || !publisher.hasWork) return;
  isScheduled = true;
  setImmediate(() => {
    isScheduled = false;
    // The change that is on its way will call this again.
    if (guard.isStale) return;
    try {
      publisher.publishNext();
    } catch (error) {
      if (!(error instanceof StaleRun)) reportFault(error);
    }
    publishSoon();
  });
}

function take(change: Change & { isQuiet?: boolean }): void {
  Atomics.add(counters, Counter.ChangesTaken, 1);
  const edited = workspace.apply(change);
  if (!change.isQuiet) publisher.noteChange(edited);
  publishSoon();
}

port.on("message", (message: ToWorker) => {
  if (message.kind !== "request") return take(message);
  try {
    post({ kind: "answer", id: message.id, result: answer(workspace, message.method, message.params) });
  } catch (error) {
    post({ kind: "answer", id: message.id, failure: failureOf(error) });
  }
});
