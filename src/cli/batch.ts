import { dirname, resolve } from "node:path";
import type { MessagePort } from "node:worker_threads";
import { makeFolder, STANDARD_ERROR, statOf, write } from "./files.js";
import { type Invocation, refusal } from "./invocation.js";
import { discardStale, type Report, runJob } from "./job.js";
import { describeFailure, isTerminal, wantsColour } from "./messages.js";
import type { Job } from "./paths.js";
import type { Runtime } from "./runtime.js";

/** All that a thread needs to take part. */
interface Work {
  readonly invocation: Invocation;
  readonly jobs: readonly Job[];
  /** The jobs' indexes, largest source first, so that no long job is left for the end. */
  readonly order: readonly number[];
  /** One shared counter: how many of `order` have been taken. */
  readonly taken: Int32Array;
}

type Finished = readonly [index: number, report: Report];

/** A thread takes some tens of milliseconds to start, and then compiles jas afresh. These say when one pays. */
const BYTES_PER_THREAD = 100_000;
const MILLISECONDS_PER_THREAD = 200;

const MILLISECONDS_BEFORE_PROGRESS = 1000;

function threads(): typeof import("node:worker_threads") {
  return require("node:worker_threads");
}

function takeJob({ order, taken }: Work): number | undefined {
  return order[Atomics.add(taken, 0, 1)];
}

/** The life of a worker thread. */
export function serve(runtime: Runtime): void {
  const { work, port } = threads().workerData as { work: Work; port: MessagePort };
  for (let index = takeJob(work); index !== undefined; index = takeJob(work)) {
    port.postMessage([index, runJob(work.jobs[index], work.invocation, runtime)] satisfies Finished);
  }
}

function refuseClashes(jobs: readonly Job[]): void {
  const owners = new Map<string, string>();
  const inputs = new Set(jobs.map(({ inputs: [input] }) => resolve(input)));
  for (const {
    inputs: [input],
    output,
  } of jobs) {
    const other = owners.get(output);
    if (other !== undefined) {
      const help = "assemble them in separate runs, to different folders";
      throw refusal("output-clash", `\`${other}\` and \`${input}\` would both be written to \`${output}\``, help);
    }
    if (inputs.has(resolve(output))) throw refusal("output-clash", `writing \`${output}\` would destroy a source`);
    owners.set(output, input);
  }
}

/** Many sources in one process. The main thread works too, and between its jobs prints what is ready. */
class Batch {
  private readonly work: Work;
  private readonly bytes: number;
  private readonly mostWorkers: number;
  private readonly ports: MessagePort[] = [];
  private readonly reports: (Report | undefined)[] = [];
  private readonly started = Date.now();
  private finished = 0;
  private printed = 0;
  private running = 0;
  private progressShown = false;
  private crash: unknown;
  private wake = (): void => {};

  constructor(
    jobs: readonly Job[],
    invocation: Invocation,
    private readonly runtime: Runtime,
    private readonly print: (report: Report) => void,
  ) {
    const sizes = jobs.map(({ inputs }) => statOf(inputs[0])?.size ?? 0);
    const order = jobs.map((_, index) => index).sort((a, b) => sizes[b] - sizes[a]);
    const settings = { ...invocation.settings, environment: { ...invocation.settings.environment } };
    const shared = { ...invocation, settings, colour: wantsColour(invocation) };
    this.work = { invocation: shared, jobs, order, taken: new Int32Array(new SharedArrayBuffer(4)) };
    this.bytes = sizes.reduce((sum, size) => sum + size, 0);
    this.mostWorkers = Math.min(invocation.jobs ?? require("node:os").availableParallelism(), jobs.length) - 1;
  }

  async run(): Promise<void> {
    const { jobs, invocation } = this.work;
    this.hire(Math.floor(this.bytes / BYTES_PER_THREAD));
    for (let index = takeJob(this.work); index !== undefined; index = takeJob(this.work)) {
      // A worker that starts after V8's flags have changed can use no code cache, so workers do the tuning.
      this.accept([index, runJob(jobs[index], invocation, this.running === 0 ? this.runtime : undefined)]);
      this.collect();
      // Small sources may hide much work in their macros.
      const expected = ((Date.now() - this.started) / this.finished) * (jobs.length - this.finished);
      if (this.finished > 1) this.hire(Math.floor(expected / MILLISECONDS_PER_THREAD));
    }
    for (const port of this.ports) port.on("message", (message: Finished) => this.accept(message));
    while (this.finished < jobs.length && this.running > 0) {
      await new Promise<void>((wake) => {
        this.wake = wake;
      });
    }
    this.collect();
    this.failUnfinished();
    this.showProgress("");
  }

  private hire(wanted: number): void {
    const { work } = this;
    const waiting = work.jobs.length - Atomics.load(work.taken, 0);
    for (
      let count = Math.min(Math.min(wanted, this.mostWorkers) - this.ports.length, waiting - 1);
      count > 0;
      count--
    ) {
      const { port1, port2: port } = new (threads().MessageChannel)();
      const worker = new (threads().Worker)(this.runtime.workerScript, {
        workerData: { work, port },
        transferList: [port],
      });
      this.ports.push(port1);
      this.running++;
      worker.on("error", (error) => {
        this.crash = error;
      });
      worker.on("exit", () => {
        this.running--;
        this.wake();
      });
    }
  }

  private collect(): void {
    for (const port of this.ports) {
      const receive = threads().receiveMessageOnPort;
      for (let next = receive(port); next !== undefined; next = receive(port)) this.accept(next.message);
    }
  }

  /** A worker that dies, as for want of memory, takes only its own job with it. */
  private failUnfinished(): void {
    const { jobs, invocation } = this.work;
    jobs.forEach((job, index) => {
      if (this.reports[index] !== undefined) return;
      discardStale(job, invocation, job.inputs);
      this.accept([
        index,
        { ok: false, messages: describeFailure(this.crash, invocation, job.inputs[0]), printed: [] },
      ]);
    });
  }

  private accept([index, report]: Finished): void {
    this.reports[index] = report;
    this.finished++;
    this.showProgress("");
    for (let next = this.reports[this.printed]; next !== undefined; next = this.reports[++this.printed])
      this.print(next);
    if (Date.now() - this.started >= MILLISECONDS_BEFORE_PROGRESS && isTerminal(2)) {
      this.showProgress(`assembled ${this.finished} of ${this.work.jobs.length} files`);
    }
    this.wake();
  }

  private showProgress(text: string): void {
    if (text !== "" || this.progressShown) write(STANDARD_ERROR, `\r\x1b[K${text}`);
    this.progressShown = text !== "";
  }
}

export function runBatch(
  jobs: readonly Job[],
  invocation: Invocation,
  runtime: Runtime,
  print: (report: Report) => void,
): Promise<void> {
  refuseClashes(jobs);
  if (invocation.settings.goal !== "dependencies") makeFolder(dirname(jobs[0].output));
  return new Batch(jobs, invocation, runtime, print).run();
}
