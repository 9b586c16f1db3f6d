import { encodeUtf8 } from "../bytes.js";
import { render } from "../diagnostics/render.js";
import { Reporter } from "../diagnostics/reporter.js";
import { parseWarningFlag, warningsNamed } from "../diagnostics/warnings.js";
import { NOWHERE, SourceMap } from "../source/positions.js";
import { readArguments } from "./arguments.js";
import { runBatch } from "./batch.js";
import { explainName } from "./explain.js";
import { STANDARD_ERROR, sameFileAmong, write } from "./files.js";
import {
  type CommandName,
  defaultInvocation,
  type Invocation,
  refusal,
  STANDARD_STREAM,
  versionLine,
} from "./invocation.js";
import { type Report, runJob } from "./job.js";
import { describeFailure, styleFor } from "./messages.js";
import { planJobs } from "./paths.js";
import type { Runtime } from "./runtime.js";

export { serve } from "./batch.js";
export { rehearse } from "./rehearsal.js";

/** Sends reports where the options say, and remembers whether all went well. */
class Printer {
  ok = true;
  private held = "";
  private errorFileIsSource = false;

  constructor(private readonly invocation: Invocation) {}

  print({ ok, messages, printed, readErrorFile = false }: Report): void {
    const { errorFile = STANDARD_ERROR } = this.invocation;
    this.ok &&= ok;
    this.errorFileIsSource ||= readErrorFile;
    if (errorFile !== STANDARD_ERROR && errorFile !== STANDARD_STREAM) this.held += messages;
    else if (messages !== "") write(errorFile, messages);
    for (const text of printed) write(STANDARD_STREAM, text);
  }

  /** Writes the file of `-Z`. */
  close(): void {
    const { errorFile = STANDARD_STREAM, inputs } = this.invocation;
    if (errorFile === STANDARD_STREAM) return;
    if (this.errorFileIsSource || sameFileAmong(errorFile, inputs))
      throw refusal("output-clash", `writing \`${errorFile}\` would destroy a source`);
    write(errorFile, this.held);
  }

  /** For a failure of the run as a whole, which may be that messages cannot go where they should. */
  fail(error: unknown): void {
    this.ok = false;
    try {
      write(STANDARD_ERROR, this.held + describeFailure(error, this.invocation));
    } catch {
      // With standard error closed, the exit status is all that is left.
    }
  }
}

function checkWarningFlags(invocation: Invocation): Report {
  const reporter = new Reporter(invocation.settings);
  for (const { name } of invocation.settings.warnings.map(parseWarningFlag)) {
    if (warningsNamed(name).length > 0) continue;
    reporter.report("unknown-warning", NOWHERE, encodeUtf8(`no warning is named \`${name}\``));
  }
  const messages = render(reporter.diagnostics, new SourceMap(), styleFor(invocation, invocation.command));
  return { ok: !reporter.failed, messages, printed: [] };
}

function workingFolder(): string {
  try {
    return process.cwd();
  } catch {
    return ".";
  }
}

async function run(invocation: Invocation, runtime: Runtime, printer: Printer): Promise<void> {
  const { question, settings } = invocation;
  if (question !== undefined) {
    write(STANDARD_STREAM, question.kind === "text" ? question.text : explainName(question.name));
    return;
  }
  if (invocation.announce) write(STANDARD_ERROR, versionLine(invocation.command));
  if (settings.warnings.length > 0) printer.print(checkWarningFlags(invocation));
  settings.directory = workingFolder();
  settings.environment = process.env as Record<string, string>;
  const jobs = planJobs(invocation);
  if (printer.ok && invocation.outputFolder === undefined) printer.print(runJob(jobs[0], invocation, runtime));
  else if (printer.ok) await runBatch(jobs, invocation, runtime, (report) => printer.print(report));
  printer.close();
}

/** Runs a command and gives its exit status. It does not throw. */
export async function main(command: CommandName, args: readonly string[], runtime: Runtime): Promise<number> {
  const invocation = defaultInvocation(command);
  const printer = new Printer(invocation);
  try {
    readArguments(args, process.env, invocation);
    await run(invocation, runtime, printer);
  } catch (error) {
    printer.fail(error);
  }
  return printer.ok ? 0 : 1;
}
