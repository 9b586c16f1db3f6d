import { FAR, NEAR } from "../../grammar/gnu/words.js";
import { Problem } from "../diagnostics/problem.js";
import { ATT_NAMES } from "../x86/att-names.js";
import { type Instruction, type Operand, OperandFlag, OperandKind, ValueKind } from "../x86/instruction.js";
import { findMnemonic, type Mnemonic } from "../x86/mnemonics.js";
import { Prefix } from "../x86/prefixes.js";
import { findRegister, type Register, RegisterClass } from "../x86/registers.js";
import {
  acceptTotalSize,
  applySize,
  isGeneralRegister,
  isRegister,
  operandsOf,
  requireSourceSize,
  SUFFIX_SIZES,
  sizeOperand,
  withPrefix,
} from "./operand-sizes.js";
import { badOperand } from "./operands.js";

/** Rewrites an instruction from GNU's way of writing it to that of the tables. */
type Adapter = (instruction: Instruction, bits: number) => void;

/** A mnemonic as it is spelled in GNU's syntax, and how it maps to one in the instruction tables. */
export interface Spelling {
  /** The name as the source has it, in lower case. */
  readonly name: string;
  readonly mnemonic: Mnemonic;
  /** Whether a lone symbol is a target, and not memory. */
  readonly isBranch: boolean;
  readonly adapt: Adapter | undefined;
}

// biome-ignore format: a table
const ALIASES: Readonly<Record<string, string | undefined>> = {
  ...ATT_NAMES,
  lret: "retf", lretw: "retfw", lretd: "retfd", lretq: "retfq", ljmp: "jmp", lcall: "call",
  sysretd: "sysret", sysretq: "sysret", sysexitd: "sysexit", sysexitq: "sysexit",
  wait: "fwait", fcompi: "fcomip", fucompi: "fucomip", fnsetpm: "fsetpm", xstorerng: "xstore",
  fxsaveq: "fxsave64", fxrstorq: "fxrstor64", xsaveq: "xsave64", xrstorq: "xrstor64",
  pcmpestriq: "pcmpestri", pcmpestrmq: "pcmpestrm",
  movs: "movsb", cmps: "cmpsb", stos: "stosb", lods: "lodsb", scas: "scasb", ins: "insb", outs: "outsb",
};

const BRANCH = /^(?:j[a-z]+|l?call|ljmp|loop[a-z]*|xbegin)$/;
/** The general-purpose instructions whose operand size a suffix may give. */
const SUFFIXED = new RegExp(
  `^(?!sh[lr]d$|mov[dq])(${[
    "ad[cd]|and|cmp|x?or|sbb|sub|test|mov|xchg|xadd|cmpxchg|inc|dec|neg|not|i?mul|i?div|r[co][lr]|s[ah][lr]|bt[crs]?",
    "lea|nop|push|pop|call|jmp|sh[lr]d|bs[fr]|bswap|(?:pop|lz|tz)cnt|movabs|movbe|movnti|ptwrite|rdrand|rdseed|ad[co]x",
    "andn|bextr|bls(?:i|r|msk)|bzhi|mulx|pdep|pext|rorx|s(?:ar|hl|hr)x|lar|lsl",
    "(?:cmov|set)(?:n?(?:[abgl]e?|[ceopsz])|p[eo])",
  ].join("|")})([bwdq])$`,
);
/** Matches the mnemonics whose suffix gives the size of the last operand. */
const SOURCE_SUFFIXED =
  /^(crc32(?=[bwdq])|v?cvtu?si2s[sdh](?=[dq])|fi(?:ld|stt?p?|add|subr?|mul|divr?|comp?)(?=[wdq])|(?:fld|fstp)(?=t))(.)$/;
/** Matches the mnemonics whose suffix gives the size of the first operand. */
const DESTINATION_SUFFIXED = /^(v?cvtt?s[sd]2u?si)([dq])$/;
/**
 * Matches a sign or zero extension such as `movslq`, with a letter for the source's size and perhaps for the
 * destination's.
 */
const EXTENSION = /^mov(?:([sz])([bw])|(s)(l))([wdq]?)$/;
const PORT_ACCESS = /^(in|out)([bwd])$/;
/**
 * Matches the instructions that store or load a different layout for each operand size. Only a suffix can choose it.
 */
