import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

export const padlock: Extension = {
  title: "VIA PadLock",
  feature: "PADLOCK",
  table: () => ({
    xstore: bare("0F A7 C0"),
    xcryptecb: bare("F3 0F A7 C8"),
    xcryptcbc: bare("F3 0F A7 D0"),
    xcryptctr: bare("F3 0F A7 D8"),
    xcryptcfb: bare("F3 0F A7 E0"),
    xcryptofb: bare("F3 0F A7 E8"),
    montmul: bare("F3 0F A6 C0"),
    xsha1: bare("F3 0F A6 C8"),
    xsha256: bare("F3 0F A6 D0"),
  }),
};
