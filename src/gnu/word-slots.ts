import type { Sym } from "../unit/symbol.js";
import type { Register } from "../x86/registers.js";
import type { Handler } from "./handler.js";

// What the GNU front end keeps on a word.
declare module "../../grammar/gnu/words.js" {
  interface SlotTypes {
    register: Register;
    symbol: Sym;
    handler: Handler;
  }
}
