import type { Code } from "../diagnostics/catalogue/index.js";
import type { Severity } from "../diagnostics/reporter.js";
import type { Excerpt } from "../report/excerpt.js";
import { explain, type Remark } from "../report/explained.js";
import { printable } from "../report/printable.js";
import type { ObservedRun } from "./observed-run.js";
import type { Location } from "./places.js";

export interface MessageNote {
  readonly text: string;
  readonly location: Location | undefined;
}

/** One underlined part, with what it is, such as "8 bits". */
export interface MessageMark {
  readonly location: Location;
  readonly label: string | undefined;
}

export interface Message {
  readonly code: Code;
  readonly severity: Severity;
  readonly text: string;
  /** The main underline. It is undefined for a message that is about no line of a file. */
  readonly location: Location | undefined;
  /** Every underline, the main one first. */
  readonly marks: readonly MessageMark[];
  /** The macros and includes that led to the line, and then the message's own notes. */
  readonly notes: readonly MessageNote[];
  readonly help: string | undefined;
}

function marksOf(run: ObservedRun, excerpt: Excerpt | undefined): MessageMark[] {
  const place = excerpt && run.placeOf(excerpt.at);
  if (excerpt === undefined || place === undefined) return [];
  return excerpt.marks.map((mark) => ({
    location: place.file.locationOf(mark, place.offset),
    label: mark.label === undefined ? undefined : printable(mark.label),
  }));
}

/** The run's messages, at their places in the files themselves, whatever `%line` says. */
export function messagesOf(run: ObservedRun): Message[] {
  const noteOf = ({ message, excerpt }: Remark): MessageNote => ({
    text: message,
    location: marksOf(run, excerpt)[0]?.location,
  });
  return run.outcome.diagnostics.map((diagnostic) => {
    const { code, severity, message, excerpt, notes, help } = explain(diagnostic, run.outcome.sources);
    const marks = marksOf(run, excerpt);
    return { code, severity, text: message, location: marks[0]?.location, marks, notes: notes.map(noteOf), help };
  });
}
