// Pseudo-ops: comparisons whose mnemonic names the predicate, which the instruction takes as an immediate.
import { allFlagged, type Extension, type Row, type Table } from "../row.js";
import { compare, scalarCompare } from "./evex-forms.js";
import { B16, B32, B64, BYTE, DWORD, type Element, family, QWORD, WORD, withFixedImmediate } from "./family.js";
import { onXmm } from "./legacy-forms.js";
import { binary, scalarCompare as vexScalarCompare } from "./vex-forms.js";

export interface Predicate {
  readonly name: string;
  readonly code: number;
}

/** `spellings` is in the order of the codes, with `/` between synonyms. */
export const predicates = (spellings: string): Predicate[] =>
  spellings.split(" ").flatMap((synonyms, code) => synonyms.split("/").map((name) => ({ name, code })));

const SSE_PREDICATES = "eq lt le unord neq nlt nle ord";

/**
 * The letters after `_` say whether a NaN makes it false (`o`) or true (`u`), and whether a quiet NaN signals (`s`).
 */
const AVX_PREDICATES =
  "eq/eq_oq lt/lt_os le/le_os unord/unord_q neq/neq_uq nlt/nlt_us nle/nle_us ord/ord_q " +
  "eq_uq nge/nge_us ngt/ngt_us false/false_oq neq_oq ge/ge_os gt/gt_os true/true_uq " +
  "eq_os lt_oq le_oq unord_s neq_us nlt_uq nle_uq ord_s eq_us nge_uq ngt_uq false_os neq_os ge_oq gt_oq true_us";

export const sseComparisons: Extension = {
  title: "SSE comparison pseudo-ops",
  feature: "SSE",
  table: () =>
    family(predicates(SSE_PREDICATES), ({ code }) => {
      const rows = (prefix: string, bits: number): Row[] => withFixedImmediate(code, onXmm(`${prefix} 0F C2`, bits));
      return {
        "cmp*ps": rows("NP", 128),
        "cmp*ss": rows("F3", 32),
        ...allFlagged("SSE2", { "cmp*pd": rows("66", 128), "cmp*sd": rows("F2", 64) }),
      };
    }),
};

export const avxComparisons: Extension = {
  title: "AVX comparison pseudo-ops",
  feature: "AVX",
  table: () =>
    family(predicates(AVX_PREDICATES), ({ code }) => ({
      "vcmp*ps": withFixedImmediate(code, binary("L.NP.0F.WIG C2")),
      "vcmp*pd": withFixedImmediate(code, binary("L.66.0F.WIG C2")),
      "vcmp*ss": withFixedImmediate(code, vexScalarCompare("F3")),
      "vcmp*sd": withFixedImmediate(code, vexScalarCompare("F2")),
    })),
};

export const avx512Comparisons: Extension = {
  title: "AVX-512 comparison pseudo-ops",
  feature: "AVX512F",
  table: () =>
    family(predicates(AVX_PREDICATES), ({ code }) => ({
      "vcmp*ps": withFixedImmediate(code, compare("L.NP.0F.W0 C2", `${B32}{sae}`)),
      "vcmp*pd": withFixedImmediate(code, compare("L.66.0F.W1 C2", `${B64}{sae}`)),
      "vcmp*ss": withFixedImmediate(code, scalarCompare("LIG.F3.0F.W0 C2", 32)),
      "vcmp*sd": withFixedImmediate(code, scalarCompare("LIG.F2.0F.W1 C2", 64)),
    })),
};

/** Only the GNU dialect has these mnemonics. A NASM source may use the same words as labels. */
export const halfComparisons: Extension = {
  title: "AVX-512 half-precision comparison pseudo-ops",
  feature: "AVX512FP16",
  table: () =>
    family(predicates(AVX_PREDICATES), ({ code }) =>
      allFlagged("gnu", {
        "vcmp*ph": withFixedImmediate(code, compare("L.NP.0F3A.W0 C2", `${B16}{sae}`)),
        "vcmp*sh": withFixedImmediate(code, scalarCompare("LIG.F3.0F3A.W0 C2", 16)),
      }),
    ),
};

const integerPredicates = (): Predicate[] => [
  { name: "eq", code: 0 },
  { name: "lt", code: 1 },
  { name: "le", code: 2 },
  { name: "ngt", code: 2 },
  { name: "neq", code: 4 },
  { name: "nlt", code: 5 },
  { name: "ge", code: 5 },
  { name: "nle", code: 6 },
  { name: "gt", code: 6 },
];

/** Signed `eq` and `gt` are instructions of their own. */
const integerPseudoOps = ({ name: type, w, broadcast }: Element, signed: string, unsigned: string): Table =>
  family(integerPredicates(), ({ name, code }) => {
    const rows = (opcode: string): Row[] => withFixedImmediate(code, compare(`L.66.0F3A.${w} ${opcode}`, broadcast));
    const table = { [`vpcmp*u${type}`]: rows(unsigned) };
    if (name !== "eq" && name !== "gt") table[`vpcmp*${type}`] = rows(signed);
    return table;
  });

export const integerComparisons: Extension = {
  title: "AVX-512 integer comparison pseudo-ops",
  feature: "AVX512F",
  table: () => ({
    ...family([DWORD, QWORD], (element) => integerPseudoOps(element, "1F", "1E")),
    ...family([BYTE, WORD], (element) => allFlagged("AVX512BW", integerPseudoOps(element, "3F", "3E"))),
  }),
};
