import { AssemblerError, expected, show } from "../builder/errors.js";
import { natural } from "../builder/numbers.js";
import type { Scalar } from "../builder/struct.js";
import { type CodeHandle, checkCommitted } from "./executable.js";
import { CodeLock } from "./lock.js";
import { type Gate, type NativeFunction, type Result, Signature } from "./signature.js";

/** Another thread's committed code. It is only run under a read lock, which holds `alter` and `dispose` back. */
export class SharedCode {
  private readonly handle: CodeHandle;
  private readonly lock: CodeLock;
  private readonly gate: Gate;

  constructor(handle: CodeHandle) {
    if (!(handle?.lock instanceof SharedArrayBuffer)) throw expected("the result of `share`", handle);
    const lock = new CodeLock(handle.lock);
    // A second `beginRead` would wait for a writer that waits for the first.
    let depth = 0;
    this.handle = handle;
    this.lock = lock;
    this.gate = {
      enter(): void {
        if (depth === 0) lock.beginRead();
        depth++;
      },
      leave(): void {
        if (--depth === 0) lock.endRead();
      },
    };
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
    this.gate.enter();
    try {
      return action();
    } finally {
      this.gate.leave();
    }
  }
}
