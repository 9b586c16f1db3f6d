import { type Extension, flagged, type Row } from "../row.js";
import { family, withImmediate } from "./family.js";
import { intoWholeRegister, onXmm, xmmIntegers } from "./legacy-forms.js";
import { sse41Integers, sse42Integers, stringComparisons, widenings } from "./opcodes.js";

const controlled = (opcode: string, memoryBits = 128): Row[] => withImmediate(onXmm(`66 0F 3A ${opcode}`, memoryBits));

const variableBlend = (opcode: string): Row[] => [["xmm, xmm/m128, <xmm0>", "RM", `66 0F 38 ${opcode} /r`]];

export const sse41: Extension = {
  title: "SSE4.1",
  feature: "SSE4.1",
  table: () => ({
    ...xmmIntegers(sse41Integers()),
    ...family(widenings(), ({ digit, ratio }) => ({
      "pmovsx*": onXmm(`66 0F 38 2${digit}`, 128 / ratio),
      "pmovzx*": onXmm(`66 0F 38 3${digit}`, 128 / ratio),
    })),
    blendps: controlled("0C"),
    blendpd: controlled("0D"),
    pblendw: controlled("0E"),
    blendvps: variableBlend("14"),
    blendvpd: variableBlend("15"),
    pblendvb: variableBlend("10"),
    dpps: controlled("40"),
    dppd: controlled("41"),
    mpsadbw: controlled("42"),
    roundps: flagged("access=w", controlled("08")),
    roundpd: flagged("access=w", controlled("09")),
    roundss: flagged("access=p", controlled("0A", 32)),
    roundsd: flagged("access=p", controlled("0B", 64)),
    movntdqa: [["xmm, m128", "RM", "66 0F 38 2A /r"]],
    phminposuw: flagged("access=w", onXmm("66 0F 38 41")),
    ptest: flagged("access=r", onXmm("66 0F 38 17")),

    extractps: [
      ["r/m32, xmm, imm8", "MRI", "66 0F 3A 17 /r ib"],
      ...intoWholeRegister("r64, xmm, imm8", "MRI", "66", "0F 3A 17 /r ib"),
    ],
    pextrb: [["r32/r64/m8, xmm, imm8", "MRI", "66 0F 3A 14 /r ib"]],
    pextrw: [["r32/r64/m16, xmm, imm8", "MRI", "66 0F 3A 15 /r ib"]],
    pextrd: [["r/m32, xmm, imm8", "MRI", "66 0F 3A 16 /r ib"]],
    pextrq: [["r/m64, xmm, imm8", "MRI", "66 REX.W 0F 3A 16 /r ib"]],
    insertps: controlled("21", 32),
    pinsrb: [["xmm, r32/r8/r64/m8, imm8", "RMI", "66 0F 3A 20 /r ib", "access=p"]],
    pinsrd: [["xmm, r/m32, imm8", "RMI", "66 0F 3A 22 /r ib", "access=p"]],
    pinsrq: [["xmm, r/m64, imm8", "RMI", "66 REX.W 0F 3A 22 /r ib", "access=p"]],
  }),
};

export const sse42: Extension = {
  title: "SSE4.2",
  feature: "SSE4.2",
  table: () => ({ ...xmmIntegers(sse42Integers()), ...stringComparisons("", controlled) }),
};

export const sse4a: Extension = {
  title: "SSE4a",
  feature: "SSE4A",
  table: () => ({
    extrq: [
      ["xmm, imm8, imm8", "MII", "66 0F 78 /0 ib ib"],
      ["xmm, xmm", "RM", "66 0F 79 /r"],
    ],
    insertq: [
      ["xmm, xmm, imm8, imm8", "RMII", "F2 0F 78 /r ib ib"],
      ["xmm, xmm", "RM", "F2 0F 79 /r"],
    ],
    movntsd: [["m64, xmm", "MR", "F2 0F 2B /r"]],
    movntss: [["m32, xmm", "MR", "F3 0F 2B /r"]],
  }),
};
