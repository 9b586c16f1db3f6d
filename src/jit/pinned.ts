import { AssemblerError } from "../builder/errors.js";

/** A call checks at most this many buffers, taking them in turn, so that its cost does not grow with their number. */
const CHECKS_PER_CALL = 32;

/** The buffers that machine code has addresses in. */
export class PinnedBuffers {
  private readonly sizes = new Map<ArrayBufferLike, number>();
  private readonly buffers: ArrayBufferLike[] = [];
  private nextToCheck = 0;

  add(array: ArrayBufferView | ArrayBuffer): void {
    const [buffer, start] = ArrayBuffer.isView(array) ? [array.buffer, array.byteOffset] : [array, 0];
    const known = this.sizes.get(buffer);
    if (known === undefined) this.buffers.push(buffer);
    this.sizes.set(buffer, Math.max(known ?? 0, start + array.byteLength));
  }

  /** Throws if a buffer has lost memory that the code may use. */
  check(): void {
    const { buffers, sizes } = this;
    for (let left = Math.min(buffers.length, CHECKS_PER_CALL); left > 0; left--) {
      const buffer = buffers[this.nextToCheck];
      if (buffer.byteLength < (sizes.get(buffer) as number)) {
        throw new AssemblerError("invalid-state", "the buffer of a pinned array has been transferred or shrunk");
      }
      this.nextToCheck = (this.nextToCheck + 1) % buffers.length;
    }
  }

  clear(): void {
    this.sizes.clear();
    this.buffers.length = 0;
  }
}
