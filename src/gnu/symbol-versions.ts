import { Binding, Visibility } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Sym } from "../unit/symbol.js";
import type { Symbols } from "../unit/symbols.js";
import type { Aliases } from "./aliases.js";

/** What one `.symver symbol, base@version, option` says. */
export interface Version {
  readonly base: ByteString;
  /** One to three `@`. */
  readonly marks: string;
  readonly version: ByteString;
  /** Says what happens to the unversioned name: `local`, `hidden` or `remove`. */
  readonly option: string | undefined;
}

/**
 * Renames an extern, or a symbol with `@@@` or `remove`, to its versioned name. Any other gets that name as an alias.
 */
export function applyVersions(symbol: Sym, versions: readonly Version[], symbols: Symbols, aliases: Aliases): void {
  const renaming = versions.findLast(
    ({ marks, option }) => !symbol.isDefined || marks === "@@@" || option === "remove",
  );
  for (const each of versions) {
    const name = each.base + (symbol.isDefined ? each.marks.slice(0, 2) : "@") + each.version;
    if (each === renaming) {
      symbol.name = name;
      symbol.inSymbolTable = symbol.isDefined || symbol.used;
    } else if (symbol.isDefined) {
      const alias = symbols.create(name);
      symbols.define(alias, symbol);
      aliases.inherit(alias, symbol);
      alias.binding = symbol.binding;
      alias.visibility = symbol.visibility;
    }
  }
  if (renaming !== undefined) return;
  if (versions.some(({ option }) => option === "local")) symbol.binding = Binding.Local;
  if (versions.some(({ option }) => option === "hidden")) symbol.visibility = Visibility.Hidden;
}
