import { AssemblerError } from "../builder/errors.js";
import { roundUp, storeInt } from "../integer.js";
import { host } from "./host.js";
import { CodeLock, disposed } from "./lock.js";
import { PAGE, Pages, release, reserve } from "./pages.js";
import type { Gate, Signature } from "./signature.js";

/** `jmp [rip+2]`, `ud2`, and room for the address. */
const STUB = [0xff, 0x25, 2, 0, 0, 0, 0x0f, 0x0b, 0, 0, 0, 0, 0, 0, 0, 0];
const STUB_SPACE = 2 ** 20;

/** Committed code and all that it needs to run: its memory, the callbacks that it calls and the arrays that it uses. */
export class Region implements Gate {
  readonly lock = new CodeLock();
  /** Stubs come first in the reserved range, and the code follows. */
  private memory: { readonly stubs: Pages; readonly code: Pages } | undefined = undefined;
  private readonly stubAddresses = new Map<bigint, bigint>();
  private readonly callbacks: bigint[] = [];
  private readonly pinned = new Set<unknown>();
  private isDisposed = false;
  /** For each of this thread's calls in progress, the first error of a callback. */
  private readonly calls: ({ readonly error: unknown } | undefined)[] = [];

  constructor(
    readonly capacity: number,
    private readonly lockTimeout: number,
  ) {}

  /** The address of the code's first byte. */
  get base(): bigint {
    return this.mapped().code.address;
  }

  checkAlive(): void {
    if (this.isDisposed) throw disposed();
  }

  /** Readers need not wait: no committed byte changes. */
  append(bytes: Uint8Array): void {
    const { committed } = this.lock;
    this.mapped().code.write(committed, bytes);
    this.lock.committed = committed + bytes.length;
  }

  overwrite(offset: number, bytes: Uint8Array): void {
    this.lock.write(this.lockTimeout, () => this.mapped().code.write(offset, bytes));
  }

  /** The address of a jump to `target`, which a 32-bit distance reaches from all the code. */
  stubFor(target: bigint): bigint {
    const known = this.stubAddresses.get(target);
    if (known !== undefined) return known;
    const offset = this.stubAddresses.size * STUB.length;
    if (offset === STUB_SPACE) {
      throw new AssemblerError("buffer-full", `the code calls more than ${STUB_SPACE / STUB.length} outside addresses`);
    }
    const stub = Uint8Array.from(STUB);
    storeInt(stub, 8, target, 8);
    const { stubs } = this.mapped();
    stubs.write(offset, stub);
    this.stubAddresses.set(target, stubs.address + BigInt(offset));
    return stubs.address + BigInt(offset);
  }

  pin(array: ArrayBufferView | ArrayBuffer): bigint {
    const address = host().koffi.address(array);
    this.pinned.add(array);
    return address;
  }

  register({ parameters, result, prototype }: Signature, action: (...values: unknown[]) => unknown): bigint {
    const { koffi } = host();
    const relay = (...values: unknown[]): unknown => {
      try {
        return result.toNative(action(...values.map((value, i) => parameters[i].fromNative(value))));
      } catch (error) {
        this.postpone(error);
        return result.nothing;
      }
    };
    try {
      this.callbacks.push(koffi.register(relay, koffi.pointer(prototype)));
    } catch (cause) {
      throw new AssemblerError("buffer-full", "the process has no room for another callback", { cause });
    }
    return this.callbacks[this.callbacks.length - 1];
  }

  /** The owner's thread needs no read lock: it is the only writer. */
  enter(): void {
    this.checkAlive();
    this.calls.push(undefined);
  }

  leave(): void {
    const failure = this.calls.pop();
    if (this.isDisposed && this.calls.length === 0) this.free();
    if (failure !== undefined) throw failure.error;
  }

  /** From within a callback, the memory stays until the code that called it has returned. */
  dispose(): void {
    if (this.isDisposed) return;
    this.lock.close(this.lockTimeout);
    this.isDisposed = true;
    if (this.calls.length === 0) this.free();
  }

  /** An exception cannot cross machine code. It is thrown when that returns, or as uncaught if a worker called. */
  private postpone(error: unknown): void {
    if (this.calls.length > 0) {
      this.calls[this.calls.length - 1] ??= { error };
    } else {
      queueMicrotask(() => {
        throw error;
      });
    }
  }

  private get reservedSize(): number {
    return STUB_SPACE + roundUp(this.capacity, PAGE);
  }

  private mapped(): { readonly stubs: Pages; readonly code: Pages } {
    this.checkAlive();
    if (this.memory === undefined) {
      const start = reserve(this.reservedSize);
      this.memory = { stubs: new Pages(start), code: new Pages(start + BigInt(STUB_SPACE)) };
    }
    return this.memory;
  }

  private free(): void {
    if (this.memory !== undefined) release(this.memory.stubs.address, this.reservedSize);
    this.memory = undefined;
    for (const callback of this.callbacks.splice(0)) host().koffi.unregister(callback);
    this.pinned.clear();
  }
}
