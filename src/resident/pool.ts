import { writeSync } from "node:fs";
import type { Socket } from "node:net";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";

export interface HelperThreadData {
  readonly role: "helper";
  readonly build: string;
}

/** A thread sends one of these whenever it is ready for a run. `served` adds that it has just completed one. */
export type ThreadNews = "free" | "served";

/** A thread whose run has taken this long no longer keeps a further thread from starting. */
const LONG_RUN_MILLISECONDS = 500;
const SPARE_THREADS = 2;

/** A build's next launcher may come just before a thread says that it is free, and needs no new thread. */
const MILLISECONDS_BEFORE_GROWTH = 3;

/**
 * A source that needs more is assembled by a process of its own. Optimised code takes less of the stack, so the stack is
 * well under such a process's: a source must not nest deeper here than it could there.
 */
const THREAD_LIMITS = { maxOldGenerationSizeMb: 1024, maxYoungGenerationSizeMb: 96, stackSizeMb: 0.5 };

/** Node.js has no public way to a socket's descriptor, which a thread needs in order to wait for a file. */
interface SocketHandle {
  readonly fd: number;
  setBlocking(blocking: boolean): number;
}

const handleOf = (socket: Socket): SocketHandle => (socket as unknown as { _handle: SocketHandle })._handle;

/** Writing no bytes never waits, and fails once the other end is closed. */
function hasHungUp(socket: Socket): boolean {
  try {
    writeSync(handleOf(socket).fd, new Uint8Array(0));
    return false;
  } catch {
    return true;
  }
}

interface Thread {
  readonly worker: Worker;
  state: "starting" | "free" | "busy" | "ending";
  launcher: Socket | undefined;
  busySince: number;
}

/**
 * Shares the launchers' runs among worker threads. Closing a launcher's socket is always safe: if its run is not
 * complete, it starts a process of its own.
 */
export class Pool {
  runsServed = 0;
  private readonly threads: Thread[] = [];
  private readonly waiting: Socket[] = [];
  private readonly cores = availableParallelism();
  private growth: NodeJS.Timeout | undefined;

  constructor(
    private readonly workerScript: string,
    private readonly build: string,
    private readonly onCannotStart: () => void,
  ) {
    this.startThread();
  }

  get threadCount(): number {
    return this.threads.length;
  }

  get isIdle(): boolean {
    return this.waiting.length === 0 && this.threads.every(({ launcher }) => launcher === undefined);
  }

  add(launcher: Socket): void {
    handleOf(launcher).setBlocking(true);
    this.waiting.push(launcher);
    this.dispatch();
  }

  /** To be called a few times a second. It ends the runs that nobody waits for, and makes room beside long ones. */
  inspect(): void {
    for (const thread of this.threads) {
      const { state, launcher } = thread;
      if (state === "busy" && launcher !== undefined && this.isLong(thread) && hasHungUp(launcher)) this.end(thread);
    }
    this.dispatch();
  }

  /** Ends the free threads, and so gives their memory back. Others start when they are needed. */
  endFreeThreads(): void {
    for (const thread of this.threads) if (thread.state === "free") this.end(thread);
  }

  private dispatch(): void {
    // The oldest free thread is taken first, since V8 has optimised most of its code.
    for (const thread of this.threads) {
      const launcher = thread.state === "free" ? this.waiting.shift() : undefined;
      if (launcher === undefined) continue;
      thread.state = "busy";
      thread.launcher = launcher;
      thread.busySince = Date.now();
      thread.worker.postMessage(handleOf(launcher).fd);
    }
    if (this.waiting.length > 0) this.growth ??= setTimeout(() => this.grow(), MILLISECONDS_BEFORE_GROWTH);
  }

  private grow(): void {
    this.growth = undefined;
    const live = this.threads.filter(({ state }) => state !== "ending");
    const starting = live.filter(({ state }) => state === "starting").length;
    const soonFree = live.filter((thread) => !this.isLong(thread)).length;
    const room = this.cores + SPARE_THREADS - live.length;
    if (room === 0 && soonFree === 0) {
      for (const launcher of this.waiting.splice(0, this.cores)) launcher.destroy();
    }
    const wanted = Math.min(this.waiting.length - starting, this.cores - soonFree, room);
    for (let count = 0; count < wanted; count++) this.startThread();
  }

  private isLong({ state, busySince }: Thread): boolean {
    return state === "busy" && Date.now() - busySince > LONG_RUN_MILLISECONDS;
  }

  private startThread(): void {
    const workerData: HelperThreadData = { role: "helper", build: this.build };
    const worker = new Worker(this.workerScript, { workerData, resourceLimits: THREAD_LIMITS });
    const thread: Thread = { worker, state: "starting", launcher: undefined, busySince: 0 };
    this.threads.push(thread);
    worker.on("message", (news: ThreadNews) => {
      if (thread.state === "ending") return;
      if (news === "served") this.runsServed++;
      this.release(thread);
      thread.state = "free";
      this.dispatch();
    });
    worker.on("error", () => {
      if (thread.state === "starting") this.onCannotStart();
    });
    worker.on("exit", () => {
      this.release(thread);
      this.threads.splice(this.threads.indexOf(thread), 1);
      this.dispatch();
    });
  }

  /** The socket stays open until the thread has gone, or the thread might use its number for another's socket. */
  private end(thread: Thread): void {
    thread.state = "ending";
    thread.worker.terminate();
  }

  private release(thread: Thread): void {
    thread.launcher?.destroy();
    thread.launcher = undefined;
  }
}
