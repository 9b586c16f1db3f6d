import { allFlagged, type Extension, flagged, merge, type Row, type Table } from "../row.js";
import { each, family, plus } from "./family.js";

interface Width {
  readonly name: string;
  readonly bits: number;
  /** The prefix, map and W of most instructions, and of the moves to and from general registers. */
  readonly fields: string;
  readonly generalFields: string;
  readonly feature: string;
}

const widths = (): Width[] => [
  { name: "b", bits: 8, fields: "66.0F.W0", generalFields: "66.0F.W0", feature: "AVX512DQ" },
  { name: "w", bits: 16, fields: "NP.0F.W0", generalFields: "NP.0F.W0", feature: "AVX512F" },
  { name: "d", bits: 32, fields: "66.0F.W1", generalFields: "F2.0F.W0", feature: "AVX512BW" },
  { name: "q", bits: 64, fields: "NP.0F.W1", generalFields: "F2.0F.W1", feature: "AVX512BW" },
];

/** `prefix` is `VEX.L0`, or APX's `EVEX.LLZ`. */
const maskMoves = ({ bits, fields, feature }: Width, prefix: string): Row[] => [
  [`k${bits}, k${bits}/m${bits}`, "RM", `${prefix}.${fields} 90 /r`, feature],
  [`m${bits}, k${bits}`, "MR", `${prefix}.${fields} 91 /r`, feature],
];

function generalMoves({ bits, generalFields, feature }: Width, prefix: string): Row[] {
  const general = bits === 64 ? "r64" : "r32";
  return [
    [`k${bits}, ${general}${bits < 32 ? `/r${bits}` : ""}`, "RM", `${prefix}.${generalFields} 92 /r`, feature],
    [`${general}, k${bits}`, "RM", `${prefix}.${generalFields} 93 /r`, feature],
  ];
}

const moves = (width: Width, prefix: string): Row[] => [...maskMoves(width, prefix), ...generalMoves(width, prefix)];

/** The other rows of one width, by the mnemonic without its `k` and its width. */
function operations({ bits, fields, feature }: Width): Table {
  const k = `k${bits}`;
  const laterFeature = bits === 16 ? "AVX512DQ" : feature;
  const binary = (opcode: string, needs = feature): Row[] => [
    [`${k}, ${k}*, ${k}`, "RVM", `VEX.L1.${fields} ${opcode} /r`, needs],
  ];
  const shift = (opcode: string): Row[] => {
    const w = bits === 16 || bits === 64 ? "W1" : "W0";
    return [[`${k}, ${k}, imm8`, "RMI", `VEX.L0.66.0F3A.${w} ${plus(opcode, bits < 32 ? 0 : 1)} /r ib`, feature]];
  };
  return {
    ...each({ and: "41", andn: "42", or: "45", xnor: "46", xor: "47" }, (opcode) => binary(opcode)),
    add: binary("4A", laterFeature),
    not: [[`${k}, ${k}*`, "RM", `VEX.L0.${fields} 44 /r`, feature]],
    ortest: [[`${k}, ${k}`, "RM", `VEX.L0.${fields} 98 /r`, `${feature} access=r`]],
    test: [[`${k}, ${k}`, "RM", `VEX.L0.${fields} 99 /r`, `${laterFeature} access=r`]],
    shiftr: shift("30"),
    shiftl: shift("32"),
  };
}

/** The keys are the result's width. The manual's mnemonics name the sources' width too, as in `kunpckbw`. */
const unpacks = (): Table => ({
  w: [["k16, k8*, k8", "RVM", "VEX.L1.66.0F.W0 4B /r", "AVX512F"]],
  d: [["k32, k16*, k16", "RVM", "VEX.L1.NP.0F.W0 4B /r", "AVX512BW"]],
  q: [["k64, k32*, k32", "RVM", "VEX.L1.NP.0F.W1 4B /r", "AVX512BW"]],
});

const renamed = (table: Table, name: (stem: string) => string): Table =>
  Object.fromEntries(Object.entries(table).map(([stem, rows]) => [name(stem), rows]));

function manualSpellings(): Table {
  const { w, d, q } = unpacks();
  return {
    ...family(widths(), (width) =>
      renamed({ mov: moves(width, "VEX.L0"), ...operations(width) }, (stem) => `k${stem}*`),
    ),
    kunpckbw: w,
    kunpckwd: d,
    kunpckdq: q,
  };
}

export const masks: Extension = { title: "AVX-512 masks", feature: "AVX512F", table: manualSpellings };

/** With no size keyword the first row wins: the narrowest, unless a general register shows the width. */
function sizelessMoves(prefix: string): Row[] {
  const [b, w, d, q] = widths();
  return [
    ...[b, w, d, q].flatMap((width) => maskMoves(width, prefix)),
    ...[d, q, b, w].flatMap((width) => generalMoves(width, prefix)),
  ];
}

/** NASM adds `kshl` and `kshr` for `kshiftl` and `kshiftr`, and a spelling of each mnemonic with no width. */
function addedSpellings(): Table {
  const unpacked = unpacks();
  return merge(
    ...widths().map((width) => {
      const { shiftl, shiftr, ...others } = operations(width);
      const short = { shl: shiftl, shr: shiftr };
      return {
        ...renamed({ ...others, ...short, shiftl, shiftr }, (stem) => `k${stem}`),
        ...renamed(short, (stem) => `k${stem}${width.name}`),
      };
    }),
    renamed(unpacked, (width) => `kunpck${width}`),
    {
      kunpck: Object.values(unpacked).flat(),
      kmov: [...sizelessMoves("VEX.L0"), ...flagged("APX", sizelessMoves("EVEX.LLZ"))],
    },
  );
}

/** NASM 3 lets a size keyword stand for the width, and the `k` be left out: `kand word k1, k2`, `andw k1, k2`. */
export const maskSpellings: Extension = {
  title: "AVX-512 masks: NASM's other spellings",
  feature: "AVX512F",
  table: () => {
    const added = addedSpellings();
    const apxMoves = family(widths(), (width) => ({ "kmov*": flagged("APX", moves(width, "EVEX.LLZ")) }));
    const withoutK = renamed(merge(manualSpellings(), apxMoves, added), (name) => name.slice(1));
    return allFlagged("nasm alias", { ...added, ...withoutK });
  },
};
