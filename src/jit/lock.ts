import { AssemblerError } from "../builder/errors.js";

// The lock is one word: a count of readers, and these flags.
const WRITER = 1 << 29;
const DISPOSED = 1 << 30;
const READERS = WRITER - 1;
const STATE = 0;
const COMMITTED = 1;

export const disposed = (): AssemblerError => new AssemblerError("disposed", "the code has been disposed of");

/**
 * What the threads that run some code share: a lock with many readers and one writer, the thread that owns the
 * code, and the size of the committed code. A waiting writer keeps new readers out, so it cannot starve.
 */
export class CodeLock {
  private readonly words: Uint32Array;
  private readonly state: Int32Array;

  constructor(readonly buffer: SharedArrayBuffer = new SharedArrayBuffer(8)) {
    this.words = new Uint32Array(buffer);
    this.state = new Int32Array(buffer);
  }

  get committed(): number {
    return Atomics.load(this.words, COMMITTED);
  }

  set committed(size: number) {
    Atomics.store(this.words, COMMITTED, size);
  }

  beginRead(): void {
    for (;;) {
      const seen = Atomics.load(this.state, STATE);
      if (seen & DISPOSED) throw disposed();
      if (seen & WRITER) Atomics.wait(this.state, STATE, seen);
      else if (Atomics.compareExchange(this.state, STATE, seen, seen + 1) === seen) return;
    }
  }

  endRead(): void {
    if (Atomics.sub(this.state, STATE, 1) & WRITER) Atomics.notify(this.state, STATE);
  }

  /** Runs `action` with no reader present. The time limit is for a worker that was ended with the lock held. */
  write(timeout: number, action: () => void): void {
    Atomics.or(this.state, STATE, WRITER);
    try {
      this.awaitReaders(timeout);
      action();
    } finally {
      Atomics.and(this.state, STATE, ~WRITER);
      Atomics.notify(this.state, STATE);
    }
  }

  /** Turns all later readers away. */
  close(timeout: number): void {
    this.write(timeout, () => Atomics.or(this.state, STATE, DISPOSED));
  }

  private awaitReaders(timeout: number): void {
    const deadline = performance.now() + timeout;
    for (let seen = Atomics.load(this.state, STATE); seen & READERS; seen = Atomics.load(this.state, STATE)) {
      if (Atomics.wait(this.state, STATE, seen, deadline - performance.now()) === "timed-out") {
        throw new AssemblerError("lock-timeout", `another thread still holds the read lock after ${timeout} ms`);
      }
    }
  }
}
