import { sameFileAmong, write } from "./files.js";
import { type Invocation, refusal, STANDARD_STREAM } from "./invocation.js";
import { nameOf, type Report } from "./job.js";
import { describeFailure } from "./messages.js";
import { type Job, looksLikeSource } from "./paths.js";
import { STANDARD_ERROR, type System } from "./system.js";

/** Writes the jobs' files, sends their messages where the options say, and remembers whether all went well. */
export class Delivery {
  ok = true;
  /** The messages that wait for the file of `-Z`. */
  private held = "";
  private errorFileIsSource = false;

  constructor(
    private readonly invocation: Invocation,
    private readonly system: System,
  ) {}

  /** Writes the outputs that go to files, and takes them out of the report. A failure becomes part of the report. */
  async saveFiles(job: Job, report: Report): Promise<void> {
    const { invocation, system } = this;
    try {
      for (const { path, contents } of report.outputs) {
        if (path !== STANDARD_STREAM) await write(system, path, contents);
      }
    } catch (error) {
      report.ok = false;
      report.messages += describeFailure(error, invocation, system, nameOf(job.inputs[0]));
      report.outputs = [];
    }
    report.outputs = report.outputs.filter(({ path }) => path === STANDARD_STREAM);
    this.errorFileIsSource ||= this.isErrorFileAmong(report.sources);
    if (!report.ok) this.discardStale(job, report.sources);
  }

  /** Prints the messages, and what `saveFiles` has left for standard output. */
  async print({ ok, messages, outputs }: Report): Promise<void> {
    const { errorFile = STANDARD_ERROR } = this.invocation;
    this.ok &&= ok;
    if (errorFile !== STANDARD_ERROR && errorFile !== STANDARD_STREAM) this.held += messages;
    else if (messages !== "") await write(this.system, errorFile, messages);
    for (const { contents } of outputs) await write(this.system, STANDARD_STREAM, contents);
  }

  /** Writes the file of `-Z`. */
  async close(): Promise<void> {
    const { errorFile = STANDARD_STREAM, inputs } = this.invocation;
    if (errorFile === STANDARD_STREAM) return;
    if (this.errorFileIsSource || this.isErrorFileAmong(inputs)) {
      throw refusal("output-clash", `writing \`${errorFile}\` would destroy a source`);
    }
    await write(this.system, errorFile, this.held);
  }

  /** For a failure of the run as a whole, which may be that messages cannot go where they should. */
  async fail(error: unknown): Promise<void> {
    this.ok = false;
    try {
      await write(this.system, STANDARD_ERROR, this.held + describeFailure(error, this.invocation, this.system));
    } catch {
      // With standard error closed, the exit status is all that is left.
    }
  }

  private isErrorFileAmong(sources: readonly string[]): boolean {
    return sameFileAmong(this.system, this.invocation.errorFile ?? STANDARD_STREAM, sources) !== undefined;
  }

  /** A build must not go on with the object of an earlier run. But `jas -o a.asm a.o` must not cost the source. */
  private discardStale({ output }: Job, sources: readonly string[]): void {
    const { keepAll, settings } = this.invocation;
    if (keepAll || settings.goal === "dependencies" || looksLikeSource(output)) return;
    if (sameFileAmong(this.system, output, sources) === undefined) this.system.discard(output);
  }
}
