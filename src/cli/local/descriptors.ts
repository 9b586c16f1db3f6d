import { closeSync, fstatSync, readFileSync, readSync, writeSync } from "node:fs";
import { errorCode } from "../system.js";

/** A pipe may bring a compiler's whole output. Positions in sources are 32-bit integers, so there is a bound. */
const LARGEST_FROM_PIPE = 2 ** 29;
/** A device such as /dev/zero has no end, and none brings a large source. */
const LARGEST_FROM_DEVICE = 2 ** 26;
const CHUNK = 2 ** 20;
const LARGEST_WRITE = 2 ** 30;

/** A pipe that another program made non-blocking may not be ready yet. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function readSome(descriptor: number, chunk: Buffer, start: number): number {
  try {
    return whenReady(() => readSync(descriptor, chunk, start, chunk.length - start, null));
  } catch (error) {
    // On Windows, the end of a pipe comes as an error.
    if (errorCode(error) === "EOF") return 0;
    throw error;
  }
}

export function readAll(descriptor: number): Uint8Array {
  const stats = fstatSync(descriptor);
  if (stats.isFile()) return readFileSync(descriptor);
  const largest = stats.isCharacterDevice() ? LARGEST_FROM_DEVICE : LARGEST_FROM_PIPE;
  const chunks: Buffer[] = [];
  for (let total = 0, count = 1; count > 0; total += count) {
    if (total > largest) throw Object.assign(new Error(), { code: "EFBIG" });
    const filled = total % CHUNK;
    if (filled === 0) chunks.push(Buffer.allocUnsafe(CHUNK));
    count = readSome(descriptor, chunks[chunks.length - 1], filled);
    if (count === 0) chunks.push((chunks.pop() as Buffer).subarray(0, filled));
  }
  return Buffer.concat(chunks);
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    done += whenReady(() => writeSync(descriptor, bytes, done, Math.min(bytes.length - done, LARGEST_WRITE)));
  }
}

/** Closes the descriptor after its use. */
export function using<T>(descriptor: number, use: (descriptor: number) => T): T {
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
