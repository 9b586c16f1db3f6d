import { type Extension, flagged, merge, type Table } from "../row.js";
import {
  accumulating,
  binary,
  classify,
  compare,
  compareIntoFlags,
  fromInteger,
  narrow,
  scalar,
  scalarCompare,
  scalarMove,
  toInteger,
  unary,
  widen,
} from "./evex-forms.js";
import { B16, B32, B64, each, family, PH, SH, withImmediate } from "./family.js";
import { fused } from "./fma.js";
import { extremes, roundedArithmetic } from "./opcodes.js";

const packed = (): Table =>
  family([PH], () => ({
    ...each(roundedArithmetic(), (opcode) => binary(`L.NP.MAP5.W0 ${opcode}`, `${B16}{er}`), "v"),
    ...each(extremes(), (opcode) => binary(`L.NP.MAP5.W0 ${opcode}`, `${B16}{sae}`), "v"),
    vcmpph: withImmediate(compare("L.NP.0F3A.W0 C2", `${B16}{sae}`)),
    vfpclassph: classify("L.NP.0F3A.W0 66", `vmm/mF${B16}`),
    vgetexpph: unary("L.66.MAP6.W0 42", `${B16}{sae}`),
    vgetmantph: withImmediate(unary("L.NP.0F3A.W0 26", `${B16}{sae}`)),
    vrcpph: unary("L.66.MAP6.W0 4C", B16),
    vreduceph: withImmediate(unary("L.NP.0F3A.W0 56", `${B16}{sae}`)),
    vrndscaleph: withImmediate(unary("L.NP.0F3A.W0 08", `${B16}{sae}`)),
    vrsqrtph: unary("L.66.MAP6.W0 4E", B16),
    vscalefph: binary("L.66.MAP6.W0 2C", `${B16}{er}`),
    vsqrtph: unary("L.NP.MAP5.W0 51", `${B16}{er}`),
  }));

const scalars = (): Table =>
  family([SH], () => ({
    ...each(roundedArithmetic(), (opcode) => scalar(`LIG.F3.MAP5.W0 ${opcode}`, 16, "{er}"), "v"),
    ...each(extremes(), (opcode) => scalar(`LIG.F3.MAP5.W0 ${opcode}`, 16, "{sae}"), "v"),
    vcmpsh: withImmediate(scalarCompare("LIG.F3.0F3A.W0 C2", 16)),
    vcomish: compareIntoFlags("LIG.NP.MAP5.W0 2F", 16),
    vucomish: compareIntoFlags("LIG.NP.MAP5.W0 2E", 16),
    vfpclasssh: classify("LIG.NP.0F3A.W0 67", "xmm/m16"),
    vgetexpsh: scalar("LIG.66.MAP6.W0 43", 16, "{sae}"),
    vgetmantsh: withImmediate(scalar("LIG.NP.0F3A.W0 27", 16, "{sae}")),
    vmovsh: scalarMove("LIG.F3.MAP5.W0", 16),
    vmovw: [
      ["xmm, r32/r16/m16", "RM", "EVEX.128.66.MAP5.WIG 6E /r"],
      ["r32/r16/m16, xmm", "MR", "EVEX.128.66.MAP5.WIG 7E /r"],
    ],
    vrcpsh: scalar("LIG.66.MAP6.W0 4D", 16),
    vreducesh: withImmediate(scalar("LIG.NP.0F3A.W0 57", 16, "{sae}")),
    vrndscalesh: withImmediate(scalar("LIG.NP.0F3A.W0 0A", 16, "{sae}")),
    vrsqrtsh: scalar("LIG.66.MAP6.W0 4F", 16),
    vscalefsh: scalar("LIG.66.MAP6.W0 2D", 16, "{er}"),
    vsqrtsh: scalar("LIG.F3.MAP5.W0 51", 16, "{er}"),
  }));

/** NASM lets a source leave out the second operand of these, which it does not for single and double precision. */
const fusedHalves = (): Table => ({
  ...fused("ph", (opcode) => accumulating(`L.66.MAP6.W0 ${opcode}`, `${B16}{er}`)),
  ...fused("sh", (opcode) => flagged("access=rw", scalar(`LIG.66.MAP6.W0 ${opcode}`, 16, "{er}"))),
});

