// Some releases of NASM have misspelt these mnemonics, so sources may use the misspellings.
import { type Extension, flagged, type Row, type Table } from "../row.js";
import { avxNeConvert } from "./avx-late.js";
import { avx512fp16 } from "./avx512fp16.js";
import { each } from "./family.js";
import { avx5124vnniw } from "./xeon-phi.js";

/** `names` maps each of NASM's misspellings to the manual's mnemonic. */
function aliases({ table, feature }: Extension, names: Record<string, string>): Table {
  const rows = table();
  return each(names, (name): Row[] => flagged(`${feature} nasm alias`, rows[name]));
}

/** NASM 2.16 has `vpmadd132ph` for `vfmadd132ph`, and so on. */
function fusedHalves(): Record<string, string> {
  const names: Record<string, string> = {};
  for (const order of ["132", "213", "231"]) {
    for (const operation of ["madd*ph", "msub*ph", "madd*sh", "msub*sh", "nmadd*sh", "nmsub*sh"]) {
      const stem = operation.replace("*", order);
      names[`vp${stem}`] = `vf${stem}`;
    }
  }
  return names;
}

export const misspellings: Extension = {
  title: "NASM's misspellings",
  feature: "AVX512FP16",
  table: () => ({
    ...aliases(avx512fp16, {
      vendscaleph: "vrndscaleph",
      vendscalesh: "vrndscalesh",
      vfcmulcpch: "vfcmulcph",
      vfmulcpch: "vfmulcph",
      vgetmaxph: "vmaxph",
      vgetmaxsh: "vmaxsh",
      vgetminph: "vminph",
      vgetminsh: "vminsh",
      ...fusedHalves(),
    }),
    ...aliases(avx5124vnniw, { v4dpwssd: "vp4dpwssd", v4dpwssds: "vp4dpwssds" }),
    ...aliases(avxNeConvert, { vbcstnebf16ps: "vbcstnebf162ps" }),
  }),
};
