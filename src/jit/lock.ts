import { AssemblerError } from "../builder/errors.js";

// The lock's state is one word, with the count of readers in its low bits and two flags above them.
const WRITER = 1 << 29;
export const DISPOSED = 1 << 30;
export const READERS = WRITER - 1;

// These are the indexes of the words in the shared buffer.
const STATE = 0;
const COMMITTED = 1;
const BUFFER_SIZE = 8;

/** How often a waiting reader looks whether the writer's thread has been ended. */
const POLL_MILLISECONDS = 50;

export const isLockBuffer = (value: unknown): value is SharedArrayBuffer =>
  value instanceof SharedArrayBuffer && value.byteLength === BUFFER_SIZE;

export const disposed = (): AssemblerError => new AssemblerError("disposed", "the code has been disposed of");

/**
 * What the threads that run some code share: a lock with many readers and one writer, the thread that owns the
 * code, and the size of the committed code. A waiting writer keeps new readers out, so it cannot starve.
 */
export class CodeLock {
  private readonly words: Uint32Array;
  private readonly state: Int32Array;

  constructor(readonly buffer: SharedArrayBuffer = new SharedArrayBuffer(BUFFER_SIZE)) {
    this.words = new Uint32Array(buffer);
    this.state = new Int32Array(buffer);
  }

  get committed(): number {
    return Atomics.load(this.words, COMMITTED);
  }

  set committed(size: number) {
    Atomics.store(this.words, COMMITTED, size);
  }

  get isClosed(): boolean {
    return (Atomics.load(this.state, STATE) & DISPOSED) !== 0;
  }

  /** Takes the read lock, unless this lock or `writersThread` is closed. Returns whether it did. */
  beginRead(writersThread?: CodeLock): boolean {
    for (;;) {
      const seen = Atomics.load(this.state, STATE);
      if (seen & DISPOSED || writersThread?.isClosed) return false;
      if (seen & WRITER) Atomics.wait(this.state, STATE, seen, POLL_MILLISECONDS);
      else if (Atomics.compareExchange(this.state, STATE, seen, seen + 1) === seen) return true;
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
