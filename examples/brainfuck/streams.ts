import { readSync, writeSync } from "node:fs";
import type { Streams } from "./jit.js";

/** Standard input and output, with buffers. They are synchronous, since machine code cannot await. */
export class StandardStreams implements Streams {
  private readonly input = new Uint8Array(65_536);
  private inputAt = 0;
  private inputEnd = 0;
  private readonly output = new Uint8Array(4096);
  private outputEnd = 0;
  /** The first error of either stream. */
  error: Error | undefined;

  read(): number | undefined {
    if (this.inputAt === this.inputEnd) {
      // A prompt must be seen before its answer is awaited.
      this.flush();
      this.inputEnd = this.attempt(() => readSync(0, this.input));
      this.inputAt = 0;
    }
    return this.inputAt < this.inputEnd ? this.input[this.inputAt++] : undefined;
  }

  write(byte: number): void {
    this.output[this.outputEnd++] = byte;
    if (byte === 0x0a || this.outputEnd === this.output.length) this.flush();
  }

  flush(): void {
    let rest = this.output.subarray(0, this.outputEnd);
    this.outputEnd = 0;
    while (rest.length > 0) rest = rest.subarray(this.attempt(() => writeSync(1, rest)));
  }

  /** Whoever started us may have left a stream non-blocking, and then it has to be waited for. */
  private attempt(transfer: () => number): number {
    for (;;) {
      try {
        return transfer();
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === "EAGAIN") {
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
          continue;
        }
        this.error ??= error as Error;
        throw error;
      }
    }
  }
}
