import { Shape } from "../../grammar/gnu/ast.js";
import type { FirstWord } from "../../grammar/gnu/rules.js";
import { Words } from "../../grammar/gnu/words.js";
import { GnuTextReader } from "../../grammar/gnu/written.js";
import type { ByteString } from "../primitives/bytes.js";
import { registerNamed } from "./assembly-state.js";
import { directiveTable } from "./directives/index.js";
import { findPrefixAction } from "./prefixes.js";
import { findSpelling } from "./spellings.js";

/** A reader of text as it is written, which knows the directives and x86. It takes an unknown word for a macro. */
export function gnuTextReader(isMacro: (name: ByteString) => boolean = () => false): GnuTextReader {
  return new GnuTextReader(new Words(registerNamed), (text): FirstWord => {
    const name = text.toLowerCase();
    if (!isMacro(text)) {
      const directive = name[0] === "." ? directiveTable().get(name) : undefined;
      if (directive !== undefined) return { role: "directive", shape: directive.shape };
      if (findPrefixAction(name) !== undefined) return { role: "prefix", shape: Shape.List };
      if (findSpelling(name) !== undefined) return { role: "mnemonic", shape: Shape.List };
    }
    return { role: "macro", shape: Shape.Text };
  });
}
