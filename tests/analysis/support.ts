import { Analysis } from "../../src/analysis/analysis.js";
import { conventionNamed } from "../../src/analysis/calling-conventions.js";
import { CodeRecorder } from "../../src/analysis/recorder.js";
import { assemble, messages } from "../support/assemble.js";

function assembled(source, options) {
  const outcome = assemble(source, options);
  if (!outcome.ok) throw new Error(messages(outcome).join("\n"));
  return outcome;
}

/** The codes of the warnings that a source gets. */
export const warningsOf = (source, options = {}) => assembled(source, options).diagnostics.map(({ code }) => code);

export function analyse(source, options = {}) {
  const { observer } = assembled(source, { ...options, observe: () => new CodeRecorder() });
  const analysis = new Analysis(observer, conventionNamed(options.format === "win64" ? "win64" : "sysv64"));
  return { analysis };
}
