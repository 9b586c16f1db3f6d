// The cryptographic extensions. Each is small, so each has its SSE, VEX and EVEX rows side by side.
import { type Extension, flagged, type Row } from "../row.js";
import { binary as evexBinary, unmasked } from "./evex-forms.js";
import { B64, each, family, withFixedImmediate, withImmediate } from "./family.js";
import { onXmm } from "./legacy-forms.js";
import { binary, ternary, unary } from "./vex-forms.js";

/** An operation on each 128-bit lane, whose wider forms came with a feature of their own. */
const onLanes = (opcode: string, narrowFeature: string, wideFeature: string): Row[] => [
  ...flagged(`${narrowFeature} AVX`, binary(`128.${opcode}`)),
  ...flagged(`${wideFeature} AVX`, binary(`256.${opcode}`)),
  ...flagged(`${wideFeature} AVX512F`, unmasked(`L.${opcode}`)),
];

export const aes: Extension = {
  title: "AES and VAES",
  feature: "AES",
  table: () => {
    const rounds = { aesenc: "DC", aesenclast: "DD", aesdec: "DE", aesdeclast: "DF" };
    return {
      ...each(rounds, (opcode) => onXmm(`66 0F 38 ${opcode}`)),
      aesimc: flagged("access=w", onXmm("66 0F 38 DB")),
      aeskeygenassist: flagged("access=w", withImmediate(onXmm("66 0F 3A DF"))),
      ...each(rounds, (opcode) => onLanes(`66.0F38.WIG ${opcode}`, "AES", "VAES"), "v"),
      vaesimc: flagged("AES AVX", unary("128.66.0F38.WIG DB")),
      vaeskeygenassist: flagged("AES AVX", withImmediate(unary("128.66.0F3A.WIG DF"))),
    };
  },
};

export const carrylessMultiplication: Extension = {
  title: "Carry-less multiplication",
  feature: "PCLMULQDQ",
  table: () => {
    const legacy = onXmm("66 0F 3A 44");
    const wide = onLanes("66.0F3A.WIG 44", "PCLMULQDQ", "VPCLMULQDQ");
    const halves = [
      { name: "lqlq", selector: 0x00 },
      { name: "hqlq", selector: 0x01 },
      { name: "lqhq", selector: 0x10 },
      { name: "hqhq", selector: 0x11 },
    ];
    return {
      pclmulqdq: withImmediate(legacy),
      vpclmulqdq: withImmediate(wide),
      ...family(halves, ({ selector }) => ({
        "pclmul*dq": withFixedImmediate(selector, legacy),
        "vpclmul*dq": withFixedImmediate(selector, wide),
      })),
    };
  },
};

export const sha: Extension = {
  title: "SHA and SHA512",
  feature: "SHA",
  table: () => ({
    sha1msg1: onXmm("NP 0F 38 C9"),
    sha1msg2: onXmm("NP 0F 38 CA"),
    sha1nexte: onXmm("NP 0F 38 C8"),
    sha1rnds4: withImmediate(onXmm("NP 0F 3A CC")),
    sha256msg1: onXmm("NP 0F 38 CC"),
    sha256msg2: onXmm("NP 0F 38 CD"),
    sha256rnds2: [["xmm, xmm/m128, <xmm0>", "RM", "NP 0F 38 CB /r"]],
    vsha512msg1: [["ymm, xmm", "RM", "VEX.256.F2.0F38.W0 CC /r", "SHA512 AVX access=rw"]],
    vsha512msg2: [["ymm, ymm", "RM", "VEX.256.F2.0F38.W0 CD /r", "SHA512 AVX access=rw"]],
    vsha512rnds2: [["ymm, ymm, xmm", "RVM", "VEX.256.F2.0F38.W0 CB /r", "SHA512 AVX access=rw"]],
  }),
};

export const sm3: Extension = {
  title: "SM3",
  feature: "SM3 AVX",
  table: () => ({
    vsm3msg1: ternary("128.NP.0F38.W0 DA"),
    vsm3msg2: ternary("128.66.0F38.W0 DA"),
    vsm3rnds2: withImmediate(ternary("128.66.0F3A.W0 DE")),
  }),
};

export const sm4: Extension = {
  title: "SM4",
  feature: "SM4 AVX",
  table: () =>
    each({ vsm4key4: "L.F3.0F38.W0 DA", vsm4rnds4: "L.F2.0F38.W0 DA" }, (opcode) => [
      ...binary(opcode),
      ...flagged("SM4 AVX10.2", unmasked(opcode)),
    ]),
};

const galois = (opcode: string, broadcast = ""): Row[] => [
  ...flagged("GFNI AVX", binary(opcode)),
  ...flagged("GFNI AVX512F", evexBinary(opcode, broadcast)),
];

export const gfni: Extension = {
  title: "Galois fields",
  feature: "GFNI",
  table: () => ({
    gf2p8affineqb: withImmediate(onXmm("66 0F 3A CE")),
    gf2p8affineinvqb: withImmediate(onXmm("66 0F 3A CF")),
    gf2p8mulb: onXmm("66 0F 38 CF"),
    vgf2p8affineqb: withImmediate(galois("L.66.0F3A.W1 CE", B64)),
    vgf2p8affineinvqb: withImmediate(galois("L.66.0F3A.W1 CF", B64)),
    vgf2p8mulb: galois("L.66.0F38.W0 CF"),
  }),
};

/** A 128-bit key's handle is 384 bits, for which there is no size keyword. */
export const keyLocker: Extension = {
  title: "Key Locker",
  feature: "AESKLE",
  table: () => ({
    aesenc128kl: [["xmm, m", "RM", "F3 0F 38 DC /r"]],
    aesdec128kl: [["xmm, m", "RM", "F3 0F 38 DD /r"]],
    aesenc256kl: [["xmm, m512", "RM", "F3 0F 38 DE /r"]],
    aesdec256kl: [["xmm, m512", "RM", "F3 0F 38 DF /r"]],
    aesencwide128kl: [["m", "M", "F3 0F 38 D8 /0", "WIDE-KL updates=xmm0+7"]],
    aesdecwide128kl: [["m", "M", "F3 0F 38 D8 /1", "WIDE-KL updates=xmm0+7"]],
    aesencwide256kl: [["m512", "M", "F3 0F 38 D8 /2", "WIDE-KL updates=xmm0+7"]],
    aesdecwide256kl: [["m512", "M", "F3 0F 38 D8 /3", "WIDE-KL updates=xmm0+7"]],
    encodekey128: [["r32, r32", "RM", "F3 0F 38 FA /r", "access=w updates=xmm0 writes=xmm1,xmm2,xmm4,xmm5,xmm6"]],
    encodekey256: [["r32, r32", "RM", "F3 0F 38 FB /r", "access=w updates=xmm0,xmm1 writes=xmm2,xmm3,xmm4,xmm5,xmm6"]],
    loadiwkey: [["xmm, xmm, <eax>, <xmm0>", "RM", "F3 0F 38 DC /r", "KL access=r"]],
  }),
};
