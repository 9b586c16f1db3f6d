import { Reporter } from "../diagnostics/reporter.js";
import { parseWarningFlag, warningsNamed } from "../diagnostics/warnings.js";
import { encodeUtf8 } from "../primitives/bytes.js";
import { render } from "../report/render.js";
import { NOWHERE, SourceMap } from "../source/positions.js";
import { readArguments } from "./arguments.js";
import { runBatch } from "./batch.js";
import { Delivery } from "./delivery.js";
import { explainName } from "./explain.js";
import { write } from "./files.js";
import { askHelper } from "./helper-control.js";
import {
  type CommandName,
  defaultInvocation,
  type Installation,
  type Invocation,
  type Question,
  STANDARD_STREAM,
  versionLine,
} from "./invocation.js";
import { type Report, runJob } from "./job.js";
import { styleFor } from "./messages.js";
import { planJobs } from "./paths.js";
import { STANDARD_ERROR, type System } from "./system.js";

function checkWarningFlags(invocation: Invocation, system: System): Report {
  const reporter = new Reporter(invocation.settings);
  for (const { name } of invocation.settings.warnings.map(parseWarningFlag)) {
    if (warningsNamed(name).length > 0) continue;
    reporter.report("unknown-warning", NOWHERE, encodeUtf8(`no warning is named \`${name}\``));
  }
  const messages = render(reporter.diagnostics, new SourceMap(), styleFor(invocation, system, invocation.command));
  return { ok: !reporter.failed, messages, outputs: [], sources: [] };
}

async function answer(question: Question, system: System, installation: Installation): Promise<string> {
  if (question.kind === "text") return question.text;
  if (question.kind === "explain") return explainName(question.name);
  system.requireOwnProcess("it is about the helper");
  return askHelper(question.request, system.environment, installation.build);
}

async function run(
  invocation: Invocation,
  system: System,
  installation: Installation,
  delivery: Delivery,
): Promise<void> {
  const { question, settings } = invocation;
  if (question !== undefined) return write(system, STANDARD_STREAM, await answer(question, system, installation));
  if (invocation.announce) await write(system, STANDARD_ERROR, versionLine(invocation.command));
  if (settings.warnings.length > 0) await delivery.print(checkWarningFlags(invocation, system));
  settings.directory = system.workingFolder();
  settings.environment = system.environment;
  settings.hasFullStack = system.hasFullStack;
  const jobs = planJobs(invocation);
  if (delivery.ok && invocation.outputFolder !== undefined) {
    system.requireOwnProcess("`--out-dir` has threads of its own");
    await runBatch(jobs, invocation, system, installation, delivery);
  } else if (delivery.ok) {
    const report = runJob(jobs[0], invocation, system);
    await delivery.saveFiles(jobs[0], report);
    await delivery.print(report);
  }
  await delivery.close();
  if (invocation.saysWhoServed) await write(system, STANDARD_ERROR, `${invocation.command}: ${system.servedBy}\n`);
}

/** Runs a command and gives its exit status. It does not throw. */
export async function main(
  command: CommandName,
  args: readonly string[],
  system: System,
  installation: Installation,
): Promise<number> {
  const invocation = defaultInvocation(command);
  const delivery = new Delivery(invocation, system);
  try {
    readArguments(args, system, invocation);
    await run(invocation, system, installation, delivery);
  } catch (error) {
    await delivery.fail(error);
  }
  return delivery.ok ? 0 : 1;
}
