import { Worker } from "node:worker_threads";
import {
  type CancellationToken,
  type Connection,
  DiagnosticSeverity,
  LSPErrorCodes,
  ResponseError,
} from "vscode-languageserver";
import { FILE_START } from "../inspect/places.js";
import {
  type Change,
  Counter,
  type Failure,
  type FromWorker,
  hasPendingChange,
  type RequestName,
  type ToWorker,
} from "./worker-protocol.js";

const WATCH_INTERVAL_MS = 200;
/** How long a run may go on after it should have stopped by itself, before its thread is ended. */
const GRACE_MS = 2000;
const WORKER_LIMITS = { maxOldGenerationSizeMb: 2048, maxYoungGenerationSizeMb: 192 };

type Answer = Omit<Extract<FromWorker, { kind: "answer" }>, "kind" | "id">;

/**
 * Runs the worker thread. A run of the assembler stops by itself when it is stale or over its time, but only at its
 * next statement. If none comes, or if the memory runs out, the worker is replaced by one that has the same texts.
 */
export class WorkerHost {
  private worker: Worker;
  private counters = new Int32Array(0) as Int32Array<ArrayBufferLike>;
  /** The latest change of each open text, the one that was edited last at the end. */
  private readonly texts = new Map<string, Change & { kind: "text" }>();
  private configuration: (Change & { kind: "configuration" }) | undefined = undefined;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private readonly urisWithMessages = new Set<string>();
  private requests = 0;
  /** The run that the last look found, when it was first seen, and when it was first seen to be stale. */
  private watched = { run: 0, since: 0, staleSince: Number.POSITIVE_INFINITY };

  constructor(
    private readonly script: string,
    private readonly connection: Connection,
  ) {
    this.worker = this.start();
    setInterval(() => this.watch(), WATCH_INTERVAL_MS).unref();
  }

  change(change: Change): void {
    if (change.kind === "text" || change.kind === "close") this.texts.delete(change.uri);
    if (change.kind === "text") this.texts.set(change.uri, change);
    else if (change.kind === "configuration") this.configuration = change;
    this.send(change);
  }

  request(method: RequestName, params: unknown, token: CancellationToken): Promise<unknown> {
    const id = this.requests++;
    return new Promise((resolve) => {
      this.waiting.set(id, ({ result, failure }) =>
        resolve(failure === undefined ? (result ?? null) : new ResponseError(failure.code, failure.message)),
      );
      token.onCancellationRequested(() =>
        this.answer(id, { failure: { code: LSPErrorCodes.RequestCancelled, message: "The request was cancelled." } }),
      );
      this.send({ kind: "request", id, method, params });
    });
  }

  private send(message: ToWorker): void {
    if (message.kind !== "request") Atomics.add(this.counters, Counter.ChangesSent, 1);
    this.worker.postMessage(message);
  }

  private answer(id: number, answer: Answer): void {
    this.waiting.get(id)?.(answer);
    this.waiting.delete(id);
  }

  private start(): Worker {
    this.counters = new Int32Array(new SharedArrayBuffer(Counter.Count * Int32Array.BYTES_PER_ELEMENT));
    const worker = new Worker(this.script, { workerData: this.counters, resourceLimits: WORKER_LIMITS });
    worker.on("message", (message: FromWorker) => worker === this.worker && this.receive(message));
    worker.on("error", (error) => {
      if (worker !== this.worker) return;
      this.connection.console.error(error.stack ?? error.message);
      // A worker that fails before it has taken a change cannot start, and nor would another.
      if (Atomics.load(this.counters, Counter.ChangesTaken) === 0) process.exit(1);
      this.replaceWorker(`jas stopped reading this source: ${error.message}`);
    });
    return worker;
  }

  private receive(message: FromWorker): void {
    if (message.kind === "answer") this.answer(message.id, message);
    else if (message.kind === "fault") this.connection.console.error(message.text);
    else {
      this.urisWithMessages[message.params.diagnostics.length > 0 ? "add" : "delete"](message.params.uri);
      this.connection.sendDiagnostics(message.params);
    }
  }

  private watch(): void {
    const [run, now] = [Atomics.load(this.counters, Counter.Runs), performance.now()];
    if (run % 2 === 0 || run !== this.watched.run)
      this.watched = { run, since: now, staleSince: Number.POSITIVE_INFINITY };
    if (hasPendingChange(this.counters)) this.watched.staleSince = Math.min(this.watched.staleSince, now);
    const limit = this.configuration?.configuration.timeLimit ?? 0;
    const due = Math.min(this.watched.since + 1000 * limit, this.watched.staleSince);
    if (now > due + GRACE_MS) this.replaceWorker(`jas stopped reading this source after ${limit} s`);
  }

  private replaceWorker(reason: string): void {
    const isStale = hasPendingChange(this.counters);
    void this.worker.terminate();
    this.worker = this.start();
    this.watched.run = 0;
    const failure: Failure = {
      code: isStale ? LSPErrorCodes.ContentModified : LSPErrorCodes.RequestFailed,
      message: reason,
    };
    for (const id of [...this.waiting.keys()]) this.answer(id, { failure });
    // The new worker does not know what the old one has published.
    for (const uri of [...this.urisWithMessages])
      this.receive({ kind: "diagnostics", params: { uri, diagnostics: [] } });
    const texts = [...this.texts.values()];
    for (const change of [this.configuration ?? [], texts].flat()) this.send({ ...change, isQuiet: !isStale });
    const last = texts.at(-1);
    if (isStale || last === undefined) return;
    const diagnostics = [{ range: FILE_START, severity: DiagnosticSeverity.Warning, source: "jas", message: reason }];
    this.receive({ kind: "diagnostics", params: { uri: last.uri, version: last.version, diagnostics } });
  }
}
