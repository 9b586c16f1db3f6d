import { Analysis } from "../analysis/analysis.js";
import { conventionNamed } from "../analysis/calling-conventions.js";
import { runChecks } from "../analysis/checks/index.js";
import { CodeRecorder } from "../analysis/recorder.js";
import { check } from "../diagnostics/catalogue/check.js";
import type { Code } from "../diagnostics/catalogue/index.js";
import { parseWarningFlag } from "../diagnostics/warnings.js";
import { NOWHERE, type SourceFile } from "../source/positions.js";
import type { Run } from "../unit/front-end.js";
import type { Unit } from "../unit/unit.js";

/** Unless a flag asks for them, the checks skip a source with more bytes, or more instructions and lines of data. */
export const MOST_CHECKED_BYTES = 512 * 1024;
export const MOST_CHECKED_ITEMS = 50_000;

/** A recorded instruction takes about as much memory as this many of the items that `--limit-items` counts. */
const ITEMS_PER_INSTRUCTION = 8;

const CODES = Object.keys(check) as Code[];

function namesCheck(spec: string): boolean {
  const { action, name } = parseWarningFlag(spec);
  return action === "on" && (name === "check" || Object.hasOwn(check, name));
}

/** Decides whether a run is checked, gathers its code if so, and reports on it after layout. */
export class Checks {
  private readonly recorder: CodeRecorder | undefined;
  private readonly isAskedFor: boolean;

  constructor(
    private readonly run: Run,
    file: SourceFile,
  ) {
    const { settings, format, reporter, observer } = run;
    this.isAskedFor = settings.warnings.some(namesCheck);
    const applies =
      settings.goal === "object" &&
      conventionNamed(format.callingConvention) !== undefined &&
      (this.isAskedFor || file.bytes.length <= MOST_CHECKED_BYTES);
    if (!applies || CODES.every((code) => reporter.severityOf(code, NOWHERE) === undefined)) return;
    const limit = this.isAskedFor ? settings.limits.items / ITEMS_PER_INSTRUCTION : MOST_CHECKED_ITEMS;
    this.recorder = observer.add(new CodeRecorder(limit, () => observer.remove(this.recorder)));
  }

  report({ symbols }: Unit): void {
    const { recorder, run } = this;
    const platform = conventionNamed(run.format.callingConvention);
    if (recorder === undefined || platform === undefined) return;
    if (!recorder.isOverLimit) runChecks(new Analysis(recorder, platform), symbols.all, run.reporter);
    else if (this.isAskedFor) {
      run.reporter.report("too-large-to-check", NOWHERE, "the source has too many instructions to be checked", {
        help: "`--limit-items` raises the limit",
      });
    }
  }
}
