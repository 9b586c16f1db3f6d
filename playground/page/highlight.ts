import type { Answer, Row } from "../protocol.js";
import { showBreakdown } from "./breakdown.js";
import type { Editor } from "./editor.js";
import type { Listing } from "./listing.js";

/** A line of the source, and the one of its statements that is explained. */
interface Target {
  readonly line: number;
  readonly row: Row | undefined;
}

/** Keeps the editor, the listing and the breakdown on one statement: the one under the pointer, or else the cursor's. */
export class Highlight {
  private selected: Target = { line: 0, row: undefined };
  private pointed: Row | undefined = undefined;
  private isFinal = true;

  constructor(
    private readonly editor: Editor,
    private readonly listing: Listing,
    private readonly breakdown: HTMLElement,
  ) {}

  /** Call this when the listing has new rows. */
  reset({ object }: Answer): void {
    this.isFinal = object !== undefined;
    this.select(this.editor.cursorLine);
  }

  select(line: number, row = this.listing.firstRowOf(line)): void {
    [this.selected, this.pointed] = [{ line, row }, undefined];
    this.listing.select(row);
    this.listing.reveal(row);
    this.draw();
  }

  point(row: Row | undefined): void {
    if (row === this.pointed) return;
    this.pointed = row;
    this.draw();
  }

  private draw(): void {
    const { line, row } = this.pointed === undefined ? this.selected : { line: this.pointed.line, row: this.pointed };
    this.editor.mark(line);
    this.listing.mark(line, row);
    showBreakdown(this.breakdown, row, this.isFinal);
  }
}