const SIZED_IMAGE = /^([ls][gi]dt|fldenv|fn?stenv|fn?save|frstor)([wd])$/;
const STRING = /^(movs|cmps|stos|lods|scas|ins|outs)([bwdq]?)$/;
const GATHER_OR_SCATTER = /^vp?(?:gather|scatter)([dq])(d|q|ps|pd)$/;

export const hasSuffix = (name: string): boolean =>
  SUFFIXED.test(name) || (/[bwlq]$/.test(name) && !findMnemonic(name));

const named = (name: string): Mnemonic => findMnemonic(name) as Mnemonic;

/** Applies the size in bytes that a suffix stands for. */
type SuffixRule = (instruction: Instruction, size: number, bits: number) => void;

const SUFFIX_RULES: readonly (readonly [RegExp, SuffixRule])[] = [
  [SIZED_IMAGE, (instruction, size) => withPrefix(instruction, size === 2 ? Prefix.O16 : Prefix.O32)],
  [SUFFIXED, applySize],
  [SOURCE_SUFFIXED, (instruction, size) => sizeOperand(instruction, instruction.count - 1, size)],
  [DESTINATION_SUFFIXED, (instruction, size) => sizeOperand(instruction, 0, size)],
  [PORT_ACCESS, sizePortAccess],
];

export function findSpelling(name: string): Spelling | undefined {
  if (EXTENSION.test(name)) return extensionSpelling(name);
  for (const [pattern, applySuffix] of SUFFIX_RULES) {
    const [, stem, suffix] = pattern.exec(name) ?? [];
    const plain = stem === undefined ? undefined : findPlain(stem);
    if (plain === undefined) continue;
    const adapt: Adapter = (instruction: Instruction, bits: number): void => {
      applySuffix(instruction, SUFFIX_SIZES[suffix], bits);
      plain.adapt?.(instruction, bits);
    };
    return { ...plain, name, adapt };
  }
  return findPlain(name);
}

function findPlain(name: string): Spelling | undefined {
  const mnemonic = findMnemonic(Object.hasOwn(ALIASES, name) ? (ALIASES[name] as string) : name);
  return mnemonic && { name, mnemonic, isBranch: BRANCH.test(name), adapt: adapterFor(name) };
}

function extensionSpelling(name: string): Spelling {
  const [sign, source, destination] = name.slice("mov".length);
  const mnemonic = named(source === "l" ? "movsxd" : `mov${sign}x`);
  // `movsb` and `movsw` are string instructions too, whose destination is never a register.
  const string = STRING.test(name) ? findPlain(name) : undefined;
  const adapt: Adapter = (instruction: Instruction, bits: number): void => {
    if (string !== undefined && (instruction.count === 0 || !isRegister(instruction.operands[0]))) {
      instruction.mnemonic = string.mnemonic;
      string.adapt?.(instruction, bits);
      return;
    }
    sizeOperand(instruction, 1, SUFFIX_SIZES[source]);
    if (destination !== undefined) sizeOperand(instruction, 0, SUFFIX_SIZES[destination]);
  };
  return { name, mnemonic, isBranch: false, adapt };
}

/** With a suffix, `in` and `out` may leave out the accumulator. */
function sizePortAccess(instruction: Instruction, size: number): void {
  const isInput = instruction.mnemonic?.name === "in";
  if (instruction.count === 1) {
    instruction.add(OperandKind.Register).register = findRegister(size === 1 ? "al" : size === 2 ? "ax" : "eax");
    const { operands } = instruction;
    if (isInput) [operands[0], operands[1]] = [operands[1], operands[0]];
  }
  sizeOperand(instruction, isInput ? 0 : 1, size);
}

/** A division may name the accumulator before its divisor. */
function adaptDivision(instruction: Instruction): void {
  if (instruction.count !== 2) return;
  const [accumulator, divisor] = instruction.operands;
  if (!isGeneralRegister(accumulator) || accumulator.register?.number !== 0) {
    throw badOperand(0, "a division always divides the accumulator", "give only the divisor");
  }
  if (divisor.kind !== OperandKind.Immediate) sizeOperand(instruction, 1, accumulator.register.size);
  accumulator.copyFrom(divisor);
  instruction.count = 1;
}

