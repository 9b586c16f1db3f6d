import { type Extension, flagged, type Row, type Table } from "../row.js";
import { ternary } from "./evex-forms.js";
import { family, PD, PS, SD, SS } from "./family.js";
import { ternary as vexTernary } from "./vex-forms.js";

/** The low hex digit of each operation's opcode, in packed and in scalar form. */
const operations = (): { name: string; packed: string; scalar?: string }[] => [
  { name: "vfmaddsub", packed: "6" },
  { name: "vfmsubadd", packed: "7" },
  { name: "vfmadd", packed: "8", scalar: "9" },
  { name: "vfmsub", packed: "A", scalar: "B" },
  { name: "vfnmadd", packed: "C", scalar: "D" },
  { name: "vfnmsub", packed: "E", scalar: "F" },
];

/** The digits name the two factors and then the addend. Each order has its high hex digit of the opcode. */
type Orders = Readonly<Record<string, string>>;
const ORDERS: Orders = { 132: "9", 213: "A", 231: "B" };
const SWAPPED_FACTORS: Orders = { 312: "9", 123: "A", 321: "B" };

export interface FusedOptions {
  readonly orders?: Orders;
  /** Whether to leave out `vfmaddsub` and `vfmsubadd`. */
  readonly uniform?: boolean;
}

/** Every fused operation of one type in every order. */
export function fused(type: string, rows: (opcode: string) => Row[], options: FusedOptions = {}): Table {
  const { orders = ORDERS, uniform = false } = options;
  const table: Record<string, Row[]> = {};
  for (const { name, packed, scalar } of operations()) {
    const digit = type.startsWith("s") ? scalar : packed;
    if (digit === undefined || (uniform && scalar === undefined)) continue;
    for (const order in orders) table[name + order + type] = rows(orders[order] + digit);
  }
  return table;
}

function withSwappedFactors(type: string, rows: (opcode: string) => Row[]): Table {
  const aliases = fused(type, (opcode) => flagged("nasm alias", rows(opcode)), { orders: SWAPPED_FACTORS });
  return { ...fused(type, rows), ...aliases };
}

export const fma3: Extension = {
  title: "FMA",
  feature: "FMA",
  table: () => ({
    ...family([PS, PD], ({ name, w }) => withSwappedFactors(name, (opcode) => vexTernary(`L.66.0F38.${w} ${opcode}`))),
    ...family([SS, SD], ({ name, w, bits }) =>
      withSwappedFactors(name, (opcode) => [
        [`xmm, xmm, xmm/m${bits}`, "RVM", `VEX.LIG.66.0F38.${w} ${opcode} /r`, "access=rw"],
      ]),
    ),
  }),
};

export const avx512Fma: Extension = {
  title: "AVX-512 fused multiply-add",
  feature: "AVX512F",
  table: () => ({
    ...family([PS, PD], ({ name, w, broadcast }) =>
      fused(name, (opcode) => ternary(`L.66.0F38.${w} ${opcode}`, `${broadcast}{er}`)),
    ),
    ...family([SS, SD], ({ name, w, bits }) =>
      fused(name, (opcode) => [
        [`xmm{k}{z}, xmm, xmm/m${bits}{er}`, "RVM", `EVEX.LIG.66.0F38.${w} ${opcode} /r`, "access=rw"],
      ]),
    ),
  }),
};
