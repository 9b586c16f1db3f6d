import type { Reporter } from "../diagnostics/reporter.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Settings } from "../settings/settings.js";
import type { SourceMap } from "../source/positions.js";

/** Where `[map]` sends its text. */
export type MapDestination = "stdout" | "stderr" | { readonly path: ByteString };

/** A description of a flat binary's sections and symbols, which the source has asked for. */
export interface MapFile {
  readonly destination: MapDestination;
  /** Returns the text, which names the output file. */
  text(outputName: ByteString): ByteString;
}

/** What a writer needs besides the object. */
export interface WriterContext {
  readonly settings: Settings;
  readonly sources: SourceMap;
  readonly reporter: Reporter;
  /** Takes the map, if the source asks for one. */
  readonly keepMap?: (map: MapFile) => void;
}
