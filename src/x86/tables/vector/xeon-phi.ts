// The subsets of AVX-512 that only Xeon Phi processors had.
import type { Extension, Row } from "../row.js";
import { scalar, unary } from "./evex-forms.js";
import { family, PD, PS, SD, SS } from "./family.js";

export const avx512er: Extension = {
  title: "AVX-512 exponentials and reciprocals",
  feature: "AVX512ER",
  table: () => ({
    ...family([PS, PD], ({ w, broadcast }) => ({
      "vexp2*": unary(`512.66.0F38.${w} C8`, `${broadcast}{sae}`),
      "vrcp28*": unary(`512.66.0F38.${w} CA`, `${broadcast}{sae}`),
      "vrsqrt28*": unary(`512.66.0F38.${w} CC`, `${broadcast}{sae}`),
    })),
    ...family([SS, SD], ({ w, bits }) => ({
      "vrcp28*": scalar(`LIG.66.0F38.${w} CB`, bits, "{sae}"),
      "vrsqrt28*": scalar(`LIG.66.0F38.${w} CD`, bits, "{sae}"),
    })),
  }),
};

export const avx512pf: Extension = {
  title: "AVX-512 prefetches",
  feature: "AVX512PF access=-",
  table: () =>
    family(
      [
        { name: "vgatherpf0", digit: 1 },
        { name: "vgatherpf1", digit: 2 },
        { name: "vscatterpf0", digit: 5 },
        { name: "vscatterpf1", digit: 6 },
      ],
      ({ digit }) => ({
        "*dps": [["vm32z{k}", "M", `EVEX.512.66.0F38.W0 C6 /${digit}`]],
        "*dpd": [["vm32y{k}", "M", `EVEX.512.66.0F38.W1 C6 /${digit}`]],
        "*qps": [["vm64z{k}", "M", `EVEX.512.66.0F38.W0 C7 /${digit}`]],
        "*qpd": [["vm64z{k}", "M", `EVEX.512.66.0F38.W1 C7 /${digit}`]],
      }),
    ),
};

const packed = (opcode: string): Row[] => [
  ["zmm{k}{z}, zmm+3, m128", "RVM", `EVEX.512.F2.0F38.W0 ${opcode} /r`, "access=rw"],
];

export const avx5124fmaps: Extension = {
  title: "AVX-512 four-fold multiply-add",
  feature: "AVX5124FMAPS",
  table: () => ({
    v4fmaddps: packed("9A"),
    v4fnmaddps: packed("AA"),
    v4fmaddss: [["xmm{k}{z}, xmm+3, m128", "RVM", "EVEX.LIG.F2.0F38.W0 9B /r", "access=rw"]],
    v4fnmaddss: [["xmm{k}{z}, xmm+3, m128", "RVM", "EVEX.LIG.F2.0F38.W0 AB /r", "access=rw"]],
  }),
};

export const avx5124vnniw: Extension = {
  title: "AVX-512 four-fold dot products",
  feature: "AVX5124VNNIW",
  table: () => ({ vp4dpwssd: packed("52"), vp4dpwssds: packed("53") }),
};
