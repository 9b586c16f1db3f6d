import { encodeUtf8, fromByteString } from "../primitives/bytes.js";
import type { Prelude } from "../settings/settings.js";
import { NOWHERE, type SourceFile } from "../source/positions.js";
import type { FrontEnd, Run } from "../unit/front-end.js";
import type { Unit } from "../unit/unit.js";
import { AssemblyState } from "./assembly-state.js";
import { StatementReader } from "./statement-reader.js";

export const includeLine = (path: string): string => `.include "${path.replace(/["\\]/g, "\\$&")}"\n`;

function preludeLine(item: Prelude): string {
  if (item.kind === "define") return `.set ${item.name}, ${item.value || 1}\n`;
  if (item.kind === "include") return includeLine(item.path);
  return item.kind === "line" ? `${item.text}\n` : "";
}

/** Reads GNU's Intel syntax, as compilers print it. */
export class GnuFrontEnd implements FrontEnd {
  readonly unit: Unit;
  private readonly state: AssemblyState;

  constructor(private readonly run: Run) {
    this.state = new AssemblyState(run);
    this.unit = this.state.unit;
  }

  read(file: SourceFile): void {
    const { state } = this;
    const { settings, sources } = this.run;
    state.input.enterFile(file);
    if (settings.prelude.length > 0) {
      const text = encodeUtf8(settings.prelude.map(preludeLine).join(""));
      state.input.enterFile(sources.addFile("<command line>", fromByteString(text), NOWHERE));
    }
    new StatementReader(state).read();
    state.frames.finish();
    state.lines.finish();
    state.sections.finish();
    state.scope.finish((name) => state.sections.named(name));
  }
}
