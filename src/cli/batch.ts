import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import type { MessagePort } from "node:worker_threads";
import { HOST_PATHS } from "../primitives/paths.js";
import type { Delivery } from "./delivery.js";
import { cannotWrite, write } from "./files.js";
import { type Installation, type Invocation, refusal } from "./invocation.js";
import { type Report, runJob } from "./job.js";
import { exactPath } from "./local/names.js";
import { describeFailure, showsEscapes } from "./messages.js";
import type { Job } from "./paths.js";
import { STANDARD_ERROR, type System } from "./system.js";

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

export interface BatchThreadData {
  readonly role: "batch";
  readonly work: Work;
  readonly port: MessagePort;
}

/** The life of a worker thread. It only reads and assembles: the main thread writes. */
export function workOnBatch({ work, port }: BatchThreadData, system: System): void {
  for (let index = takeJob(work); index !== undefined; index = takeJob(work)) {
    port.postMessage([index, runJob(work.jobs[index], work.invocation, system)] satisfies Finished);
  }
}

function refuseClashes(jobs: readonly Job[], folder: string): void {
  const key = (path: string): string => HOST_PATHS.key(path, folder);
  const owners = new Map<string, string>();
  const inputs = new Set(jobs.map(({ inputs: [input] }) => key(input)));
  for (const {
    inputs: [input],
    output,
  } of jobs) {
    const other = owners.get(key(output));
    if (other !== undefined) {
      const help = "assemble them in separate runs, to different folders";
      throw refusal("output-clash", `\`${other}\` and \`${input}\` would both be written to \`${output}\``, help);
    }
    if (inputs.has(key(output))) throw refusal("output-clash", `writing \`${output}\` would destroy a source`);
    owners.set(key(output), input);
  }
}

/** Many sources in one process. The main thread works too, and between its jobs delivers what is ready. */
class Batch {
  private readonly work: Work;
  private readonly bytes: number;
  private readonly mostWorkers: number;
  private readonly ports: MessagePort[] = [];
  /** Reports that have come from the workers, and whose files are not yet written. */
  private readonly arrived: Finished[] = [];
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
    private readonly system: System,
    private readonly workerScript: string,
    private readonly delivery: Delivery,
  ) {
    const sizes = jobs.map(({ inputs }) => system.status(inputs[0])?.size ?? 0);
    const order = jobs.map((_, index) => index).sort((a, b) => sizes[b] - sizes[a]);
    const settings = { ...invocation.settings, environment: { ...invocation.settings.environment } };
    const taken = new Int32Array(new SharedArrayBuffer(4));
    this.work = { invocation: { ...invocation, settings }, jobs, order, taken };
    this.bytes = sizes.reduce((sum, size) => sum + size, 0);
    this.mostWorkers = Math.min(invocation.jobs ?? require("node:os").availableParallelism(), jobs.length) - 1;
  }

  async run(): Promise<void> {
    const { jobs, invocation } = this.work;
    this.hire(Math.floor(this.bytes / BYTES_PER_THREAD));
    for (let index = takeJob(this.work); index !== undefined; index = takeJob(this.work)) {
      this.arrived.push([index, runJob(jobs[index], invocation, this.system)]);
      await this.deliverArrived();
      // Small sources may hide much work in their macros.
      const expected = ((Date.now() - this.started) / this.finished) * (jobs.length - this.finished);
      if (this.finished > 1) this.hire(Math.floor(expected / MILLISECONDS_PER_THREAD));
    }
    while (this.finished < jobs.length && this.running > 0) {
      await new Promise<void>((wake) => {
        this.wake = wake;
      });
      await this.deliverArrived();
    }
    await this.deliverArrived();
    await this.failUnfinished();
    await this.showProgress("");
  }

  private hire(wanted: number): void {
    const { work } = this;
    const waiting = work.jobs.length - Atomics.load(work.taken, 0);
    const count = Math.min(Math.min(wanted, this.mostWorkers) - this.ports.length, waiting - 1);
    for (let hired = 0; hired < count; hired++) {
      const { port1, port2: port } = new (threads().MessageChannel)();
      const workerData: BatchThreadData = { role: "batch", work, port };
      const worker = new (threads().Worker)(this.workerScript, { workerData, transferList: [port] });
      this.ports.push(port1);
      this.running++;
      port1.on("message", (message: Finished) => {
        this.arrived.push(message);
        this.wake();
      });
      worker.on("error", (error) => {
        this.crash = error;
      });
      worker.on("exit", () => {
        this.running--;
        this.wake();
      });
    }
  }

  private async deliverArrived(): Promise<void> {
    for (const port of this.ports) {
      const receive = threads().receiveMessageOnPort;
      for (let next = receive(port); next !== undefined; next = receive(port)) this.arrived.push(next.message);
    }
    for (let next = this.arrived.shift(); next !== undefined; next = this.arrived.shift()) await this.deliver(next);
  }

  /** A worker that dies, as for want of memory, takes only its own job with it. */
  private async failUnfinished(): Promise<void> {
    const { jobs, invocation } = this.work;
    for (const [index, { inputs }] of jobs.entries()) {
      if (this.reports[index] !== undefined) continue;
      const messages = describeFailure(this.crash, invocation, this.system, inputs[0]);
      await this.deliver([index, { ok: false, messages, outputs: [], sources: inputs }]);
    }
  }

  /** Files are written at once, and messages are printed in the order of the inputs. */
  private async deliver([index, report]: Finished): Promise<void> {
    await this.delivery.saveFiles(this.work.jobs[index], report);
    this.reports[index] = report;
    this.finished++;
    await this.showProgress("");
    for (let next = this.reports[this.printed]; next !== undefined; next = this.reports[++this.printed]) {
      await this.delivery.print(next);
    }
    if (Date.now() - this.started >= MILLISECONDS_BEFORE_PROGRESS && showsEscapes(this.system, 2)) {
      await this.showProgress(`assembled ${this.finished} of ${this.work.jobs.length} files`);
    }
  }

  private async showProgress(text: string): Promise<void> {
    if (text !== "" || this.progressShown) await write(this.system, STANDARD_ERROR, `\r\x1b[K${text}`);
    this.progressShown = text !== "";
  }
}

function makeFolder(path: string): void {
  try {
    mkdirSync(exactPath(path), { recursive: true });
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

export function runBatch(
  jobs: readonly Job[],
  invocation: Invocation,
  system: System,
  { workerScript }: Installation,
  delivery: Delivery,
): Promise<void> {
  refuseClashes(jobs, invocation.settings.directory);
  if (invocation.settings.goal !== "dependencies") makeFolder(dirname(jobs[0].output));
  return new Batch(jobs, invocation, system, workerScript, delivery).run();
}
