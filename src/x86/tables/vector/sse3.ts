import { allFlagged, type Extension, merge, type Row } from "../row.js";
import { each, withImmediate } from "./family.js";
import { onMmx, onXmm } from "./legacy-forms.js";
import { absoluteValues, ssse3Integers } from "./opcodes.js";

export const sse3: Extension = {
  title: "SSE3",
  feature: "SSE3",
  table: () => ({
    addsubpd: onXmm("66 0F D0"),
    addsubps: onXmm("F2 0F D0"),
    haddpd: onXmm("66 0F 7C"),
    haddps: onXmm("F2 0F 7C"),
    hsubpd: onXmm("66 0F 7D"),
    hsubps: onXmm("F2 0F 7D"),
    lddqu: [["xmm, m128", "RM", "F2 0F F0 /r", "access=w"]],
    movddup: onXmm("F2 0F 12", 64),
    movshdup: onXmm("F3 0F 16"),
    movsldup: onXmm("F3 0F 12"),
  }),
};

const onXmmAndMmx = (opcode: string): Row[] => [...onXmm(`66 ${opcode}`), ...onMmx(opcode)];

export const ssse3: Extension = {
  title: "SSSE3",
  feature: "SSSE3",
  table: () =>
    merge(each(ssse3Integers(), onXmmAndMmx), allFlagged("access=w", each(absoluteValues(), onXmmAndMmx)), {
      palignr: withImmediate([...onXmm("66 0F 3A 0F"), ...onMmx("0F 3A 0F")]),
    }),
};