function adaptConversion(instruction: Instruction, bits: number): void {
  if (bits === 64) requireSourceSize(instruction, "`dword ptr` or `qword ptr`");
}

function adapterFor(name: string): Adapter | undefined {
  const [, operation, suffix] = STRING.exec(name) ?? [];
  if (operation !== undefined) return (instruction, bits) => adaptString(instruction, operation, suffix, bits);
  const [, index, element] = GATHER_OR_SCATTER.exec(name) ?? [];
  if (index !== undefined) {
    const elementSize = element === "d" || element === "ps" ? 4 : 8;
    return (instruction) => acceptTotalSize(instruction, SUFFIX_SIZES[index], elementSize);
  }
  if (/^v?cvtu?si2s[sdh]$/.test(name)) return adaptConversion;
  if (/^(?:s[ah]|r[co])[lr]$/.test(name)) return impliedOne;
  if (/^(?:[ls][gi]dt|l[defgs]s)$/.test(name)) return sizelessPointer;
  if (/^(?:sys(?:ret|exit)|pcmpestr[im])q$/.test(name)) return (instruction) => withPrefix(instruction, Prefix.O64);
  // biome-ignore format: a table
  switch (name) {
    case "jmp": case "call": return (instruction, bits) => adaptBranch(instruction, bits, false);
    case "ljmp": case "lcall": return (instruction, bits) => adaptBranch(instruction, bits, true);
    case "shld": case "shrd": return impliedCl;
    case "movq": case "movd": case "vmovd": return adaptMove;
    case "xlat": case "xlatb": return adaptXlat;
    case "fstsw": case "fnstsw": return impliedAx;
    case "div": case "idiv": return adaptDivision;
    case "movsx": case "movzx": return (instruction) => requireSourceSize(instruction, "`byte ptr` or `word ptr`");
    case "int": return adaptInt;
    case "sysret": case "sysexit": return needsSuffix;
    default: return undefined;
  }
}

function impliedOne(instruction: Instruction): void {
  if (instruction.count === 1) instruction.add(OperandKind.Immediate).value = 1;
}

function impliedCl(instruction: Instruction): void {
  if (instruction.count === 2) instruction.add(OperandKind.Register).register = findRegister("cl");
}

function impliedAx(instruction: Instruction): void {
  if (instruction.count === 0) instruction.add(OperandKind.Register).register = findRegister("ax");
}

function adaptInt(instruction: Instruction): void {
  const [vector] = operandsOf(instruction);
  if (instruction.count !== 1 || vector.kind !== OperandKind.Immediate) return;
  if (vector.valueKind !== ValueKind.Constant || vector.value !== 3) return;
  instruction.mnemonic = named("int3");
  instruction.count = 0;
}

function needsSuffix({ mnemonic }: Instruction, bits: number): void {
  const name = mnemonic?.name;
  if (bits !== 64) return;
  throw new Problem("gnu-bad-operand", `\`${name}\` does not say to which mode it returns`, {
    focus: [{ mnemonic: true }],
    help: `write \`${name}q\` for 64-bit code, or \`${name}d\` for 32-bit code`,
  });
}

function sizelessPointer(instruction: Instruction): void {
  for (const operand of operandsOf(instruction)) if (operand.size === 6) operand.size = 0;
}

/**
 * In GNU's syntax `movd` also moves 64 bits, and without a vector operand `movd` and `movq` are `mov` with a suffix.
 */
function adaptMove(instruction: Instruction, bits: number): void {
  if (instruction.count !== 2) return;
  const [first, second] = instruction.operands;
  const { name } = instruction.mnemonic as Mnemonic;
  if (isVectorRegister(first) || isVectorRegister(second) || name === "vmovd") {
    if (isQuadword(first) || isQuadword(second)) instruction.mnemonic = named(name === "vmovd" ? "vmovq" : "movq");
  } else {
    instruction.mnemonic = named("mov");
    applySize(instruction, name === "movq" ? 8 : 4, bits);
  }
}

const isVectorRegister = (operand: Operand): boolean =>
  isRegister(operand) && (operand.register as Register).class >= RegisterClass.Mmx;
const isQuadword = (operand: Operand): boolean =>
  isRegister(operand) ? operand.register?.class === RegisterClass.R64 : operand.size === 8;

