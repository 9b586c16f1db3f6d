import type { LineRecord } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Position } from "../source/positions.js";
import type { Observer } from "./observer.js";
import type { Span } from "./span.js";

/** Gathers what each line emits, for a listing or for debug information. */
export class LineRecorder implements Observer {
  private readonly spans: Span[] = [];
  private readonly texts: (ByteString | undefined)[] = [];

  /** `keepsExpansions` asks for the text of the lines that macros produce. */
  constructor(private readonly keepsExpansions: boolean) {}

  line(at: Position, span: Span | undefined, text: () => ByteString): void {
    if (span === undefined || span.isEmpty || span.section.base !== undefined) return;
    this.spans.push(span);
    if (this.keepsExpansions) this.texts.push(at < 0 ? text() : undefined);
  }

  /** Returns the lines that still have bytes after layout. */
  records(): LineRecord[] {
    return this.spans
      .map(({ at, section, offset, size }, index) => ({ at, section, offset, size, text: this.texts[index] }))
      .filter(({ size }) => size > 0);
  }
}
