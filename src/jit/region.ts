import { AssemblerError } from "../builder/errors.js";
import { roundUp, storeInt } from "../primitives/integer.js";
import { runCallback } from "./calls.js";
import { host } from "./host.js";
import { Lifetime } from "./lifetime.js";
import { CodeLock, disposed } from "./lock.js";
import { PAGE, Pages, release, reserve } from "./pages.js";
import { PinnedBuffers } from "./pinned.js";
import type { Gate, Signature } from "./signature.js";

/** A stub jumps to an address at any distance. It is `jmp [rip+2]`, `ud2`, and eight bytes for the address. */
const STUB = [0xff, 0x25, 2, 0, 0, 0, 0x0f, 0x0b, 0, 0, 0, 0, 0, 0, 0, 0];
const STUB_SPACE = 2 ** 20;
const CONSTANT_SPACE = 2 ** 26;

/** The parts of the reserved range, in the order of their addresses. */
interface Parts {
  readonly constants: Pages;
  readonly stubs: Pages;
  readonly code: Pages;
}

/** Committed code and all that it needs to run: its memory, the callbacks that it calls and the arrays that it uses. */
export class Region implements Gate {
  readonly lock = new CodeLock();
  readonly lifetime = new Lifetime(() => this.free());
  private memory: Parts | undefined = undefined;
  private constantsSize = 0;
  private readonly stubAddresses = new Map<bigint, bigint>();
  private readonly callbacks: bigint[] = [];
  private readonly pinned = new PinnedBuffers();
  /** The arrays that callbacks have returned to other threads, which may use them for as long as the code lives. */
  private readonly returnedArrays = new Set<object>();
  private isDisposed = false;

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

  /** Adds code. Other threads can go on running meanwhile, as no committed byte changes. */
  append(bytes: Uint8Array): void {
    const { committed } = this.lock;
    this.mapped().code.write(committed, bytes);
    this.lifetime.useAddressesIn(bytes);
    this.lock.committed = committed + bytes.length;
  }

  overwrite(offset: number, bytes: Uint8Array): void {
    this.lock.write(this.lockTimeout, () => this.mapped().code.write(offset, bytes));
    this.lifetime.useAddressesIn(bytes);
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

  /** Stores read-only bytes near the code, and gives their address. */
  addConstants(bytes: Uint8Array, alignment: number): bigint {
    const offset = roundUp(this.constantsSize, alignment);
    if (offset + bytes.length > CONSTANT_SPACE) {
      throw new AssemblerError("buffer-full", `the constants have more than ${CONSTANT_SPACE} bytes`);
    }
    const { constants } = this.mapped();
    constants.write(offset, bytes);
    this.lifetime.useAddressesIn(bytes);
    this.constantsSize = offset + bytes.length;
    return constants.address + BigInt(offset);
  }

  pin(array: ArrayBufferView | ArrayBuffer): bigint {
    const address = host().koffi.address(array);
    this.pinned.add(array);
    return this.lifetime.handOut(address);
  }

  /** Gives an address at which machine code can call `action`. */
  addCallback({ parameters, result, prototype }: Signature, action: (...values: unknown[]) => unknown): bigint {
    const { koffi } = host();
    const keep = (array: object): unknown => this.returnedArrays.add(array);
    const convertAndRun = (values: unknown[]): unknown =>
      result.toNative(action(...values.map((value, i) => parameters[i].fromNative(value))));
    const relay = (...values: unknown[]): unknown => runCallback(() => convertAndRun(values), result.fallback, keep);
    try {
      this.callbacks.push(koffi.register(relay, koffi.pointer(prototype)));
    } catch (cause) {
      throw new AssemblerError("buffer-full", "the process has no room for another callback", { cause });
    }
    return this.lifetime.handOut(this.callbacks[this.callbacks.length - 1]);
  }

  /** The owner's thread takes no read lock, because it is the only writer. */
  enter(): void {
    this.checkAlive();
    this.pinned.check();
  }

  leave(): void {}

  /** Refuses all later use. The memory stays for as long as other code or a call in progress can reach it. */
  dispose(): void {
    if (this.isDisposed) return;
    this.lock.close(this.lockTimeout);
    this.isDisposed = true;
    this.lifetime.dispose();
  }

  private get reservedSize(): number {
    return CONSTANT_SPACE + STUB_SPACE + roundUp(this.capacity, PAGE);
  }

  private mapped(): Parts {
    this.checkAlive();
    if (this.memory === undefined) {
      const start = reserve(this.reservedSize);
      const pagesAt = (offset: number): Pages => new Pages(start + BigInt(offset));
      this.memory = {
        constants: pagesAt(0),
        stubs: pagesAt(CONSTANT_SPACE),
        code: pagesAt(CONSTANT_SPACE + STUB_SPACE),
      };
      this.lifetime.retain();
    }
    return this.memory;
  }

  private free(): void {
    if (this.memory !== undefined) release(this.memory.constants.address, this.reservedSize);
    this.memory = undefined;
    for (const callback of this.callbacks.splice(0)) host().koffi.unregister(callback);
    this.pinned.clear();
    this.returnedArrays.clear();
  }
}
