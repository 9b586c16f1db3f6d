import iced from "iced-x86";
import type { Bits } from "../../src/settings/settings.js";
import type { Reading } from "./meaning.js";
import type { Argument } from "./statement.js";

const { CpuidFeature, Decoder, DecoderOptions, MemorySizeExt, Mnemonic, OpKind, Register } = iced;

/** An address far enough from both ends of a 16-bit segment that no sample's target wraps. */
const ORIGIN = 0x4000n;

/** Options for the opcodes that other processors gave to other instructions. */
const OPTIONS: [RegExp, number][] = [
  [/^bnd/, DecoderOptions.MPX],
  [/^hint_nop/, DecoderOptions.ForceReservedNop],
  [/^umov$/, DecoderOptions.Umov],
  [/^[xi]bts$/, DecoderOptions.Xbts],
  [/^cmpxchg486$/, DecoderOptions.Cmpxchg486A],
  [/^loadall286$/, DecoderOptions.Loadall286],
  [/^loadall$/, DecoderOptions.Loadall386],
  [/^pcommit$/, DecoderOptions.Pcommit],
  [/^jmpe$/, DecoderOptions.Jmpe],
  [/^mov$/, DecoderOptions.MovTr | DecoderOptions.AMD],
  [/^retn?w?$/, DecoderOptions.AMD],
  [/^smintold$/, DecoderOptions.Cyrix_SMINT_0F7E],
  [/^(dmint|rdm)$/, DecoderOptions.Cyrix_DMI],
  [/^((sv|rs)(dc|ldt|ts)|(rd|wr)shr|smint|bb[01]_reset|cpu_(read|write)|pf(rcp|rsqrt)v)$/, DecoderOptions.Cyrix],
  [/^(paveb|pmagw|pdistib|pmachriw|p(add|sub)siw|pmulhr(iw|wc)|pmv(ge|l|n)?zb)$/, DecoderOptions.Cyrix],
];

const optionsByMnemonic = new Map<string, number>();

export function optionsFor(mnemonic: string): number {
  const options = optionsByMnemonic.get(mnemonic) ?? OPTIONS.find(([names]) => names.test(mnemonic))?.[1] ?? 0;
  optionsByMnemonic.set(mnemonic, options);
  return options;
}

/** The name of each of iced-x86's registers, by its number. */
export const REGISTERS = Object.keys(Register)
  .filter((key) => /^\d/.test(key))
  .map((key) => (key === "0" ? undefined : Register[Number(key)].toLowerCase().replace(/^(r\d+)l$/, "$1b")));

const ROUNDINGS = [undefined, "rn-sae", "rd-sae", "ru-sae", "rz-sae"];

function memoryOf(instruction: iced.Instruction): Argument {
  const size = MemorySizeExt.size(instruction.memorySize);
  const base = REGISTERS[instruction.memoryBase];
  return {
    kind: "memory",
    size,
    segment: REGISTERS[instruction.segmentPrefix],
    base,
    index: REGISTERS[instruction.memoryIndex],
    scale: instruction.memoryIndexScale,
    displacement: instruction.memoryDisplacement - (base === "rip" ? ORIGIN : 0n),
    broadcast: instruction.isBroadcast ? factsOf(instruction).memorySize / size : undefined,
  };
}

function operandsAt(instruction: iced.Instruction, position: number): Argument[] {
  const kind = instruction.opKind(position);
  if (kind === OpKind.Register) return [{ kind: "register", name: REGISTERS[instruction.opRegister(position)] ?? "" }];
  if (kind === OpKind.Memory) return [memoryOf(instruction)];
  if (kind <= OpKind.NearBranch64 && instruction.mnemonic === Mnemonic.Jmpe) {
    return [{ kind: "immediate", value: instruction.nearBranchTarget }];
  }
  if (kind <= OpKind.NearBranch64) return [{ kind: "target", value: instruction.nearBranchTarget - ORIGIN }];
  if (kind <= OpKind.FarBranch32) {
    const offset = kind === OpKind.FarBranch16 ? instruction.farBranch16 : instruction.farBranch32;
    return [instruction.farBranchSelector, offset].map((value) => ({ kind: "immediate", value: BigInt(value) }));
  }
  // What remains after the immediates is the implicit memory of the string instructions.
  return kind <= OpKind.Immediate32to64 ? [{ kind: "immediate", value: instruction.immediate(position) }] : [];
}

