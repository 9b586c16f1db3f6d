import { type Extension, flagged } from "../row.js";
import { each, PS, SS } from "./family.js";
import { floatingPoint, onMmx, onXmm } from "./legacy-forms.js";
import { sseIntegers } from "./opcodes.js";

export const sse: Extension = {
  title: "SSE",
  feature: "SSE",
  table: () => ({
    ...floatingPoint(PS, SS),
    cvtpi2ps: [["xmm, mm/m64", "RM", "NP 0F 2A /r", "access=p"]],
    cvtps2pi: [["mm, xmm/m64", "RM", "NP 0F 2D /r"]],
    cvttps2pi: [["mm, xmm/m64", "RM", "NP 0F 2C /r"]],
    ldmxcsr: [["m32", "M", "NP 0F AE /2"]],
    stmxcsr: [["m32", "M", "NP 0F AE /3", "access=w"]],
    movhlps: [["xmm, xmm", "RM", "NP 0F 12 /r", "access=p"]],
    movlhps: [["xmm, xmm", "RM", "NP 0F 16 /r", "access=p"]],
    rcpps: flagged("access=w", onXmm("NP 0F 53")),
    rcpss: flagged("access=p", onXmm("F3 0F 53", 32)),
    rsqrtps: flagged("access=w", onXmm("NP 0F 52")),
    rsqrtss: flagged("access=p", onXmm("F3 0F 52", 32)),

    ...each(sseIntegers(), onMmx),
    maskmovq: [["mm, mm", "RM", "NP 0F F7 /r", "access=r reads=rdi memory=w?"]],
    movntq: [["m64, mm", "MR", "NP 0F E7 /r"]],
    pextrw: [["r32/r64, mm, imm8", "RMI", "NP 0F C5 /r ib"]],
    pinsrw: [["mm, r32/r16/r64/m16, imm8", "RMI", "NP 0F C4 /r ib", "access=p"]],
    pmovmskb: [["r32/r64, mm", "RM", "NP 0F D7 /r"]],
    pshufw: [["mm, mm/m64, imm8", "RMI", "NP 0F 70 /r ib", "access=w"]],
  }),
};
