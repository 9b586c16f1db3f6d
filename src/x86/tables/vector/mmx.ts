import { allFlagged, type Extension } from "../row.js";
import { each, family } from "./family.js";
import { onMmx } from "./legacy-forms.js";
import { lowUnpacks, mmxIntegers, shifts } from "./opcodes.js";

export const mmx: Extension = {
  title: "MMX",
  feature: "MMX",
  table: () => ({
    emms: [["", "ZO", "NP 0F 77"]],
    movd: [
      ["mm, r/m32", "RM", "NP 0F 6E /r", "default"],
      ["r/m32, mm", "MR", "NP 0F 7E /r", "default"],
      ["mm, r/m64", "RM", "NP REX.W 0F 6E /r", "alias"],
      ["r/m64, mm", "MR", "NP REX.W 0F 7E /r", "alias"],
    ],
    movq: [
      ["mm, mm/m64", "RM", "NP 0F 6F /r"],
      ["mm/m64, mm", "MR", "NP 0F 7F /r"],
      ["mm, r/m64", "RM", "NP REX.W 0F 6E /r"],
      ["r/m64, mm", "MR", "NP REX.W 0F 7E /r"],
    ],
    ...each(mmxIntegers(), onMmx),
    ...each(lowUnpacks(), (opcode) => [["mm, mm/m32/m64", "RM", `NP ${opcode} /r`]]),
    ...family(shifts(), ({ byOperand, byImmediate }) => ({
      "*": [...onMmx(`0F ${byOperand}`), ["mm, imm8", "MI", `NP 0F ${byImmediate} ib`]],
    })),
  }),
};

/** Later processors gave these opcodes to SSE. */
export const cyrixMmx: Extension = {
  title: "Cyrix extended MMX",
  feature: "CYRIX",
  table: () =>
    allFlagged("no64", {
      ...each(
        { paveb: "0F 50", paddsiw: "0F 51", pmagw: "0F 52", psubsiw: "0F 55", pmulhrwc: "0F 59", pmulhriw: "0F 5D" },
        onMmx,
      ),
      ...each({ pdistib: "54", pmvzb: "58", pmvnzb: "5A", pmvlzb: "5B", pmvgezb: "5C", pmachriw: "5E" }, (opcode) => [
        ["mm, m64", "RM", `NP 0F ${opcode} /r`],
      ]),
    }),
};