/** What holds for every instruction with one of iced-x86's codes. */
interface CodeFacts {
  mnemonic: string;
  /** For each operand, whether the opcode alone decides it. */
  implicit: boolean[];
  operandSize: number;
  addressSize: number;
  /** In bytes, without a broadcast. */
  memorySize: number;
  features: string[];
}

const factsByCode = new Map<number, CodeFacts>();

function factsOf(instruction: iced.Instruction): CodeFacts {
  let facts = factsByCode.get(instruction.code);
  if (facts) return facts;
  const { opCode } = instruction;
  const kinds = Array.from({ length: opCode.opCount }, (_, i) => iced.OpCodeOperandKind[opCode.opKind(i)]);
  facts = {
    mnemonic: Mnemonic[instruction.mnemonic].toLowerCase(),
    implicit: kinds.map((kind) => /^(al|[er]?ax|dx|st0|seg_rBX_al)$/.test(kind)),
    operandSize: opCode.operandSize,
    addressSize: opCode.addressSize,
    memorySize: MemorySizeExt.size(opCode.memorySize),
    features: [...instruction.cpuidFeatures()].map((feature) => CpuidFeature[feature]),
  };
  opCode.free();
  factsByCode.set(instruction.code, facts);
  return facts;
}

function readingOf(instruction: iced.Instruction): Reading {
  const { mnemonic, implicit, operandSize, addressSize, features } = factsOf(instruction);
  const operands: Reading["operands"] = [];
  for (let position = 0; position < implicit.length; position++) {
    for (const operand of operandsAt(instruction, position))
      operands.push(implicit[position] ? { ...operand, implicit: true } : operand);
  }
  return {
    prefixes: instruction.hasLockPrefix ? ["lock"] : [],
    mnemonic,
    operands,
    mask: REGISTERS[instruction.opMask],
    zeroing: instruction.zeroingMasking,
    rounding: ROUNDINGS[instruction.roundingControl] ?? (instruction.suppressAllExceptions ? "sae" : undefined),
    operandSize,
    addressSize,
    features,
  };
}

/** Decodes bytes that lie `offset` bytes into a line. The result is undefined unless they are one instruction. */
function decode(bytes: Uint8Array, offset: number, bits: Bits, mnemonic: string): Reading | undefined {
  const decoder = new Decoder(bits, bytes, optionsFor(mnemonic));
  decoder.ip = ORIGIN + BigInt(offset);
  const instruction = decoder.decode();
  const reading = instruction.isInvalid || instruction.length !== bytes.length ? undefined : readingOf(instruction);
  instruction.free();
  decoder.free();
  return reading;
}

const OPPOSITE_JUMPS = ["jo jno", "jb jae", "je jne", "jbe ja", "js jns", "jp jnp", "jl jge", "jle jg"].map((pair) =>
  pair.split(" "),
);

/** Reads a short conditional jump over a `jmp` as the opposite jump, which is how it is written before the 386. */
function decodeJumpOverJump(bytes: Uint8Array, bits: Bits): Reading | undefined {
  const skip = decode(bytes.subarray(0, 2), 0, bits, "");
  const pair = OPPOSITE_JUMPS.find((names) => names.includes(skip?.mnemonic));
  const [target] = skip?.operands ?? [];
  if (!pair || target.kind !== "target" || target.value !== BigInt(bytes.length)) return undefined;
  const jump = decode(bytes.subarray(2), 2, bits, "");
  return jump?.mnemonic === "jmp" ? { ...jump, mnemonic: pair.find((name) => name !== skip.mnemonic) } : undefined;
}

/** What iced-x86 reads in bytes that were meant as `mnemonic`, or undefined if they are not one line's worth. */
export function icedReading(bytes: Uint8Array, bits: Bits, mnemonic: string): Reading | undefined {
  // A processor takes the `fwait` of `fstsw` and its kin as an instruction of its own.
  if (bytes[0] === 0x9b && bytes.length > 1) {
    const reading = decode(bytes.subarray(1), 1, bits, mnemonic);
    return reading && { ...reading, mnemonic: reading.mnemonic.replace(/^fn/, "f") };
  }
  return decode(bytes, 0, bits, mnemonic) ?? decodeJumpOverJump(bytes, bits);
}
