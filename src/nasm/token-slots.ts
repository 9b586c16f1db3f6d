import type { Sym } from "../unit/symbol.js";

// What the NASM front end keeps on a name's token.
declare module "../../grammar/nasm/token.js" {
  interface SlotTypes {
    symbol: Sym;
  }
}