/** In the tables a far pointer's size is that of its offset, but GNU's keywords count the segment too. */
function adaptBranch(instruction: Instruction, bits: number, isFar: boolean): void {
  const [target] = instruction.operands;
  if (instruction.count === 2) target.flags |= OperandFlag.Colon;
  if (instruction.count !== 1) return;
  if (target.kind !== OperandKind.Memory) {
    if (isFar) throw badOperand(0, "a far branch needs a segment and an offset, or a pointer in memory");
    return;
  }
  if (target.size === NEAR) target.size = 0;
  const { size } = target;
  const isNearDword = bits === 32 || (target.flags & OperandFlag.Near) !== 0;
  if (!isFar && size !== FAR && size !== 6 && size !== 10 && (size !== 4 || isNearDword)) return;
  target.flags |= OperandFlag.Far;
  target.size = size === FAR || size === 0 ? (bits === 16 ? 2 : 4) : size - 2;
}

/** Takes the segment and the address size from an operand that only repeats what the instruction implies. */
function takeImplied(instruction: Instruction, index: number, base: "si" | "di" | "bx", bits: number): void {
  const { kind, register, segment, index: scaled, value, symbolic } = instruction.operands[index];
  const isImplied = kind === OperandKind.Memory && register?.name.endsWith(base) && !scaled && value === 0 && !symbolic;
  const wanted = `${bits === 64 ? "r" : bits === 32 ? "e" : ""}${base}`;
  if (!isImplied || register === undefined)
    throw badOperand(index, `this instruction always uses \`[${wanted}]\` here`);
  if (register.size * 8 !== bits)
    withPrefix(instruction, register.size === 2 ? Prefix.A16 : register.size === 4 ? Prefix.A32 : Prefix.A64);
  if (segment === undefined || segment.name === (base === "di" ? "es" : "ds")) return;
  if (base === "di") throw badOperand(index, `the segment of \`[${register.name}]\` is always \`es\` here`);
  instruction.segment = segment;
}

function adaptXlat(instruction: Instruction, bits: number): void {
  if (instruction.count !== 1) return;
  takeImplied(instruction, 0, "bx", bits);
  instruction.count = 0;
}

/** What each operand of a string instruction must be; `a` is the accumulator, which may be left out. */
// biome-ignore format: a table
const STRING_OPERANDS: Readonly<Record<string, readonly ("si" | "di" | "a" | "dx")[]>> = {
  movs: ["di", "si"], cmps: ["si", "di"], stos: ["di", "a"], lods: ["a", "si"], scas: ["a", "di"],
  ins: ["di", "dx"], outs: ["dx", "si"],
};

function adaptString(instruction: Instruction, operation: string, suffix: string, bits: number): void {
  // SSE2 has a `movsd` and a `cmpsd` too.
  const { count, operands } = instruction;
  if (count === 0 ? suffix !== "" : isVectorRegister(operands[0]) || (count > 1 && isVectorRegister(operands[1])))
    return;
  const roles = STRING_OPERANDS[operation].filter((role) => role !== "a" || count > 1);
  if (count !== roles.length)
    throw badOperand(0, `\`${operation}\` takes the operands that it implies, or a size suffix and none`);
  const sizes = new Set(suffix === "" ? [] : [SUFFIX_SIZES[suffix]]);
  for (const [index, role] of roles.entries()) {
    const operand = operands[index];
    if (role === "si" || role === "di") takeImplied(instruction, index, role, bits);
    else if (
      !isGeneralRegister(operand) ||
      (role === "a" ? operand.register?.number !== 0 : operand.register?.name !== role)
    ) {
      throw badOperand(index, `this instruction always uses ${role === "a" ? "the accumulator" : "`dx`"} here`);
    }
    const size = role === "a" ? operand.register?.size : operand.size;
    if (size) sizes.add(size);
  }
  const letter = Object.keys(SUFFIX_SIZES).find((each) => sizes.has(SUFFIX_SIZES[each]));
  instruction.mnemonic = findMnemonic(operation + letter);
  instruction.count = 0;
  if (sizes.size !== 1 || instruction.mnemonic === undefined)
    throw badOperand(0, `\`${operation}\` needs one size, such as \`byte ptr\``);
}
