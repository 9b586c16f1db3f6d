// The small subsets of AVX-512.
import type { Extension } from "../row.js";
import { dotProducts, multiplyAdds52 } from "./avx-late.js";
import { accumulating, binary, compare, compress, expand, maskToVector, narrow, unary } from "./evex-forms.js";
import { B32, B64, BYTE, DWORD, each, family, QWORD, WORD, withImmediate } from "./family.js";

export const avx512cd: Extension = {
  title: "AVX-512 conflict detection",
  feature: "AVX512CD",
  table: () => ({
    vpbroadcastmb2q: maskToVector("L.F3.0F38.W1 2A"),
    vpbroadcastmw2d: maskToVector("L.F3.0F38.W0 3A"),
    ...family([DWORD, QWORD], ({ w, broadcast }) => ({
      "vpconflict*": unary(`L.66.0F38.${w} C4`, broadcast),
      "vplzcnt*": unary(`L.66.0F38.${w} 44`, broadcast),
    })),
  }),
};

export const avx512ifma: Extension = {
  title: "AVX-512 integer fused multiply-add",
  feature: "AVX512IFMA",
  table: () => each(multiplyAdds52(), (opcode) => accumulating(opcode, B64)),
};

export const avx512vbmi: Extension = {
  title: "AVX-512 VBMI",
  feature: "AVX512VBMI",
  table: () => ({
    vpermb: binary("L.66.0F38.W0 8D"),
    vpermi2b: accumulating("L.66.0F38.W0 75"),
    vpermt2b: accumulating("L.66.0F38.W0 7D"),
    vpmultishiftqb: binary("L.66.0F38.W1 83", B64),
  }),
};

export const avx512vbmi2: Extension = {
  title: "AVX-512 VBMI2",
  feature: "AVX512VBMI2",
  table: () => ({
    ...family([BYTE, WORD], ({ w, bits }) => ({
      "vpcompress*": compress(`L.66.0F38.${w} 63`, bits),
      "vpexpand*": expand(`L.66.0F38.${w} 62`, bits),
    })),
    ...family([WORD, DWORD, QWORD], ({ w, bits, broadcast }) => {
      const [left, right] = bits === 16 ? ["70", "72"] : ["71", "73"];
      return {
        "vpshld*": withImmediate(binary(`L.66.0F3A.${w} ${left}`, broadcast)),
        "vpshrd*": withImmediate(binary(`L.66.0F3A.${w} ${right}`, broadcast)),
        "vpshldv*": accumulating(`L.66.0F38.${w} ${left}`, broadcast),
        "vpshrdv*": accumulating(`L.66.0F38.${w} ${right}`, broadcast),
      };
    }),
  }),
};

export const avx512vnni: Extension = {
  title: "AVX-512 VNNI",
  feature: "AVX512VNNI",
  table: () => each(dotProducts(), (opcode) => accumulating(opcode, B32)),
};

export const avx512bitalg: Extension = {
  title: "AVX-512 bit algorithms",
  feature: "AVX512BITALG",
  table: () => ({
    vpopcntb: unary("L.66.0F38.W0 54"),
    vpopcntw: unary("L.66.0F38.W1 54"),
    vpshufbitqmb: compare("L.66.0F38.W0 8F"),
  }),
};

export const avx512vpopcntdq: Extension = {
  title: "AVX-512 population counts",
  feature: "AVX512VPOPCNTDQ",
  table: () => ({ vpopcntd: unary("L.66.0F38.W0 55", B32), vpopcntq: unary("L.66.0F38.W1 55", B64) }),
};

export const avx512vp2intersect: Extension = {
  title: "AVX-512 intersection",
  feature: "AVX512VP2INTERSECT",
  table: () =>
    family([DWORD, QWORD], ({ w, broadcast }) => ({
      "vp2intersect*": [[`k+1, vmm, vmm/mF${broadcast}`, "RVM", `EVEX.L.F2.0F38.${w} 68 /r`]],
    })),
};

export const avx512bf16: Extension = {
  title: "AVX-512 bfloat16",
  feature: "AVX512BF16",
  table: () => ({
    vcvtne2ps2bf16: binary("L.F2.0F38.W0 72", B32),
    vcvtneps2bf16: narrow(2, "L.F3.0F38.W0 72", B32),
    vdpbf16ps: accumulating("L.F3.0F38.W0 52", B32),
  }),
};

export const avx512bmm: Extension = {
  title: "AVX-512 bit matrices",
  feature: "AVX512BMM",
  table: () => ({
    vbmacor16x16x16: [["vmm, vmm, vmm/mF", "RVM", "EVEX.256|512.NP.MAP6.W0 80 /r", "access=rw"]],
    vbmacxor16x16x16: [["vmm, vmm, vmm/mF", "RVM", "EVEX.256|512.NP.MAP6.W1 80 /r", "access=rw"]],
    vbitrev: unary("L.NP.MAP6.W0 81"),
  }),
};
