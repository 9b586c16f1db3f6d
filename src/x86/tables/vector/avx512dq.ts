import { type Extension, merge, type Table } from "../row.js";
import {
  binary,
  broadcastFrom,
  classify,
  extract,
  insert,
  maskToVector,
  narrow,
  scalar,
  unary,
  vectorToMask,
  widen,
} from "./evex-forms.js";
import { B32, B64, DWORD, each, family, PD, PS, QWORD, SD, SS, withImmediate } from "./family.js";
import { floatLogic } from "./opcodes.js";

const floats = (): Table => ({
  ...family([PS, PD], ({ prefix, w, broadcast }) => ({
    ...each(floatLogic(), (opcode) => binary(`L.${prefix}.0F.${w} ${opcode}`, broadcast), "v"),
    "vfpclass*": classify(`L.66.0F3A.${w} 66`, `vmm/mF${broadcast}`),
    "vrange*": withImmediate(binary(`L.66.0F3A.${w} 50`, `${broadcast}{sae}`)),
    "vreduce*": withImmediate(unary(`L.66.0F3A.${w} 56`, `${broadcast}{sae}`)),
  })),
  ...family([SS, SD], ({ w, bits }) => ({
    "vfpclass*": classify(`LIG.66.0F3A.${w} 67`, `xmm/m${bits}`),
    "vrange*": withImmediate(scalar(`LIG.66.0F3A.${w} 51`, bits, "{sae}")),
    "vreduce*": withImmediate(scalar(`LIG.66.0F3A.${w} 57`, bits, "{sae}")),
  })),
});

const conversions = (): Table => ({
  vcvtpd2qq: unary("L.66.0F.W1 7B", `${B64}{er}`),
  vcvtpd2uqq: unary("L.66.0F.W1 79", `${B64}{er}`),
  vcvtps2qq: widen(2, "L.66.0F.W0 7B", `${B32}{er}`),
  vcvtps2uqq: widen(2, "L.66.0F.W0 79", `${B32}{er}`),
  vcvtqq2pd: unary("L.F3.0F.W1 E6", `${B64}{er}`),
  vcvtqq2ps: narrow(2, "L.NP.0F.W1 5B", `${B64}{er}`),
  vcvttpd2qq: unary("L.66.0F.W1 7A", `${B64}{sae}`),
  vcvttpd2uqq: unary("L.66.0F.W1 78", `${B64}{sae}`),
  vcvttps2qq: widen(2, "L.66.0F.W0 7A", `${B32}{sae}`),
  vcvttps2uqq: widen(2, "L.66.0F.W0 78", `${B32}{sae}`),
  vcvtuqq2pd: unary("L.F3.0F.W1 7A", `${B64}{er}`),
  vcvtuqq2ps: narrow(2, "L.F2.0F.W1 7A", `${B64}{er}`),
});

const integers = (): Table => ({
  ...family([DWORD, QWORD], ({ w }) => ({
    "vpmov*2m": vectorToMask(`L.F3.0F38.${w} 39`),
    "vpmovm2*": maskToVector(`L.F3.0F38.${w} 38`),
  })),
  vpextrd: [["r/m32, xmm, imm8", "MRI", "EVEX.128.66.0F3A.W0 16 /r ib"]],
  vpextrq: [["r/m64, xmm, imm8", "MRI", "EVEX.128.66.0F3A.W1 16 /r ib", "only64"]],
  vpinsrd: [["xmm, xmm*, r/m32, imm8", "RVMI", "EVEX.128.66.0F3A.W0 22 /r ib"]],
  vpinsrq: [["xmm, xmm*, r/m64, imm8", "RVMI", "EVEX.128.66.0F3A.W1 22 /r ib", "only64"]],
  vpmullq: binary("L.66.0F38.W1 40", B64),
});

const laneMoves = (): Table => ({
  vbroadcastf32x2: broadcastFrom("xmm/m64", "256|512.66.0F38.W0 19"),
  vbroadcasti32x2: broadcastFrom("xmm/m64", "L.66.0F38.W0 59"),
  ...family([{ name: "f" }, { name: "i" }], (_, integer) => ({
    "vbroadcast*64x2": broadcastFrom("m128", `256|512.66.0F38.W1 ${integer ? "5A" : "1A"}`),
    "vbroadcast*32x8": broadcastFrom("m256", `512.66.0F38.W0 ${integer ? "5B" : "1B"}`),
    "vextract*64x2": extract("xmm/m128", `256|512.66.0F3A.W1 ${integer ? "39" : "19"}`),
    "vextract*32x8": extract("ymm/m256", `512.66.0F3A.W0 ${integer ? "3B" : "1B"}`),
    "vinsert*64x2": insert("xmm/m128", `256|512.66.0F3A.W1 ${integer ? "38" : "18"}`),
    "vinsert*32x8": insert("ymm/m256", `512.66.0F3A.W0 ${integer ? "3A" : "1A"}`),
  })),
});

export const avx512dq: Extension = {
  title: "AVX-512 doublewords and quadwords",
  feature: "AVX512DQ",
  table: () => merge(floats(), conversions(), integers(), laneMoves()),
};
