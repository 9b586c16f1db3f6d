import type { CaseFamily } from "./case-families.js";
import type { Macro } from "./macros.js";
import type { Meaning } from "./meaning.js";

// This declares the types of the fields that the preprocessor keeps on a name's token.
declare module "../../grammar/nasm/token.js" {
  interface SlotTypes {
    meaning: Meaning;
    macro: Macro;
    family: CaseFamily;
  }
}
