import { Problem } from "../diagnostics/problem.js";
import { render, type Style } from "../report/render.js";
import { NOWHERE, SourceMap } from "../source/positions.js";
import { type Invocation, refusal, STANDARD_STREAM } from "./invocation.js";
import type { System } from "./system.js";

export function showsEscapes(system: System, descriptor: 1 | 2): boolean {
  return system.environment.TERM !== "dumb" && system.isTerminal(descriptor);
}

function wantsColour({ colour, errorFile, errorFormat }: Invocation, system: System): boolean {
  if (colour !== undefined) return colour;
  if (system.environment.NO_COLOR || errorFormat !== "human") return false;
  return errorFile === undefined ? showsEscapes(system, 2) : errorFile === STANDARD_STREAM && showsEscapes(system, 1);
}

/** `origin` stands in front of a message that is about no line. */
export function styleFor(invocation: Invocation, system: System, origin: string): Style {
  return { format: invocation.errorFormat, colour: wantsColour(invocation, system), origin };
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
export function describeFailure(error: unknown, invocation: Invocation, system: System, input?: string): string {
  const isForeseen = error instanceof Problem;
  // A lone process has more memory than a thread of the helper, and may well succeed.
  if (!isForeseen) system.requireOwnProcess("the helper could not finish it");
  const { code, message, details } = isForeseen ? error : unforeseen(error, input);
  const diagnostic = { code, message, severity: "error", at: NOWHERE, ...details } as const;
  const trace = system.environment.JAS_TRACE && error instanceof Error && !isForeseen ? `${error.stack}\n` : "";
  return render([diagnostic], new SourceMap(), styleFor(invocation, system, invocation.command)) + trace;
}
