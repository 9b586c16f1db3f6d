import type { Reporter } from "../diagnostics/reporter.js";
import type { IncludeFiles } from "../input/files.js";
import type { FormatDescription } from "../object/format.js";
import type { Settings } from "../settings/settings.js";
import type { SourceFile, SourceMap } from "../source/positions.js";
import type { Observers } from "./observer.js";
import type { PreviousValues } from "./symbols.js";
import type { Unit } from "./unit.js";

/** What a front end is given for one run over a source. */
export interface Run {
  readonly settings: Settings;
  readonly format: FormatDescription;
  readonly sources: SourceMap;
  readonly reporter: Reporter;
  readonly files: IncludeFiles;
  readonly observer: Observers;
  /** The symbols' values from the previous run, if the source is being read again. */
  readonly previousValues: PreviousValues | undefined;
}

/** Reads one dialect into a unit. A new one is made for each run. */
export interface FrontEnd {
  readonly unit: Unit;
  /** Lowers the whole source into the unit, and reports unclosed blocks and undefined symbols. It may throw `Abort`. */
  read(file: SourceFile): void;
  /** Makes any last changes to the unit after layout, before the object is written. */
  finish?(): void;
  /** Returns the expanded source, under `-E`. */
  preprocessed?(): Uint8Array;
}
