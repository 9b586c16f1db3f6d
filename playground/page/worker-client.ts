import { type Answer, failedAnswer, type Program, type WorkerMessage } from "../protocol.js";

/** The worker stops most runaway sources by itself, and sooner. This limit is for those that give it no chance to. */
const HARD_LIMIT_SECONDS = 6;

declare const trustedTypes:
  | { createPolicy(name: string, rules: { createScriptURL(): string }): { createScriptURL(url: string): string } }
  | undefined;

/** The page's security policy takes a script's address only from this rule, which knows just one. */
const WORKER_ADDRESS =
  typeof trustedTypes === "undefined"
    ? "worker.js"
    : trustedTypes.createPolicy("worker", { createScriptURL: () => "worker.js" }).createScriptURL("");

/** Assembles in a worker, one program at a time. Only the latest program is answered. */
export class WorkerClient {
  private worker: Worker | undefined = undefined;
  private isReady = false;
  private running: Program | undefined = undefined;
  private waiting: Program | undefined = undefined;
  private timer = 0;

  constructor(private readonly onAnswer: (answer: Answer, program: Program) => void) {}

  assemble(program: Program): void {
    this.waiting = program;
    this.worker ??= this.startWorker();
    this.sendNext();
  }

  private startWorker(): Worker {
    const worker = new Worker(WORKER_ADDRESS);
    worker.onmessage = ({ data }: MessageEvent<WorkerMessage>) => {
      if (data !== "ready") return this.finish(data);
      this.isReady = true;
      this.sendNext();
    };
    worker.onerror = ({ message }) =>
      this.abandon(
        this.isReady
          ? `The assembler failed, which is a bug in jas: ${message}`
          : "The assembler could not be loaded. Is the playground's server still running?",
      );
    return worker;
  }

  private sendNext(): void {
    if (!this.isReady || this.running !== undefined || this.waiting === undefined) return;
    [this.running, this.waiting] = [this.waiting, undefined];
    this.worker?.postMessage(this.running);
    const failure = `The assembler was ended, because it gave no answer within ${HARD_LIMIT_SECONDS} seconds.`;
    this.timer = setTimeout(() => this.abandon(failure), HARD_LIMIT_SECONDS * 1000);
  }

  private finish(answer: Answer): void {
    const { running, waiting } = this;
    clearTimeout(this.timer);
    this.running = undefined;
    if (waiting !== undefined) this.assemble(waiting);
    else if (running !== undefined) this.onAnswer(answer, running);
  }

  /** Ends the worker. The next program starts a new one. */
  private abandon(failure: string): void {
    this.worker?.terminate();
    // A worker that never loaded fails the program that waited for it, or it would be started again without end.
    if (!this.isReady) [this.running, this.waiting] = [this.waiting, undefined];
    [this.worker, this.isReady] = [undefined, false];
    this.finish(failedAnswer(failure));
  }
}
