import type { Reporter } from "../diagnostics/reporter.js";
import type { Settings } from "../settings/settings.js";
import type { SourceMap } from "../source/positions.js";

/** What a writer needs besides the object. */
export interface WriterContext {
  readonly settings: Settings;
  readonly sources: SourceMap;
  readonly reporter: Reporter;
}
