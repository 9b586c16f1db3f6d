import type { Extension, Row } from "../row.js";

/** All share one opcode: the operation is a byte after the operands. */
const operation = (suffix: string, flags = ""): Row[] => [
  ["mm, mm/m64", "RM", `0F 0F /r ${suffix}`, `norex2 ${flags}`.trim()],
];

export const amd3dNow: Extension = {
  title: "3DNow!",
  feature: "3DNOW",
  table: () => ({
    femms: [["", "ZO", "0F 0E"]],
    pavgusb: operation("BF"),
    pf2id: operation("1D", "access=w"),
    pfacc: operation("AE"),
    pfadd: operation("9E"),
    pfcmpeq: operation("B0"),
    pfcmpge: operation("90"),
    pfcmpgt: operation("A0"),
    pfmax: operation("A4"),
    pfmin: operation("94"),
    pfmul: operation("B4"),
    pfrcp: operation("96", "access=w"),
    pfrcpit1: operation("A6"),
    pfrcpit2: operation("B6"),
    pfrsqit1: operation("A7"),
    pfrsqrt: operation("97", "access=w"),
    pfsub: operation("9A"),
    pfsubr: operation("AA"),
    pi2fd: operation("0D", "access=w"),
    // AMD and Cyrix each had a `pmulhrw`, so NASM adds the vendor's initial.
    pmulhrwa: operation("B7"),
    pmulhrw: operation("B7", "gnu"),

    pf2iw: operation("1C", "3DNOWEXT access=w"),
    pfnacc: operation("8A", "3DNOWEXT"),
    pfpnacc: operation("8E", "3DNOWEXT"),
    pi2fw: operation("0C", "3DNOWEXT access=w"),
    pswapd: operation("BB", "3DNOWEXT access=w"),

    pfrcpv: operation("86", "3DNOW CYRIX no64 access=w"),
    pfrsqrtv: operation("87", "3DNOW CYRIX no64 access=w"),
  }),
};
