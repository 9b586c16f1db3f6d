import { encodeUtf8, fromByteString } from "../primitives/bytes.js";
import type { Prelude } from "../settings/settings.js";
import { NOWHERE, type SourceFile } from "../source/positions.js";
import type { FrontEnd, Run } from "../unit/front-end.js";
import type { Unit } from "../unit/unit.js";
import { Context } from "./context.js";
import { Reader } from "./reader.js";

export const includeLine = (path: string): string => `.include "${path.replace(/["\\]/g, "\\$&")}"\n`;

function preludeLine(item: Prelude): string {
  if (item.kind === "define") return `.set ${item.name}, ${item.value || 1}\n`;
  if (item.kind === "include") return includeLine(item.path);
  return item.kind === "line" ? `${item.text}\n` : "";
}

/** Reads GNU's Intel syntax, as compilers print it. */
export class GnuFrontEnd implements FrontEnd {
  readonly unit: Unit;
  private readonly context: Context;

  constructor(private readonly run: Run) {
    this.context = new Context(run);
    this.unit = this.context.unit;
  }

  read(file: SourceFile): void {
    const { context } = this;
    const { settings, sources } = this.run;
    context.input.enterFile(file);
    if (settings.prelude.length > 0) {
      const text = encodeUtf8(settings.prelude.map(preludeLine).join(""));
      context.input.enterFile(sources.addFile("<command line>", fromByteString(text), NOWHERE));
    }
    new Reader(context).read();
    context.frames.finish();
    context.lines.finish();
    context.sections.finish();
    context.scope.finish((name) => context.sections.named(name));
  }
}
