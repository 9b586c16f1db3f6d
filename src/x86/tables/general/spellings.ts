import { type Extension, merge, type Row } from "../row.js";
import { byDigit, SHIFTS } from "./families.js";

/** The count is in `cl`, so any register that holds `cl` may name it. */
const wideCount = (digit: number): Row[] => [
  ["r/m8, cx|ecx|rcx", "M", `D2 /${digit}`],
  ["r/mV, cx|ecx|rcx", "M", `D3 /${digit}`],
];

const SHIFT_PREFIXES: Readonly<Record<string, string>> = { shl: "66", sal: "66", shr: "F2", sar: "F3" };

/** BMI2's shifts read only the low bits of the count, so its register may have any size. */
const flaglessShift = (name: string, flags: string): Row[] => [
  ["rY, r/mY*, r8/r16/r32/r64", "RMV", `VEX.LZ.${SHIFT_PREFIXES[name]}.0F38 F7 /r`, `BMI2 ${flags}`],
];

/** NASM accepts these spellings, though a disassembler shows their bytes as another instruction. */
export const spellings: Extension = {
  title: "Other spellings",
  feature: "8086 nasm alias",
  table: () =>
    merge(
      byDigit(SHIFTS, wideCount),
      ...Object.keys(SHIFT_PREFIXES).map((name) => ({
        [name]: flaglessShift(name, "optimized needs-nf"),
        [`${name}x`]: flaglessShift(name, "keeps-flags"),
      })),
      {
        ror: [["rY, r/mY, imm8", "RMI", "VEX.LZ.F2.0F3A F0 /r ib", "BMI2 optimized needs-nf"]],
        // The checksum is zero-extended, so the destination may have either size.
        crc32: [["r64|r64|r32, r/m16|r/m32|r/m64", "RM", "o16|o32|o64 F2 0F 38 F1 /r", "SSE4.2"]],
        // The low half of a product is the same with and without a sign.
        mul: [
          ["rV, r/mV", "RM", "0F AF /r", "386"],
          ["rV, r/mV*, immS8", "RMI", "6B /r ib", "186 access=w"],
          ["rV, r/mV*, immZ", "RMI", "69 /r iz", "186 access=w"],
        ],
      },
    ),
};
