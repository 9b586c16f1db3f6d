import { Problem } from "../../diagnostics/problem.js";
import type { DirectiveArguments, DirectiveTarget, FormatDirective } from "../../object/directives.js";
import type { FormatDescription } from "../../object/format.js";
import { ownNative } from "../../object/parts.js";
import { ELF_SYMBOL_ATTRIBUTES, ELF_WRT_NAMES } from "../elf/description.js";
import { FlatFileAttributes } from "./attributes.js";
import { requestMap } from "./map-request.js";
import { FLAT_SECTION_RULES } from "./section-rules.js";

const helpElsewhere = "for a flat binary, pass `-f bin`; in an object, the linker decides addresses";

function setOrigin(args: DirectiveArguments, target: DirectiveTarget): void {
  const file = ownNative(target, FlatFileAttributes);
  const origin = args.number();
  if (file.origin !== undefined && file.origin !== origin) {
    throw new Problem("second-origin", `the origin is already ${file.origin}`, {
      help: "`org` does not move: to pad to an offset, write `times OFFSET-($-$$) db 0`",
    });
  }
  file.origin = origin;
}

export const FLAT_DESCRIPTION: FormatDescription = {
  name: "bin",
  aliases: [],
  families: ["bin"],
  extension: "",
  bits: 16,
  pointerSize: 4,
  callingConvention: undefined,
  debugFormat: undefined,
  unwindFormat: undefined,
  isLinked: false,
  takesGnuSyntax: true,
  sections: FLAT_SECTION_RULES,
  // A source that was written for ELF is read without complaint, so that the writer can say that it needs a linker.
  wrtNames: ELF_WRT_NAMES,
  symbolAttributes: ELF_SYMBOL_ATTRIBUTES,
  directives: new Map<string, FormatDirective>([
    ["org", { forms: ["bare", "bracketed"], helpElsewhere, run: setOrigin }],
    ["map", { forms: ["bracketed"], helpElsewhere, run: requestMap }],
  ]),
  providesSymbol: (name) => /^section\..*\.v?start$/.test(name),
};
