import { Shape } from "../../../grammar/gnu/ast.js";
import { type Handler, makeHandler, StatementKind } from "../handler.js";
import { blockDirectives } from "./blocks.js";
import { controlDirectives } from "./control.js";
import { dataDirectives } from "./data.js";
import { debugDirectives } from "./debug.js";
import { sectionDirectives } from "./sections.js";
import { spaceDirectives } from "./space.js";
import { symbolDirectives } from "./symbols.js";

/** Words that GNU as knows and jas refuses. */
export const UNSUPPORTED =
  /^(?:\.(?:altmacro|reloc|stab[sdn]|version|gnu_attribute|vtable_\w+|bundle_\w+|seh_\w+|def|mri|linkonce|att_mnemonic|allow_index_reg|attach_to_group|loc_mark_labels|insn|cfi_(?:label|val_encoded_addr|inline_lsda|personality_id|fde_data))|\{(?:load|store)\}|\w+\.s)$/;

let table: Map<string, Handler> | undefined;

export function directiveTable(): ReadonlyMap<string, Handler> {
  if (table !== undefined) return table;
  table = new Map();
  const groups = [
    dataDirectives(),
    spaceDirectives(),
    symbolDirectives(),
    sectionDirectives(),
    debugDirectives(),
    blockDirectives(),
    controlDirectives(),
  ];
  for (const group of groups) {
    for (const names in group) {
      const entry = group[names];
      const [shape, run, fastPath] = typeof entry === "function" ? [Shape.List, entry] : entry;
      for (const name of names.split(" ")) table.set(name, makeHandler(StatementKind.Directive, shape, run, fastPath));
    }
  }
  return table;
}
