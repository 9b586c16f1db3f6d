import type { Reporter } from "../diagnostics/reporter.js";
import type { IncludeFiles } from "../input/files.js";
import type { FormatDescription } from "../object/format.js";
import type { Settings } from "../settings/settings.js";
import type { SourceFile, SourceMap } from "../source/positions.js";
import type { Observers } from "./observer.js";
import type { Memory } from "./symbols.js";
import type { Unit } from "./unit.js";

/** What a front end is given for one run over a source. */
export interface Run {
  readonly settings: Settings;
  readonly format: FormatDescription;
  readonly sources: SourceMap;
  readonly reporter: Reporter;
  readonly files: IncludeFiles;
  readonly observer: Observers;
  /** Set from the second run on. */
  readonly memory: Memory | undefined;
}

/** A dialect's reader, good for one run. */
export interface FrontEnd {
  readonly unit: Unit;
  /** Lowers the whole source into the unit, and reports what is left open or undefined. It may throw `Abort`. */
  read(file: SourceFile): void;
  /** Last changes to a resolved unit, before it is written. */
  finish?(): void;
  /** The expanded source, if that was the goal. */
  preprocessed?(): Uint8Array;
}