/** A complex number is two halves, so the element is 32 bits. The `c` after `vf` conjugates. */
const complex = (): Table =>
  family(
    [
      { name: "vf", prefix: "F3" },
      { name: "vfc", prefix: "F2" },
    ],
    ({ prefix }) => ({
      "*maddcph": flagged("distinct-destination access=rw", binary(`L.${prefix}.MAP6.W0 56`, `${B32}{er}`)),
      "*maddcsh": flagged("distinct-destination access=rw", scalar(`LIG.${prefix}.MAP6.W0 57`, 32, "{er}")),
      "*mulcph": flagged("distinct-destination", binary(`L.${prefix}.MAP6.W0 D6`, `${B32}{er}`)),
      "*mulcsh": flagged("distinct-destination", scalar(`LIG.${prefix}.MAP6.W0 D7`, 32, "{er}")),
    }),
  );

const packedConversions = (): Table => ({
  vcvtph2pd: widen(4, "L.NP.MAP5.W0 5A", `${B16}{sae}`),
  vcvtph2psx: widen(2, "L.66.MAP6.W0 13", `${B16}{sae}`),
  vcvtpd2ph: narrow(4, "L.66.MAP5.W1 5A", `${B64}{er}`),
  vcvtps2phx: narrow(2, "L.66.MAP5.W0 1D", `${B32}{er}`),

  vcvtph2w: unary("L.66.MAP5.W0 7D", `${B16}{er}`),
  vcvtph2uw: unary("L.NP.MAP5.W0 7D", `${B16}{er}`),
  vcvtph2dq: widen(2, "L.66.MAP5.W0 5B", `${B16}{er}`),
  vcvtph2udq: widen(2, "L.NP.MAP5.W0 79", `${B16}{er}`),
  vcvtph2qq: widen(4, "L.66.MAP5.W0 7B", `${B16}{er}`),
  vcvtph2uqq: widen(4, "L.66.MAP5.W0 79", `${B16}{er}`),

  vcvttph2w: unary("L.66.MAP5.W0 7C", `${B16}{sae}`),
  vcvttph2uw: unary("L.NP.MAP5.W0 7C", `${B16}{sae}`),
  vcvttph2dq: widen(2, "L.F3.MAP5.W0 5B", `${B16}{sae}`),
  vcvttph2udq: widen(2, "L.NP.MAP5.W0 78", `${B16}{sae}`),
  vcvttph2qq: widen(4, "L.66.MAP5.W0 7A", `${B16}{sae}`),
  vcvttph2uqq: widen(4, "L.66.MAP5.W0 78", `${B16}{sae}`),

  vcvtw2ph: unary("L.F3.MAP5.W0 7D", `${B16}{er}`),
  vcvtuw2ph: unary("L.F2.MAP5.W0 7D", `${B16}{er}`),
  vcvtdq2ph: narrow(2, "L.NP.MAP5.W0 5B", `${B32}{er}`),
  vcvtudq2ph: narrow(2, "L.F2.MAP5.W0 7A", `${B32}{er}`),
  vcvtqq2ph: narrow(4, "L.NP.MAP5.W1 5B", `${B64}{er}`),
  vcvtuqq2ph: narrow(4, "L.F2.MAP5.W1 7A", `${B64}{er}`),
});

const scalarConversions = (): Table => ({
  vcvtsh2sd: scalar("LIG.F3.MAP5.W0 5A", 16, "{sae}"),
  vcvtsh2ss: scalar("LIG.NP.MAP6.W0 13", 16, "{sae}"),
  vcvtsd2sh: scalar("LIG.F2.MAP5.W1 5A", 64, "{er}"),
  vcvtss2sh: scalar("LIG.NP.MAP5.W0 1D", 32, "{er}"),
  vcvtsh2si: toInteger("LIG.F3.MAP5 2D", 16, "{er}"),
  vcvtsh2usi: toInteger("LIG.F3.MAP5 79", 16, "{er}"),
  vcvttsh2si: toInteger("LIG.F3.MAP5 2C", 16, "{sae}"),
  vcvttsh2usi: toInteger("LIG.F3.MAP5 78", 16, "{sae}"),
  vcvtsi2sh: fromInteger("LIG.F3.MAP5", "2A", 16),
  vcvtusi2sh: fromInteger("LIG.F3.MAP5", "7B", 16),
});

export const avx512fp16: Extension = {
  title: "AVX-512 half precision",
  feature: "AVX512FP16",
  table: () => merge(packed(), scalars(), fusedHalves(), complex(), packedConversions(), scalarConversions()),
};
