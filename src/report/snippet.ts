import type { Excerpt } from "./excerpt.js";
import { type Glyph, glyphs, printable } from "./printable.js";

/** Wraps a text in a terminal's colour, or leaves it alone. */
export type Paint = (text: string) => string;

export interface SnippetColours {
  readonly gutter: Paint;
  readonly main: Paint;
  readonly other: Paint;
}

/** Something to draw below the line, from a column of the screen. */
interface Stroke {
  readonly column: number;
  readonly text: string;
  readonly paint: Paint;
}

const WIDEST = 120;
const CONTEXT = 40;
const ELLIPSIS = "...";

/** The characters to show: of a long line, those around the main mark. */
function visiblePart({ text, marks }: Excerpt): Glyph[] {
  const all = glyphs(text);
  if (all.length <= WIDEST) return all;
  const main = all.findLastIndex((glyph) => glyph.offset <= marks[0].start);
  const first = main < WIDEST - CONTEXT ? 0 : main - CONTEXT;
  const cut = (at: number): Glyph[] => [{ offset: all[at].offset, text: ELLIPSIS, width: ELLIPSIS.length }];
  const end = first + WIDEST;
  return [...(first > 0 ? cut(0) : []), ...all.slice(first, end), ...(end < all.length ? cut(end) : [])];
}

function draw(strokes: readonly Stroke[]): string {
  let column = 0;
  let row = "";
  for (const stroke of strokes) {
    if (stroke.column < column) continue;
    row += " ".repeat(stroke.column - column) + stroke.paint(stroke.text);
    column = stroke.column + stroke.text.length;
  }
  return row;
}

/** A numbered line with its marks underlined. The last mark's label follows it, and the others hang below. */
export function snippet(excerpt: Excerpt, gutterWidth: number, colours: SnippetColours): string[] {
  const shown = visiblePart(excerpt);
  const columnOf = (offset: number): number =>
    shown.reduce((sum, glyph) => (glyph.offset < offset ? sum + glyph.width : sum), 0);
  const marks = excerpt.marks
    .map(({ start, end, label }, index) => ({
      column: columnOf(start),
      text: (index === 0 ? "^" : "-").repeat(Math.max(1, columnOf(end) - columnOf(start))),
      paint: index === 0 ? colours.main : colours.other,
      label: printable(label ?? ""),
    }))
    .sort((a, b) => a.column - b.column);
  const [last, ...others] = marks.toReversed();
  const rows = [
    draw(marks) + (last.label === "" ? "" : ` ${last.paint(last.label)}`),
    ...others.filter(({ label }) => label !== "").map((mark) => draw([{ ...mark, text: mark.label }])),
  ];
  const gutter = (label: string): string => colours.gutter(`${label.padStart(gutterWidth)} |`);
  const line = shown.map((glyph) => glyph.text).join("");
  return [`${gutter(String(excerpt.line))} ${line}`.trimEnd(), ...rows.map((row) => `${gutter("")} ${row}`)];
}
