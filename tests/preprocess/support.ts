import { expect, it } from "vitest";
import { assemble, messages, type Options } from "../support/assemble.js";
import { lines } from "../support/text.js";
import { has, run, scratch } from "../support/tools.js";

/** The NASM to compare with. `NASM` in the environment names another version. */
export const PEER = process.env.NASM ?? "nasm";

/** The text of `-E` on one line, without what the two assemblers are free to choose: marks, indents and numbering. */
export function tidy(text: string): string {
  const kept = text.split("\n").map((line) => line.trim().replace(/\s+/g, " ").replace(/ :$/, ":"));
  const numbers: string[] = [];
  return kept
    .filter((line) => line !== "" && !line.startsWith("%line"))
    .join(" / ")
    .replace(/\.\.@(\d+)\./g, (_, number) => {
      if (!numbers.includes(number)) numbers.push(number);
      return `..@${numbers.indexOf(number)}.`;
    });
}

export function expand(source: string, options: Options = {}): string {
  const outcome = assemble(source, { format: "bin", strict: false, goal: "preprocess", ...options });
  if (!outcome.ok) throw new Error(messages(outcome).join("\n"));
  return tidy(Buffer.from(outcome.bytes ?? []).toString("latin1"));
}

/** Undefined where NASM finds an error. */
export function expandWithNasm(source: string): string | undefined {
  const { status, stdout } = run(PEER, ["-E", "test.asm"], { cwd: scratch({ "test.asm": lines(source) }) });
  return status === 0 ? tidy(stdout) : undefined;
}

/** The result is NASM 3.02's. */
export function expandsIn3(source: string, result: string, options: Options = {}): void {
  it(source, () => expect(expand(source, options)).toBe(result));
}

/** The result is that of every NASM since 2.16, and the one that is installed confirms it. */
export function expands(source: string, result: string): void {
  it(source, () => {
    expect(expand(source)).toBe(result);
    if (has(PEER)) expect(expandWithNasm(source), "NASM").toBe(result);
  });
}
