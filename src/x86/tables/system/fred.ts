import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

export const fred: Extension = {
  title: "FRED: event delivery",
  feature: "FRED",
  table: () => ({
    erets: bare("F2 0F 01 CA", "only64 flow=return stack=? reads=rsp df=load"),
    eretu: bare("F3 0F 01 CA", "only64 flow=return stack=? reads=rsp df=load"),
    lkgs: [
      ["r/m16", "M", "F2 0F 00 /6", "only64 LKGS access=r writes=gs"],
      ["r32|r64", "M", "F2 0F 00 /6", "only64 alias LKGS access=r writes=gs"],
    ],
  }),
};
