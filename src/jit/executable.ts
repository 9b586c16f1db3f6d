/// <reference lib="esnext.disposable" preserve="true" />
import type { Place } from "../builder/builder.js";
import { AssemblerError, show } from "../builder/errors.js";
import type { Labels } from "../builder/labels.js";
import type { Scalar } from "../builder/struct.js";
import { SymbolState } from "../unit/symbol.js";
import type { Region } from "./region.js";
import { type NativeFunction, type Result, Signature } from "./signature.js";
import { threadLock } from "./thread-end.js";

/** Plain data that `postMessage` or `workerData` can carry to another thread. Its fields are not for use. */
export interface CodeHandle {
  readonly base: bigint;
  readonly lock: SharedArrayBuffer;
  readonly threadLock?: SharedArrayBuffer | undefined;
  readonly labels: ReadonlyMap<string, number>;
}

/** @internal */
export function checkCommitted(offset: number, committed: number, what: string): number {
  if (offset >= 0 && offset < committed) return offset;
  throw new AssemblerError("uncommitted-label", `no code is committed at ${what}; call \`commit\` first`);
}

/** @internal Gives the owning thread functions, addresses and handles for committed code. */
export class CommittedCode {
  constructor(
    readonly region: Region,
    private readonly labels: Labels,
    readonly offsetOf: (place: Place) => number,
  ) {}

  checkCommitted(offset: number, what: string): number {
    return checkCommitted(offset, this.region.lock.committed, what);
  }

  addressOf(place: Place): bigint {
    return this.region.lifetime.handOut(this.locate(place));
  }

  private locate(place: Place): bigint {
    this.region.checkAlive();
    return BigInt(this.checkCommitted(this.offsetOf(place), show(place))) + this.region.base;
  }

  function<P extends readonly Scalar[], R extends Result>(
    entry: Place,
    parameters: P,
    result: R,
  ): NativeFunction<P, R> {
    return new Signature(parameters, result).bind(this.locate(entry), this.region) as NativeFunction<P, R>;
  }

  share(): CodeHandle {
    const { base, lock } = this.region;
    const labels = new Map<string, number>();
    for (const [name, symbol] of this.labels.globals) {
      if (symbol.state === SymbolState.Label && symbol.offset < lock.committed) labels.set(name, symbol.offset);
    }
    return { base, lock: lock.buffer, threadLock: threadLock()?.buffer, labels };
  }
}

/** Finished code, from `JitAssembler.finalize`. */
export class Executable {
  private readonly code: CommittedCode;

  /** @internal */
  constructor(code: CommittedCode) {
    this.code = code;
  }

  /** The size of the code in bytes. */
  get size(): number {
    return this.code.region.lock.committed;
  }

  /** The code at a label or an offset, as a function with C's calling convention. */
  function<const P extends readonly Scalar[], R extends Result>(
    entry: Place,
    parameters: P,
    result: R,
  ): NativeFunction<P, R> {
    return this.code.function(entry, parameters, result);
  }

  addressOf(place: Place): bigint {
    return this.code.addressOf(place);
  }

  /** What a worker thread needs for `new SharedCode`. */
  share(): CodeHandle {
    return this.code.share();
  }

  /** Releases the code, its callbacks and its arrays, once other threads have left it. A later call throws. */
  dispose(): void {
    this.code.region.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
