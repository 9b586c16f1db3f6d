import { Analysis } from "../analysis/analysis.js";
import { type CallingConvention, conventionNamed } from "../analysis/calling-conventions.js";
import { CodeRecorder } from "../analysis/recorder.js";
import type { Run } from "../unit/front-end.js";
import type { Unit } from "../unit/unit.js";
import { addUnwindTables, checkUnwindFormat } from "../unwind/derived/tables.js";

/** Gathers a run's code for `--unwind`, and returns what adds the tables once the sections are built. */
export function prepareUnwinding({ format, observer }: Run): (unit: Unit) => void {
  checkUnwindFormat(format);
  const recorder = observer.add(new CodeRecorder());
  const platform = conventionNamed(format.callingConvention) as CallingConvention;
  return (unit) => addUnwindTables(unit, new Analysis(recorder, platform));
}
