import { fstatSync } from "node:fs";
import { Problem } from "../diagnostics/problem.js";
import { render, type Style } from "../diagnostics/render.js";
import { NOWHERE, SourceMap } from "../source/positions.js";
import { type Invocation, refusal, STANDARD_STREAM } from "./invocation.js";

/** Node's `tty` module is slow to load, so it is asked only about a character device. */
export function isTerminal(descriptor: number): boolean {
  try {
    return (
      process.env.TERM !== "dumb" && fstatSync(descriptor).isCharacterDevice() && require("node:tty").isatty(descriptor)
    );
  } catch {
    return false;
  }
}

export function wantsColour({ colour, errorFile, errorFormat }: Invocation): boolean {
  if (colour !== undefined) return colour;
  if (process.env.NO_COLOR || errorFormat !== "human") return false;
  return errorFile === undefined ? isTerminal(2) : errorFile === STANDARD_STREAM && isTerminal(1);
}

export function styleFor(invocation: Invocation, origin: string): Style {
  return { format: invocation.errorFormat, colour: wantsColour(invocation), origin };
}

function unforeseen(error: unknown, input: string | undefined): Problem {
  const reason = error instanceof Error ? error.message : String(error);
  const work = input === undefined ? "" : ` while assembling \`${input}\``;
  if (/call stack|allocation failed|Invalid (?:typed )?(?:array|string) length|out of memory/i.test(reason)) {
    return refusal("out-of-memory", `jas ran out of ${/stack/.test(reason) ? "stack" : "memory"}${work}`);
  }
  return refusal("internal-error", `jas failed${work}: ${reason}`, "this is a fault in jas; `JAS_TRACE=1` shows where");
}

/** The text for anything thrown outside the lines of a source. */
export function describeFailure(error: unknown, invocation: Invocation, input?: string): string {
  const { code, message, details } = error instanceof Problem ? error : unforeseen(error, input);
  const diagnostic = { code, message, severity: "error", at: NOWHERE, ...details } as const;
  const trace =
    process.env.JAS_TRACE && error instanceof Error && !(error instanceof Problem) ? `${error.stack}\n` : "";
  return render([diagnostic], new SourceMap(), styleFor(invocation, invocation.command)) + trace;
}
