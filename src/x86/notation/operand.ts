import { Decorator, type FormOperand, ImmediateKind, MEMORY_SIZES, MemoryKind, Shape } from "../form.js";
import { findRegister, RegisterClass } from "../registers.js";
import type { Mutable } from "./opcode.js";

export interface ParsedOperand {
  readonly operand: FormOperand;
  /** The decorators that it allows, as a set of `Decorator` bits. */
  readonly decorators: number;
  /** Whether a line may leave it out, because it is marked `*` or is in angle brackets. */
  readonly omissible: boolean;
  /** Whether it is marked `*`, so that the operand before it takes its place if it is left out. */
  readonly optional: boolean;
}

/** The tables' name for each class of register, indexed by `RegisterClass`. */
const CLASS_NAMES = "r8 r16 r32 r64 sreg cr dr tr sti mm k bnd tmm xmm ymm zmm".split(" ");

const DECORATORS: Readonly<Record<string, Decorator>> = {
  "k}": Decorator.Mask,
  "z}": Decorator.Zeroing,
  "er}": Decorator.Rounding,
  "sae}": Decorator.Sae,
};

const IMMEDIATES: Readonly<Record<string, readonly [ImmediateKind, number]>> = {
  imm8: [ImmediateKind.Plain, 1],
  imm16: [ImmediateKind.Plain, 2],
  imm32: [ImmediateKind.Plain, 4],
  imm64: [ImmediateKind.Plain, 8],
  immS8: [ImmediateKind.Signed, 1],
  immS32: [ImmediateKind.Signed, 4],
  immU32: [ImmediateKind.Unsigned, 4],
  rel8: [ImmediateKind.Relative, 1],
  rel16: [ImmediateKind.Relative, 2],
  rel32: [ImmediateKind.Relative, 4],
  imm4: [ImmediateKind.Nibble, 0],
  dfv: [ImmediateKind.Flags, 0],
};

const MASK_SIZES: Readonly<Record<string, number>> = { k8: 1, k16: 2, k32: 4, k64: 8 };

const UNSIZED_KINDS: Readonly<Record<string, MemoryKind>> = {
  m: MemoryKind.Plain,
  mib: MemoryKind.Mib,
  sibmem: MemoryKind.Sib,
};

/** These operands are a fraction of the vector length. Each number is the divisor. */
const FRACTIONS: Readonly<Record<string, number>> = { vmm: 1, hmm: 2, qmm: 4, mF: 1, mH: 2, mQ: 4, mE: 8 };

const ANY_SIZE = ((1 << MEMORY_SIZES.length) - 1) << Shape.UnsizedMemory;

const vectorLetter = (bytes: number): string => (bytes === 64 ? "z" : bytes === 32 ? "y" : "x");

/** Replaces a word such as `rV` or `vmm` by its meaning at one operand size and vector length. */
function withSize(word: string, size: number, length: number): string {
  if (word in FRACTIONS) {
    const bytes = length / FRACTIONS[word];
    return word.length === 2 ? `m${bytes * 8}` : `${vectorLetter(bytes)}mm`;
  }
  const stem = word.slice(0, -1);
  const last = word[stem.length];
  if (word === "aV") return size === 16 ? "ax" : size === 32 ? "eax" : "rax";
  if (word === "immZ") return size === 64 ? "immS32" : `imm${size}`;
  if (last === "V" || last === "Y") return stem + size;
  if (word.startsWith("vm") && (last === "v" || last === "h"))
    return stem + vectorLetter(length / (last === "h" ? 2 : 1));
  return word;
}

function addMemory(operand: Mutable<FormOperand>, kind: MemoryKind, bytes: number): void {
  if (!MEMORY_SIZES.includes(bytes)) throw new Error(`no size keyword means ${bytes} bytes`);
  if (operand.memory === MemoryKind.None) operand.memorySize = bytes;
  operand.memory = kind;
  operand.shapes |= bytes === 0 ? ANY_SIZE : (1 | (1 << MEMORY_SIZES.indexOf(bytes))) << Shape.UnsizedMemory;
}

function addRegister(operand: Mutable<FormOperand>, kind: RegisterClass): void {
  operand.registers = [...operand.registers, kind];
  operand.shapes |= 1 << kind;
}

