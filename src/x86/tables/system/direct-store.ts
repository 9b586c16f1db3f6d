import type { Extension, Row } from "../row.js";

/** The register holds the destination's address, so it is as wide as the source's address. */
const store64Bytes = (prefix: string, feature = ""): Row[] => [
  ["r16|r32|r64, m512", "RM", `a16|a32|a64 ${prefix} 0F 38 F8 /r`, `${feature} access=r memory=w`],
];

export const directStore: Extension = {
  title: "MOVDIRI, MOVDIR64B and ENQCMD: direct stores",
  feature: "ENQCMD",
  table: () => ({
    movdiri: [["mY, rY", "MR", "NP 0F 38 F9 /r", "MOVDIRI"]],
    movdir64b: store64Bytes("66", "MOVDIR64B"),
    enqcmd: store64Bytes("F2"),
    enqcmds: store64Bytes("F3"),
  }),
};
