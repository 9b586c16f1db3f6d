import { Analysis } from "../analysis/analysis.js";
import { type CallingConvention, conventionNamed } from "../analysis/calling-conventions.js";
import { runChecks } from "../analysis/checks/index.js";
import { CodeRecorder } from "../analysis/recorder.js";
import { check } from "../diagnostics/catalogue/check.js";
import type { Code } from "../diagnostics/catalogue/index.js";
import { Problem } from "../diagnostics/problem.js";
import { parseWarningFlag } from "../diagnostics/warnings.js";
import { NOWHERE, type SourceFile } from "../source/positions.js";
import { functionEnds } from "../symbols/function-ends.js";
import type { Run } from "../unit/front-end.js";
import type { Sym } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { addUnwindTables, checkUnwindFormat } from "../unwind/derived/tables.js";

/** Unless a flag asks for it, the analysis skips a source with more bytes, or more instructions and lines of data. */
export const MOST_CHECKED_BYTES = 512 * 1024;
export const MOST_CHECKED_ITEMS = 50_000;

/** A recorded instruction takes about as much memory as this many of the items that `--limit-items` counts. */
const ITEMS_PER_INSTRUCTION = 8;

const CODES = Object.keys(check) as Code[];

function namesCheck(spec: string): boolean {
  const { action, name } = parseWarningFlag(spec);
  return action === "on" && (name === "check" || Object.hasOwn(check, name));
}

/**
 * Gathers a run's code if the checks, `--unwind` or the sizes of functions need it, and analyses it once for all three.
 */
export class FunctionAnalysis {
  private readonly callingConvention: CallingConvention | undefined;
  private readonly recorder: CodeRecorder | undefined;
  private readonly areChecksOn: boolean;
  private readonly areChecksAskedFor: boolean;
  private readonly isFileSmall: boolean;
  private analysis: Analysis | undefined;
  private ends: ReadonlyMap<Sym, number> | undefined;

  constructor(
    private readonly run: Run,
    file: SourceFile,
  ) {
    const { settings, format, reporter, observer } = run;
    this.callingConvention = conventionNamed(format.callingConvention);
    this.areChecksOn = CODES.some((code) => reporter.severityOf(code, NOWHERE) !== undefined);
    this.areChecksAskedFor = this.areChecksOn && settings.warnings.some(namesCheck);
    this.isFileSmall = file.bytes.length <= MOST_CHECKED_BYTES;
    if (settings.goal !== "object") return;
    if (settings.unwind) checkUnwindFormat(format);
    const isAskedFor = this.areChecksAskedFor || settings.unwind;
    const isWanted = this.areChecksOn || (settings.symbolSizes && format.hasSymbolSizes === true);
    if (this.callingConvention === undefined || !(isAskedFor || (isWanted && this.isFileSmall))) return;
    const limit = isAskedFor ? settings.limits.items / ITEMS_PER_INSTRUCTION : MOST_CHECKED_ITEMS;
    this.recorder = observer.add(new CodeRecorder(limit, () => observer.remove(this.recorder)));
  }

  /** Adds the unwind tables and reports what the checks find. The unit's sections must have been built. */
  finish(unit: Unit): void {
    const { settings, reporter } = this.run;
    if (this.recorder === undefined) return;
    const help = "`--limit-items` raises the limit";
    if (this.recorder.isOverLimit) {
      if (settings.unwind)
        throw new Problem("item-limit", "the source has too many instructions for `--unwind`", { help });
      if (!this.areChecksAskedFor) return;
      reporter.report("too-large-to-check", NOWHERE, "the source has too many instructions to be checked", { help });
      return;
    }
    if (settings.unwind) addUnwindTables(unit, this.analysed());
    if (this.areChecksAskedFor || (this.areChecksOn && this.isWithinBounds)) {
      runChecks(this.analysed(), unit.symbols.all, reporter);
    }
  }

  /** Gives where the function at a label ends. So that no other flag changes the answer, a large source gets none. */
  functionEnd(label: Sym): number | undefined {
    this.ends ??= this.isWithinBounds ? functionEnds(this.analysed()) : new Map();
    return this.ends.get(label);
  }

  private get isWithinBounds(): boolean {
    const { recorder } = this;
    if (recorder === undefined || recorder.isOverLimit || !this.isFileSmall) return false;
    return [...recorder.items.values()].reduce((count, items) => count + items.length, 0) <= MOST_CHECKED_ITEMS;
  }

  private analysed(): Analysis {
    this.analysis ??= new Analysis(this.recorder as CodeRecorder, this.callingConvention as CallingConvention);
    return this.analysis;
  }
}
