/** An instruction as plain data, which can be written as text, given to the builder, or read from a disassembler. */
export interface Statement {
  /** As written: `lock`, `o16`, `{evex}`, `{nf}`. */
  prefixes: string[];
  mnemonic: string;
  operands: Argument[];
  mask?: string;
  zeroing?: boolean;
  /** `rn-sae`, `rd-sae`, `ru-sae`, `rz-sae` or `sae`. */
  rounding?: string;
}

interface Written {
  /** Words before the operand, other than its size: `strict`, `short`, `near`, `far`, `to`, `abs`. */
  keywords?: string[];
  /** The size keyword, in bytes. */
  size?: number;
  /** A colon follows, not a comma. */
  colon?: boolean;
}

export interface Address {
  segment?: string;
  /** With `rip`, the displacement counts from the start of the instruction. */
  base?: string;
  index?: string;
  scale?: number;
  displacement: bigint;
  /** The displacement is written as a `qword`. */
  wide?: boolean;
}

export type RegisterArgument = Written & { kind: "register"; name: string };
/** `broadcast` is the N of `{1toN}`. */
export type MemoryArgument = Written & Address & { kind: "memory"; broadcast?: number };
/** A target's value counts from the start of the instruction. `flags` is APX's `{dfv=…}`. */
export type NumberArgument = Written & { kind: "immediate" | "target" | "flags"; value: bigint };
export type Argument = RegisterArgument | MemoryArgument | NumberArgument;

export const SIZE_KEYWORDS: Readonly<Record<number, string>> = {
  1: "byte",
  2: "word",
  4: "dword",
  8: "qword",
  10: "tword",
  16: "oword",
  32: "yword",
  64: "zword",
};

/** From bit 0 up. */
export const DEFAULT_FLAGS = ["cf", "zf", "sf", "of"];

const number = (value: bigint): string => (value < 0n ? `-${number(-value)}` : `0x${value.toString(16)}`);
const signed = (value: bigint): string => (value < 0n ? number(value) : `+${number(value)}`);

function addressText({ segment, base, index, scale, displacement, wide }: Address): string {
  const override = segment ? `${segment}:` : "";
  if (base === "rip") return `[rel ${override}$${signed(displacement)}]`;
  const registers = [base, index && (scale === 1 ? index : `${index}*${scale}`)].filter(Boolean).join("+");
  if (registers === "") return `[${wide ? "qword " : ""}${override}${number(displacement)}]`;
  return `[${override}${registers}${displacement === 0n ? "" : signed(displacement)}]`;
}

function bareText(operand: Argument): string {
  switch (operand.kind) {
    case "register":
      return operand.name;
    case "memory":
      return addressText(operand) + (operand.broadcast ? `{1to${operand.broadcast}}` : "");
    case "immediate":
      return number(operand.value);
    case "target":
      return `$${signed(operand.value)}`;
    case "flags":
      return `{dfv=${DEFAULT_FLAGS.filter((_, bit) => (Number(operand.value) >> bit) & 1).join(",")}}`;
  }
}

/** The line in NASM's syntax. */
export function textOf({ prefixes, mnemonic, operands, mask, zeroing, rounding }: Statement): string {
  const roundedAt = operands.findLastIndex((operand) => operand.kind !== "immediate");
  let text = `${[...prefixes, mnemonic].join(" ")} `;
  operands.forEach((operand, i) => {
    for (const keyword of operand.keywords ?? []) text += `${keyword} `;
    if (operand.size) text += `${SIZE_KEYWORDS[operand.size]} `;
    text += bareText(operand);
    if (i === 0) text += (mask ? `{${mask}}` : "") + (zeroing ? "{z}" : "");
    if (i === roundedAt && rounding) text += `, {${rounding}}`;
    if (i + 1 < operands.length) text += operand.colon ? ":" : ", ";
  });
  return text.trimEnd();
}
