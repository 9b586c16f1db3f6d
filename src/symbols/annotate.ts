import type { FormatDescription } from "../object/format.js";
import type { ObjectFile } from "../object/model.js";
import type { Settings } from "../settings/settings.js";
import type { Observers } from "../unit/observer.js";
import type { Sym } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { Contents } from "./contents.js";
import { completeExportedSymbols, type FunctionEnds } from "./extents.js";
import { isLocalName } from "./labels.js";
import { findVariables } from "./variables.js";

/** Works out what a source does not say of its symbols: their types and sizes, and the variables that they name. */
export class SymbolAnnotator {
  private readonly completesSymbols: boolean;
  private readonly contents = new Contents();

  /** To be made before the source is read. */
  constructor(
    private readonly settings: Settings,
    format: FormatDescription,
    observers: Observers,
  ) {
    this.completesSymbols = settings.symbolSizes && format.hasSymbolSizes === true;
    if (this.completesSymbols || settings.debug) observers.add(this.contents);
  }

  annotate(object: ObjectFile, { symbols }: Unit, functionEnds?: FunctionEnds): ObjectFile {
    const { settings, contents } = this;
    if (this.completesSymbols) completeExportedSymbols(symbols, contents, functionEnds);
    return {
      ...object,
      symbols: settings.discardLocals ? object.symbols.filter((each) => !isLocalName(each as Sym)) : object.symbols,
      variables: settings.debug ? findVariables(symbols.all, contents) : undefined,
    };
  }
}
