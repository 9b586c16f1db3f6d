import { afterCallsSince, hasRunSince, tick } from "./calls.js";

/** Machine code holds addresses that the garbage collector cannot see, so this keeps all that is not yet freed. */
const alive = new Set<Lifetime>();

/** The owner of each address that `addressOf`, `callback` or `pin` has given to the program. */
const owners = new Map<bigint, Lifetime>();

/**
 * Decides when one assembler's code, callbacks and arrays are freed. That is when it has been disposed of, no call
 * in progress can be inside it, and no other code that can still run has one of its addresses.
 */
export class Lifetime {
  private readonly createdAt = tick();
  private isDisposed = false;
  private readonly addresses = new Set<bigint>();
  /** The assemblers whose code has one of these addresses. */
  private readonly users = new Set<Lifetime>();
  /** The assemblers whose addresses this code has. */
  private readonly used = new Set<Lifetime>();

  constructor(private readonly free: () => void) {}

  /** Keeps the resources from the garbage collector until they are freed. */
  retain(): void {
    alive.add(this);
  }

  /** Records that the program is given an address of these resources, and returns it. */
  handOut(address: bigint): bigint {
    this.retain();
    this.addresses.add(address);
    owners.set(address, this);
    return address;
  }

  /** Records that the code refers to an address. If another assembler gave it, that one's resources must stay. */
  use(address: bigint): void {
    const owner = owners.get(address);
    if (owner === undefined || owner === this) return;
    this.retain();
    owner.users.add(this);
    this.used.add(owner);
  }

  /** Looks for other assemblers' addresses in code, where an immediate or data holds them as plain numbers. */
  useAddressesIn(code: Uint8Array): void {
    if (alive.size < 2 || owners.size === 0) return;
    const view = new DataView(code.buffer, code.byteOffset, code.length);
    for (let at = 0; at + 8 <= code.length; at++) {
      // The top 16 bits of an address in a process are zero, and the 32 below them are not.
      if (code[at + 7] !== 0 || code[at + 6] !== 0) continue;
      if (view.getUint32(at + 2) !== 0) this.use(view.getBigUint64(at, true));
    }
  }

  /** Frees the resources as soon as nothing can reach them. */
  dispose(): void {
    this.isDisposed = true;
    this.freeIfUnreachable();
  }

  private freeIfUnreachable(): void {
    // A set's iterator also visits what is added on the way, so this gathers the users of users too.
    const group = new Set<Lifetime>([this]);
    let oldest = this.createdAt;
    for (const member of group) {
      if (!member.isDisposed) return;
      oldest = Math.min(oldest, member.createdAt);
      for (const user of member.users) group.add(user);
    }
    if (hasRunSince(oldest)) afterCallsSince(oldest, () => this.freeIfUnreachable());
    else if (alive.delete(this)) this.freeNow();
  }

  private freeNow(): void {
    for (const address of this.addresses) if (owners.get(address) === this) owners.delete(address);
    this.free();
    for (const owner of this.used) {
      owner.users.delete(this);
      owner.freeIfUnreachable();
    }
    this.used.clear();
  }
}
