import { AssemblerError, expected, show } from "../builder/errors.js";
import { natural } from "../builder/numbers.js";
import type { Scalar } from "../builder/struct.js";
import { type CodeHandle, checkCommitted } from "./executable.js";
import { CodeLock, disposed, isLockBuffer } from "./lock.js";
import { isReadable } from "./pages.js";
import { type Gate, type NativeFunction, type Result, Signature } from "./signature.js";

/** Holds the read locks of some code, and of the thread that owns it, from the outermost `enter` to its `leave`. */
class ReadGate implements Gate {
  /** Nested calls share the lock, because a second `beginRead` would wait for a writer that waits for the first. */
  private depth = 0;

  constructor(
    private readonly code: CodeLock,
    private readonly thread: CodeLock | undefined,
  ) {}

  enter(): void {
    const { code, thread } = this;
    if (this.depth > 0) {
      if (thread?.isClosed) throw ownerEnded();
    } else if (thread?.beginRead() === false) {
      throw ownerEnded();
    } else if (!code.beginRead(thread)) {
      thread?.endRead();
      throw thread?.isClosed ? ownerEnded() : disposed();
    }
    this.depth++;
  }

  leave(): void {
    if (--this.depth > 0) return;
    this.code.endRead();
    this.thread?.endRead();
  }
}

const ownerEnded = (): AssemblerError => new AssemblerError("disposed", "the thread that owns the code has ended");

function isHandle(handle: CodeHandle | undefined): boolean {
  return (
    isLockBuffer(handle?.lock) &&
    (handle.threadLock === undefined || isLockBuffer(handle.threadLock)) &&
    typeof handle.base === "bigint" &&
    handle.labels instanceof Map
  );
}

/** Another thread's committed code. It is only run under a read lock, which holds `alter` and `dispose` back. */
export class SharedCode {
  private readonly handle: CodeHandle;
  private readonly lock: CodeLock;
  private readonly gate: Gate;

  constructor(handle: CodeHandle) {
    if (!isHandle(handle)) throw expected("the result of `share`", handle);
    this.handle = handle;
    this.lock = new CodeLock(handle.lock);
    // Code that has been disposed of is no longer mapped, and each call of it is refused.
    if (!isReadable(handle.base, this.lock.committed) && !this.lock.isClosed) {
      throw expected("the result of `share`", handle);
    }
    this.gate = new ReadGate(this.lock, handle.threadLock && new CodeLock(handle.threadLock));
  }

  /**
   * The code at an offset, or at a global label that was committed when the handle was made, as a function.
   * Each call takes the read lock.
   */
  function<const P extends readonly Scalar[], R extends Result>(
    entry: number | string,
    parameters: P,
    result: R,
  ): NativeFunction<P, R> {
    const { base, labels } = this.handle;
    const offset = typeof entry === "string" ? labels.get(entry) : natural(entry, "an offset");
    if (offset === undefined) {
      throw new AssemblerError("undefined-label", `the label \`${entry}\` was not committed when the code was shared`);
    }
    checkCommitted(offset, this.lock.committed, show(entry));
    return new Signature(parameters, result).bind(base + BigInt(offset), this.gate) as NativeFunction<P, R>;
  }

  /** Holds the read lock while `action` runs, so that no patch comes between its calls. */
  read<T>(action: () => T): T {
    if (typeof action !== "function") throw expected("a function", action);
    this.gate.enter();
    try {
      return action();
    } finally {
      this.gate.leave();
    }
  }
}
