import { type Extension, merge, type Row, type Table } from "../row.js";
import { DWORD, family, PD, PS, QWORD, withImmediate } from "./family.js";
import { binary, extractHalf, insertHalf, maskedMove, packedIntegers, unary } from "./vex-forms.js";

const broadcast = (opcode: string, bits: number): Row[] => [
  [`vmm, xmm/m${bits}`, "RM", `VEX.L.66.0F38.W0 ${opcode} /r`],
];

/** Where indices and elements differ in size, the narrower of the two fill half a vector. */
function gathers(pattern: string, byDword: string, byQword: string, w: string): Table {
  const gather = (operands: string, opcode: string): Row[] => [
    [operands, "RMV", `VEX.L.66.0F38.${w} ${opcode} /r`, "distinct access=p,r,rw"],
  ];
  return {
    [`${pattern}d*`]: gather(w === "W0" ? "vmm, vm32v, vmm" : "vmm, vm32h, vmm", byDword),
    [`${pattern}q*`]: gather(w === "W0" ? "xmm, vm64v, xmm" : "vmm, vm64v, vmm", byQword),
  };
}

export const avx2: Extension = {
  title: "AVX2",
  feature: "AVX2",
  table: () =>
    merge(
      packedIntegers(256),
      family([PS, PD], ({ w }) => gathers("vgather", "92", "93", w)),
      family([DWORD, QWORD], ({ w }) => ({
        ...gathers("vpgather", "90", "91", w),
        "vpmaskmov*": maskedMove(`L.66.0F38.${w} 8C`, `L.66.0F38.${w} 8E`),
        "vpsllv*": binary(`L.66.0F38.${w} 47`),
        "vpsrlv*": binary(`L.66.0F38.${w} 45`),
      })),
      {
        vpsravd: binary("L.66.0F38.W0 46"),
        vbroadcasti128: [["ymm, m128", "RM", "VEX.256.66.0F38.W0 5A /r"]],
        vbroadcastsd: [["ymm, xmm", "RM", "VEX.256.66.0F38.W0 19 /r"]],
        vbroadcastss: [["vmm, xmm", "RM", "VEX.L.66.0F38.W0 18 /r"]],
        vpbroadcastb: broadcast("78", 8),
        vpbroadcastw: broadcast("79", 16),
        vpbroadcastd: broadcast("58", 32),
        vpbroadcastq: broadcast("59", 64),
        vextracti128: extractHalf("39"),
        vinserti128: insertHalf("38"),
        vpblendd: withImmediate(binary("L.66.0F3A.W0 02")),
        vperm2i128: withImmediate(binary("256.66.0F3A.W0 46")),
        vpermd: binary("256.66.0F38.W0 36"),
        vpermps: binary("256.66.0F38.W0 16"),
        vpermq: withImmediate(unary("256.66.0F3A.W1 00")),
        vpermpd: withImmediate(unary("256.66.0F3A.W1 01")),
      },
    ),
};