function addSizedMemory(operand: Mutable<FormOperand>, word: string, w: boolean): void {
  const [, stem, digits, tail] = /^(m|far m|moffs|vm)(\d+)(bcst|[xyz]|)$/.exec(word) ?? [];
  if (stem === undefined || (stem === "vm") !== (tail.length === 1)) throw new Error(`unknown operand "${word}"`);
  const bytes = Number(digits) / 8;
  if (stem === "vm") {
    operand.memory = MemoryKind.Vsib;
    operand.memorySize = w ? 8 : 4;
    operand.vectorIndex = RegisterClass.Xmm + "xyz".indexOf(tail);
    operand.shapes |= 1 << (Shape.VsibXmm + "xyz".indexOf(tail));
  } else if (tail === "bcst") {
    operand.broadcastSize = bytes;
    operand.shapes |= 1 << Shape.Broadcast;
  } else {
    addMemory(operand, stem === "m" ? MemoryKind.Plain : stem === "moffs" ? MemoryKind.Offset : MemoryKind.Far, bytes);
  }
}

function addWord(operand: Mutable<FormOperand>, word: string, w: boolean): void {
  const [name, more] = word.split("+");
  const fixed = findRegister(name);
  if (CLASS_NAMES.includes(name)) {
    addRegister(operand, CLASS_NAMES.indexOf(name));
    if (more !== undefined) operand.group = Number(more) + 1;
  } else if (name in MASK_SIZES) {
    addRegister(operand, RegisterClass.Mask);
    operand.maskSize = MASK_SIZES[name];
  } else if (fixed !== undefined) {
    addRegister(operand, fixed.class);
    operand.fixed = fixed;
  } else if (word in IMMEDIATES) {
    [operand.immediate, operand.immediateSize] = IMMEDIATES[word];
    operand.shapes |= 1 << Shape.Immediate;
  } else if (word !== "" && Number.isInteger(Number(word))) {
    operand.immediate = ImmediateKind.Literal;
    operand.literal = Number(word);
    operand.shapes |= 1 << Shape.Immediate;
  } else if (word in UNSIZED_KINDS) addMemory(operand, UNSIZED_KINDS[word], 0);
  else addSizedMemory(operand, word, w);
}

function parse(written: string, size: number, length: number, w: boolean): ParsedOperand {
  const colon = written.endsWith(":");
  const optional = written.endsWith("*");
  const implicit = written.startsWith("<");
  const to = written.startsWith("to ");
  const bare = written.slice(to ? 3 : implicit ? 1 : 0, colon || optional || implicit ? -1 : undefined);
  const [choices, ...braces] = bare.split("{");
  const words = choices.split("/").map((word) => withSize(word, size, length));
  const operand: Mutable<FormOperand> = {
    text: (to ? "to " : "") + words.join("/"),
    registers: [],
    fixed: undefined,
    group: 1,
    maskSize: 0,
    memory: MemoryKind.None,
    memorySize: 0,
    broadcastSize: 0,
    vectorIndex: undefined,
    immediate: ImmediateKind.None,
    immediateSize: 0,
    literal: 0,
    colon,
    to,
    shapes: 0,
  };
  for (let i = 0; i < words.length; i++) {
    addWord(operand, words[i] === "r" ? `r${words[i + 1]?.slice(1)}` : words[i], w);
  }
  let decorators = 0;
  for (const brace of braces) {
    if (!(brace in DECORATORS)) throw new Error(`unknown decorator "{${brace}"`);
    decorators |= DECORATORS[brace];
  }
  return { operand, decorators, omissible: optional || implicit, optional };
}

/** Results are cached, as thousands of rows share a few hundred distinct operands. */
const parsed = new Map<string, ParsedOperand>();

/** `size` is that of a `V` or `Y` member, in bits; `length` and `w` are the opcode's. */
export function parseOperand(written: string, size: number, length: number, w: boolean): ParsedOperand {
  const key = `${written} ${size} ${length} ${w}`;
  let result = parsed.get(key);
  if (result === undefined) {
    result = parse(written, size, length, w);
    parsed.set(key, result);
  }
  return result;
}
