import { type Extension, flagged, merge, type Table } from "../row.js";
import { each, family, PD, SD, withImmediate } from "./family.js";
import { floatingPoint, onXmm, xmmIntegers, xmmMove } from "./legacy-forms.js";
import { lowUnpacks, mmxIntegers, quadwordUnpacks, shifts, sse2Integers, sseIntegers } from "./opcodes.js";

const conversions = (): Table => ({
  cvtdq2pd: onXmm("F3 0F E6", 64),
  cvtdq2ps: onXmm("NP 0F 5B"),
  cvtpd2dq: onXmm("F2 0F E6"),
  cvtpd2pi: [["mm, xmm/m128", "RM", "66 0F 2D /r"]],
  cvtpd2ps: onXmm("66 0F 5A"),
  cvtpi2pd: [["xmm, mm/m64", "RM", "66 0F 2A /r"]],
  cvtps2dq: onXmm("66 0F 5B"),
  cvtps2pd: onXmm("NP 0F 5A", 64),
  cvtsd2ss: flagged("access=p", onXmm("F2 0F 5A", 64)),
  cvtss2sd: flagged("access=p", onXmm("F3 0F 5A", 32)),
  cvttpd2dq: onXmm("66 0F E6"),
  cvttpd2pi: [["mm, xmm/m128", "RM", "66 0F 2C /r"]],
  cvttps2dq: onXmm("F3 0F 5B"),
});

const moves = (): Table => ({
  maskmovdqu: [["xmm, xmm", "RM", "66 0F F7 /r", "access=r reads=rdi memory=w?"]],
  movd: [
    ["xmm, r/m32", "RM", "66 0F 6E /r", "default"],
    ["r/m32, xmm", "MR", "66 0F 7E /r", "default"],
    ["xmm, r/m64", "RM", "66 REX.W 0F 6E /r", "gnu alias"],
    ["r/m64, xmm", "MR", "66 REX.W 0F 7E /r", "gnu alias"],
  ],
  movq: [
    ["xmm, xmm/m64", "RM", "F3 0F 7E /r"],
    ["xmm/m64, xmm", "MR", "66 0F D6 /r"],
    ["xmm, r/m64", "RM", "66 REX.W 0F 6E /r"],
    ["r/m64, xmm", "MR", "66 REX.W 0F 7E /r"],
  ],
  movdq2q: [["mm, xmm", "RM", "F2 0F D6 /r"]],
  movq2dq: [["xmm, mm", "RM", "F3 0F D6 /r"]],
  movdqa: xmmMove("66", "6F", "7F"),
  movdqu: xmmMove("F3", "6F", "7F"),
  movntdq: [["m128, xmm", "MR", "66 0F E7 /r"]],
  movnti: [["mY, rY", "MR", "NP 0F C3 /r"]],
  pextrw: [["r32/r64, xmm, imm8", "RMI", "66 0F C5 /r ib"]],
  pinsrw: [["xmm, r32/r16/r64/m16, imm8", "RMI", "66 0F C4 /r ib", "access=p"]],
  pmovmskb: [["r32/r64, xmm", "RM", "66 0F D7 /r"]],
});

const integers = (): Table => ({
  ...xmmIntegers({ ...mmxIntegers(), ...lowUnpacks(), ...sseIntegers(), ...sse2Integers(), ...quadwordUnpacks() }),
  ...family(shifts(), ({ byOperand, byImmediate }) => ({
    "*": [...onXmm(`66 0F ${byOperand}`), ["xmm, imm8", "MI", `66 0F ${byImmediate} ib`]],
  })),
  pslldq: [["xmm, imm8", "MI", "66 0F 73 /7 ib"]],
  psrldq: [["xmm, imm8", "MI", "66 0F 73 /3 ib"]],
  pshufd: flagged("access=w", withImmediate(onXmm("66 0F 70"))),
  pshufhw: flagged("access=w", withImmediate(onXmm("F3 0F 70"))),
  pshuflw: flagged("access=w", withImmediate(onXmm("F2 0F 70"))),
});

/** These take `oword` too, because NASM 2.16 requires that keyword on some of them. */
const mmxQuadwords = (): Table => each(sse2Integers(), (opcode) => [["mm, mm/m64/m128", "RM", `NP ${opcode} /r`]]);

export const sse2: Extension = {
  title: "SSE2",
  feature: "SSE2",
  table: () => merge(floatingPoint(PD, SD), conversions(), moves(), integers(), mmxQuadwords()),
};
