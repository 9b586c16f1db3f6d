import type { Token } from "../../grammar/nasm/token.js";
import { ByteBuffer, encodeUtf8 } from "../primitives/bytes.js";
import { locate } from "../source/locate.js";
import type { Position, SourceMap } from "../source/positions.js";
import { phraseOf, quoted, textOf } from "./tokens.js";

/** A gap of more lines than this is bridged with a `%line`, and a smaller one with blank lines. */
const LONGEST_GAP = 3;

/** Writes the preprocessor's lines as the text of `-E`, with marks that lead messages back to the source. */
export class Printer {
  private readonly text = new ByteBuffer();
  private name: string | undefined = undefined;
  private nextLine = 0;

  constructor(private readonly sources: SourceMap) {}

  line(tokens: readonly Token[], at: Position): void {
    const location = locate(this.sources, at);
    if (location !== undefined) this.moveTo(location.name, location.line);
    this.text.text(`${textOf(phraseOf(tokens))}\n`);
    this.nextLine++;
  }

  bytes(): Uint8Array {
    return this.text.view();
  }

  private moveTo(name: string, line: number): void {
    const gap = line - this.nextLine;
    if (name === this.name && gap >= 0 && gap <= LONGEST_GAP) this.text.fill(0x0a, gap);
    else {
      const bytes = encodeUtf8(name);
      // A `%line` gives the number of its own line, which is one less than that of the line after it.
      this.text.text(`%line ${line - 1}+1 ${/^[\w./+-]+$/.test(bytes) ? bytes : quoted(bytes).text}\n`);
    }
    this.name = name;
    this.nextLine = line;
  }
}
