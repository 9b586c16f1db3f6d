import type { PlainRun } from "../preprocess/host.js";
import { KnownLines } from "../unit/known-lines.js";
import type { Encoder } from "../x86/encoder.js";
import type { Lowering } from "./lowering.js";

/**
 * These characters mark local labels, `$`, float operators, strings, comments and continued lines, which are not
 * cached.
 */
const REFUSED = ".@$?:'\"`;\\";

/** Copies the code of an instruction whose line has come before, which takes a third off the time for compiler output. */
export class RepeatedLines implements PlainRun {
  private readonly known = new KnownLines(REFUSED);
  /** The encoder that made the cached code. A change of mode or of `default` replaces it, and so empties the cache. */
  private encoder: Encoder | undefined = undefined;

  constructor(private readonly lowering: Lowering) {}

  forget(): void {
    this.known.forget();
  }

  skipKnown(bytes: Uint8Array, start: number): number {
    const { known } = this;
    const { code, sectionIfAny: section } = this.lowering.unit;
    if (code.encoder !== this.encoder) known.forget();
    this.encoder = code.encoder;
    known.end = 0;
    let at = start;
    if (section === undefined || !code.canAppendTo(section)) return at;
    while (known.replay(bytes, at, section.settled)) at = known.end + 1;
    return at;
  }

  learn(bytes: Uint8Array): void {
    const { cacheableLength, unit } = this.lowering;
    if (cacheableLength > 0)
      this.known.keep(bytes, unit.section.settled, unit.section.settled.length - cacheableLength);
  }
}
