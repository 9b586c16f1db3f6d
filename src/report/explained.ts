import type { Code } from "../diagnostics/catalogue/index.js";
import type { Focus } from "../diagnostics/problem.js";
import type { Diagnostic, Severity } from "../diagnostics/reporter.js";
import { type ByteString, encodeUtf8 } from "../primitives/bytes.js";
import { type BacktraceFrame, backtrace, isInUserFile, locate } from "../source/locate.js";
import type { SourceMap } from "../source/positions.js";
import { type Excerpt, excerptAt } from "./excerpt.js";
import { printable } from "./printable.js";

/** A text that is safe to print, and the line that it is about. */
export interface Remark {
  readonly message: string;
  readonly excerpt: Excerpt | undefined;
  /** Set where the place says enough, without its line's text. */
  readonly brief?: boolean;
}

/** A diagnostic with its positions worked out. It points at the user's own line, and its notes follow the macro calls. */
export interface Explained extends Remark {
  readonly code: Code;
  readonly severity: Severity;
  readonly notes: readonly Remark[];
  readonly help: string | undefined;
}

/** How many steps are kept at each end of a long chain of macros or includes. */
const CHAIN_ENDS = 2;

function paragraph(text: ByteString): string {
  return text.split("\n").map(printable).join("\n");
}

function shortened(
  frames: readonly BacktraceFrame[],
  what: string,
  describe: (frame: BacktraceFrame) => Remark,
): Remark[] {
  const hidden = frames.length - 2 * CHAIN_ENDS;
  if (hidden < 2) return frames.map(describe);
  const gap = { message: `... through ${hidden} more ${what} ...`, excerpt: undefined };
  return [...frames.slice(0, CHAIN_ENDS).map(describe), gap, ...frames.slice(-CHAIN_ENDS).map(describe)];
}

/** A line of the command line is shown, but not the body of a macro that is defined there or built in. */
function isVisible(sources: SourceMap, { at, macro }: BacktraceFrame): boolean {
  return macro === undefined ? locate(sources, at) !== undefined : isInUserFile(sources, at);
}

/** Whether an expansion is the body of a repeat, which is run as a macro that is named for its directive. */
export const isRepeat = (macro: ByteString): boolean => /^(?:%rep|\.rept|\.irpc?)$/.test(macro);

/** A repeat is not shown as a call, since its body stands where it is written. */
function withoutRepeats(frames: readonly BacktraceFrame[]): BacktraceFrame[] {
  const kept: BacktraceFrame[] = [];
  for (const frame of frames) {
    const repeated = frame.macro !== undefined && isRepeat(frame.macro);
    kept.push(repeated ? { at: frame.at, macro: kept.pop()?.macro } : frame);
  }
  return kept;
}

function trace(sources: SourceMap, { at, focus = [] }: Diagnostic): { excerpt: Excerpt | undefined; chain: Remark[] } {
  const frames = withoutRepeats(backtrace(sources, at)).filter((frame) => isVisible(sources, frame));
  const own = frames.findLastIndex((frame) => frame.macro === undefined);
  if (own < 0) return { excerpt: undefined, chain: [] };
  // Operands are counted in the line that was assembled. A name may also be found in the calls that passed it.
  const focusIn = (frame: BacktraceFrame): readonly Focus[] =>
    frame.at === at ? focus : focus.slice(0, 1).filter((each) => "text" in each && /\w/.test(each.text));
  const macros = shortened(frames.slice(own + 1), "macro calls", (frame) => ({
    message: `in macro \`${printable(frame.macro ?? "")}\``,
    excerpt: excerptAt(sources, frame.at, focusIn(frame)),
  }));
  const includes = shortened(frames.slice(0, own).reverse(), "includes", (frame) => ({
    message: "included from here",
    excerpt: excerptAt(sources, frame.at),
    brief: true,
  }));
  return { excerpt: excerptAt(sources, frames[own].at, focusIn(frames[own])), chain: [...macros, ...includes] };
}

export function explain(diagnostic: Diagnostic, sources: SourceMap): Explained {
  const { code, severity, message, notes = [], help } = diagnostic;
  const { excerpt, chain } = trace(sources, diagnostic);
  const remarks = notes.flatMap((note): Remark[] => {
    const remark = { message: paragraph(note.message), excerpt: undefined };
    if (note.at === undefined) return [remark];
    // A note, too, points at the user's line: two definitions from one macro differ only in their calls.
    const focus = note.focus === undefined ? [] : [note.focus];
    return [{ ...remark, excerpt: trace(sources, { ...diagnostic, at: note.at, focus }).excerpt }];
  });
  return {
    code,
    severity,
    message: printable(message),
    excerpt,
    notes: [...chain, ...remarks],
    help: help === undefined ? undefined : paragraph(help),
  };
}

export function printableName(name: string): string {
  return printable(encodeUtf8(name));
}
