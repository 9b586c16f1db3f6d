/** What a mnemonic stands for, so that two spellings of one instruction compare equal. Written from the manuals. */
export interface Meaning {
  mnemonic: string;
  /** The last operand that a pseudo-op has in its name. */
  immediate?: number;
  /** The sizes in bits that it has in its name. */
  operandSize?: number;
  addressSize?: number;
}

/** Each group's first name stands for the others. */
const SYNONYMS = [
  "shl sal",
  "shlx salx",
  "wait fwait",
  "xlatb xlat",
  "int1 int01 icebp smi",
  "int3 int03 brkpt",
  "ud2 ud2a",
  "ud1 ud2b",
  "loope loopz",
  "loopne loopnz",
  "ret retn",
  "mov movabs",
  "loadall loadall286",
  "smint smintold",
  "cmpxchg cmpxchg486",
  "pmulhrw pmulhrwa pmulhrwc",
  "nop nop2",
  "ccmpf ccmp",
  "ctestf ctest",
  "fnsetpm fsetpm",
  "movsx movsxb movsxw movsxd",
  "movzx movzxb movzxw movzxd",
  "call lcall",
  "jmp ljmp jmpabs",
  "vbcstnebf162ps vbcstnebf16ps",
  "vrndscaleph vendscaleph",
  "vrndscalesh vendscalesh",
  "vlddqu vldqqu",
  "vmovdqa vmovqqa",
  "vmovdqu vmovqqu",
  "vmovntdq vmovntqq",
];

const CONDITIONS = "b c nae,ae nb nc,e z,ne nz,be na,a nbe,p pe,np po,l nge,ge nl,le ng,g nle".split(",");

const firstOf = (groups: string[], name: string): string =>
  groups.map((group) => group.split(" ")).find((names) => names.includes(name))?.[0] ?? name;

/** By their immediates. A name without its suffix means the first that has it. */
const FLOAT_PREDICATES = `eq_oq lt_os le_os unord_q neq_uq nlt_us nle_us ord_q eq_uq nge_us ngt_us false_oq neq_oq ge_os
  gt_os true_uq eq_os lt_oq le_oq unord_s neq_us nlt_uq nle_uq ord_s eq_us nge_uq ngt_uq false_os neq_os ge_oq gt_oq
  true_us`.split(/\s+/);
const INTEGER_PREDICATES: Readonly<Record<string, number>> = {
  eq: 0,
  lt: 1,
  le: 2,
  ngt: 2,
  neq: 4,
  nlt: 5,
  ge: 5,
  nle: 6,
  gt: 6,
};
const XOP_PREDICATES = ["lt", "le", "gt", "ge", "eq", "neq", "false", "true"];
const BITS: Readonly<Record<string, number>> = { w: 16, d: 32, q: 64 };

const RULES: [RegExp, (...parts: string[]) => Meaning][] = [
  [
    /^(j|cmov|cfcmov|setzu|set|ccmp|ctest)(n?[a-z]e?|p[eo])$/,
    (stem, cc) => ({ mnemonic: stem + firstOf(CONDITIONS, cc) }),
  ],
  [/^set(\w+)zu$/, (cc) => ({ mnemonic: `setzu${firstOf(CONDITIONS, cc)}` })],
  [/^cmp(\w+)xadd$/, (cc) => ({ mnemonic: `cmp${firstOf(CONDITIONS, cc)}xadd` })],
  [
    /^(v?cmp)(\w+)([ps][sdh]|bf16)$/,
    (stem, name, type) => ({
      mnemonic: stem + type,
      immediate: FLOAT_PREDICATES.findIndex((each) => each === name || each.startsWith(`${name}_`)),
    }),
  ],
  [
    /^vpcmp(n?(?:eq|[lg][te]))(u?[bwdq])$/,
    (name, type) => ({ mnemonic: `vpcmp${type}`, immediate: INTEGER_PREDICATES[name] }),
  ],
  [
    /^vpcom([lg][te]|n?eq|false|true)(u?[bwdq])$/,
    (name, type) => ({ mnemonic: `vpcom${type}`, immediate: XOP_PREDICATES.indexOf(name) }),
  ],
  [
    /^(v?pclmul)([lh])q([lh])qdq$/,
    (stem, first, second) => ({
      mnemonic: `${stem}qdq`,
      immediate: (first === "h" ? 1 : 0) + (second === "h" ? 16 : 0),
    }),
  ],
  // Names that NASM has, or had, by mistake.
  [/^vp(n?m(?:add|sub)\d{3}[ps]h)$/, (rest) => ({ mnemonic: `vf${rest}` })],
  [/^(vfc?mulcp)ch$/, (stem) => ({ mnemonic: `${stem}h` })],
  [/^vget(m(?:ax|in)[ps]h)$/, (rest) => ({ mnemonic: `v${rest}` })],
  [/^v(4dpwssds?)$/, (rest) => ({ mnemonic: `vp${rest}` })],
  // The two factors may be named in either order.
  [/^(vf\w+)(312|123|321)(\w+)$/, (stem, order, type) => ({ mnemonic: stem + order[1] + order[0] + order[2] + type })],
  [
    /^(ret[nf]?|iret|pushf|popf|pusha|popa|enter|leave|sysret|sysexit)([wdq])$/,
    (stem, size) => ({ mnemonic: firstOf(SYNONYMS, stem), operandSize: BITS[size] }),
  ],
  [
    /^(loop(?:n?[ez])?|monitor)([wdq])$/,
    (stem, size) => ({ mnemonic: firstOf(SYNONYMS, stem), addressSize: BITS[size] }),
  ],
  [/^hint_nop\d*$/, () => ({ mnemonic: "reservednop" })],
];

const meanings = new Map<string, Meaning>();

function interpret(name: string): Meaning {
  for (const [pattern, meaning] of RULES) {
    const parts = pattern.exec(name);
    if (parts) return meaning(...parts.slice(1));
  }
  return { mnemonic: firstOf(SYNONYMS, name) };
}

export function meaningOf(name: string): Meaning {
  const meaning = meanings.get(name) ?? interpret(name);
  meanings.set(name, meaning);
  return meaning;
}
