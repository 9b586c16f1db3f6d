import type { Extension } from "../row.js";

export const movrs: Extension = {
  title: "MOVRS: read-shared loads",
  feature: "MOVRS",
  table: () => ({
    movrs: [
      ["r8, m8", "RM", "0F 38 8A /r", "only64"],
      ["rV, mV", "RM", "0F 38 8B /r", "only64"],
    ],
    prefetchrst2: [["m8", "M", "0F 18 /4", "access=-"]],
  }),
};
