// AVX10.2. AVX10.1 has no instructions of its own: it names a set of AVX-512's subsets.
import { type Extension, merge, type Table } from "../row.js";
import { byteDotProducts, wordDotProducts } from "./avx-late.js";
import {
  accumulating,
  binary,
  classify,
  compare,
  compareIntoFlags,
  narrow,
  scalar,
  ternary,
  toInteger,
  unary,
  widen,
} from "./evex-forms.js";
import { B16, B32, B64, BYTE, DWORD, each, family, QWORD, SD, SH, SS, WORD, withImmediate } from "./family.js";
import { fused } from "./fma.js";
import { extremes, roundedArithmetic } from "./opcodes.js";

/** These raise no exceptions and always round to nearest, so none takes `{er}` or `{sae}`. */
const bfloat16 = (): Table =>
  family([{ name: "bf16" }], () => ({
    ...each({ ...roundedArithmetic(), ...extremes() }, (opcode) => binary(`L.66.MAP5.W0 ${opcode}`, B16), "v"),
    ...fused("bf16", (opcode) => ternary(`L.NP.MAP6.W0 ${opcode}`, B16), { uniform: true }),
    vcmpbf16: withImmediate(compare("L.F2.0F3A.W0 C2", B16)),
    vcomisbf16: [["xmm, xmm/m16", "RM", "EVEX.LIG.66.MAP5.W0 2F /r", "access=r"]],
    vfpclassbf16: classify("L.F2.0F3A.W0 66", `vmm/mF${B16}`),
    vgetexpbf16: unary("L.NP.MAP6.W0 42", B16),
    vgetmantbf16: withImmediate(unary("L.F2.0F3A.W0 26", B16)),
    vrcpbf16: unary("L.NP.MAP6.W0 4C", B16),
    vreducebf16: withImmediate(unary("L.F2.0F3A.W0 56", B16)),
    vrndscalebf16: withImmediate(unary("L.F2.0F3A.W0 08", B16)),
    vrsqrtbf16: unary("L.NP.MAP6.W0 4E", B16),
    vscalefbf16: binary("L.NP.MAP6.W0 2C", B16),
    vsqrtbf16: unary("L.66.MAP5.W0 51", B16),
  }));

const comparisons = (): Table => ({
  ...family([SH, SS, SD], ({ prefix, w, bits }) => ({
    "vcomx*": compareIntoFlags(`LIG.${prefix}.${bits === 16 ? "MAP5" : "0F"}.${w} 2F`, bits),
    "vucomx*": compareIntoFlags(`LIG.${prefix}.${bits === 16 ? "MAP5" : "0F"}.${w} 2E`, bits),
  })),
  vminmaxbf16: withImmediate(binary("L.F2.0F3A.W0 52", B16)),
  vminmaxph: withImmediate(binary("L.NP.0F3A.W0 52", `${B16}{sae}`)),
  vminmaxps: withImmediate(binary("L.66.0F3A.W0 52", `${B32}{sae}`)),
  vminmaxpd: withImmediate(binary("L.66.0F3A.W1 52", `${B64}{sae}`)),
  vminmaxsh: withImmediate(scalar("LIG.NP.0F3A.W0 53", 16, "{sae}")),
  vminmaxss: withImmediate(scalar("LIG.66.0F3A.W0 53", 32, "{sae}")),
  vminmaxsd: withImmediate(scalar("LIG.66.0F3A.W1 53", 64, "{sae}")),
});

const smallFloatConversions = (): Table => ({
  ...family(
    [
      { name: "bf8", opcode: "0F38.W0 74" },
      { name: "bf8s", opcode: "MAP5.W0 74" },
      { name: "hf8", opcode: "MAP5.W0 18" },
      { name: "hf8s", opcode: "MAP5.W0 1B" },
    ],
    ({ opcode }) => ({
      "vcvtph2*": narrow(2, `L.F3.${opcode}`, B16),
      "vcvt2ph2*": binary(`L.F2.${opcode}`, B16),
      "vcvtbiasph2*": [[`hmm{k}{z}, vmm, vmm/mF${B16}`, "RVM", `EVEX.L.NP.${opcode} /r`]],
    }),
  ),
  vcvthf82ph: widen(2, "L.F2.MAP5.W0 1E"),
  vcvt2ps2phx: binary("L.66.0F38.W0 67", `${B32}{er}`),
});

const saturatingConversions = (): Table => ({
  ...family(
    [
      { name: "bf16", prefix: "F2", rounded: B16, truncated: B16 },
      { name: "ph", prefix: "NP", rounded: `${B16}{er}`, truncated: `${B16}{sae}` },
      { name: "ps", prefix: "66", rounded: `${B32}{er}`, truncated: `${B32}{sae}` },
    ],
    ({ prefix, rounded, truncated }) => ({
      "vcvt*2ibs": unary(`L.${prefix}.MAP5.W0 69`, rounded),
      "vcvt*2iubs": unary(`L.${prefix}.MAP5.W0 6B`, rounded),
      "vcvtt*2ibs": unary(`L.${prefix}.MAP5.W0 68`, truncated),
      "vcvtt*2iubs": unary(`L.${prefix}.MAP5.W0 6A`, truncated),
    }),
  ),
  vcvttpd2dqs: narrow(2, "L.NP.MAP5.W1 6D", `${B64}{sae}`),
  vcvttpd2udqs: narrow(2, "L.NP.MAP5.W1 6C", `${B64}{sae}`),
  vcvttpd2qqs: unary("L.66.MAP5.W1 6D", `${B64}{sae}`),
  vcvttpd2uqqs: unary("L.66.MAP5.W1 6C", `${B64}{sae}`),
  vcvttps2dqs: unary("L.NP.MAP5.W0 6D", `${B32}{sae}`),
  vcvttps2udqs: unary("L.NP.MAP5.W0 6C", `${B32}{sae}`),
  vcvttps2qqs: widen(2, "L.66.MAP5.W0 6D", `${B32}{sae}`),
  vcvttps2uqqs: widen(2, "L.66.MAP5.W0 6C", `${B32}{sae}`),
  ...family([SS, SD], ({ prefix, bits }) => ({
    "vcvtt*2sis": toInteger(`LIG.${prefix}.MAP5 6D`, bits, "{sae}"),
    "vcvtt*2usis": toInteger(`LIG.${prefix}.MAP5 6C`, bits, "{sae}"),
  })),
});

const media = (): Table => ({
  ...each({ ...byteDotProducts(), ...wordDotProducts() }, (opcode) => accumulating(opcode, B32)),
  vdpphps: ternary("L.NP.0F38.W0 52", B32),
  vmpsadbw: withImmediate(binary("L.F3.0F3A.W0 42")),
});

const moves = (): Table => ({
  vmovd: [["xmm, xmm/m32", "RM", "EVEX.128.F3.0F.W0 7E /r"]],
  vmovw: [["xmm, xmm/m16", "RM", "EVEX.128.F3.MAP5.W0 6E /r"]],
  ...family([BYTE, WORD, DWORD, QWORD], ({ w, bits }) => ({
    "vmovrs*": [["vmm{k}{z}, mF", "RM", `EVEX.L.${bits < 32 ? "F2" : "F3"}.MAP5.${w} 6F /r`, "AVX10.2 MOVRS only64"]],
  })),
});

export const avx10: Extension = {
  title: "AVX10.2",
  feature: "AVX10.2",
  table: () => merge(bfloat16(), comparisons(), smallFloatConversions(), saturatingConversions(), media(), moves()),
};
