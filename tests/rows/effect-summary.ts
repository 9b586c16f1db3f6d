// Puts the effects that jas and iced-x86 give an instruction into one shape, so that they can be compared.
import iced from "iced-x86";
import { Access, Direction, type Effects, Flow, wholeNumber } from "../../src/x86/effects/effects.js";
import {
  findRegister,
  isGeneral,
  isVector,
  type Register,
  RegisterClass,
  registerNames,
  registersOf,
} from "../../src/x86/registers.js";
import { optionsFor, REGISTERS } from "./iced.js";

const { FlowControl, MemorySizeExt, OpAccess, OpKind, RflagsBits } = iced;

/**
 * The keys are whole registers, `memory`, `width`, `implicit memory`, `stack`, `df` and `flow`. An access is spelt as in
 * the tables: `r`, `r?`, `w`, `w?`, `p`, or a read and a write together. What is not used has no key.
 */
export type Summary = Record<string, string>;

function spelt(access: number): string {
  const read = access & Access.Read ? "r" : access & Access.MayRead ? "r?" : "";
  if (access & Access.Write) return `${read}w`;
  return read + (access & Access.PartWrite ? "p" : access & Access.MayWrite ? "w?" : "");
}

const GENERAL = registersOf(RegisterClass.R64);

function wholeName(register: Register): string {
  if (isGeneral(register.class)) return GENERAL[wholeNumber(register)].name;
  return isVector(register.class) ? `xmm${register.number}` : register.name;
}

const WHOLE_REGISTERS = [...new Set(registerNames().map((name) => wholeName(findRegister(name))))].map(findRegister);

const FLOWS = {
  [Flow.Jump]: "jump",
  [Flow.ConditionalJump]: "conditional",
  [Flow.IndirectJump]: "indirect jump",
  [Flow.Call]: "call",
  [Flow.IndirectCall]: "indirect call",
  [Flow.Return]: "return",
  [Flow.Trap]: "trap",
  [Flow.Stop]: "stop",
  [Flow.SystemCall]: "system",
};

const DIRECTIONS = {
  [Direction.Read]: "read",
  [Direction.Clear]: "clear",
  [Direction.Set]: "set",
  [Direction.Load]: "load",
};

const withoutBlanks = (summary: Summary): Summary =>
  Object.fromEntries(Object.entries(summary).filter(([, value]) => value && value !== "0"));

export function summaryOf(effects: Effects): Summary {
  const summary: Summary = {
    memory: spelt(effects.memoryAccess),
    width: effects.memoryAccess ? `${effects.memoryWidth}` : "",
    "implicit memory": spelt(effects.implicitMemory),
    stack: `${effects.stackChange}`,
    df: DIRECTIONS[effects.direction],
    flow: FLOWS[effects.flow],
  };
  const general = effects.reads.general | effects.mayRead.general | effects.changes.general;
  const vector = effects.reads.vector | effects.mayRead.vector | effects.changes.vector;
  for (const register of WHOLE_REGISTERS) {
    const used = isGeneral(register.class) ? general : isVector(register.class) ? vector : -1;
    if (!(used & (1 << register.number))) continue;
    let access = effects.reads.has(register) ? Access.Read : effects.mayRead.has(register) ? Access.MayRead : 0;
    if (effects.changes.has(register)) {
      if (effects.overwrites.has(register)) access |= Access.Write;
      if (effects.partlyWrites.has(register)) access |= Access.PartWrite;
      if (effects.mayWrite.has(register)) access |= Access.MayWrite;
    }
    if (access !== 0) summary[register.name] = spelt(access);
  }
  return withoutBlanks(summary);
}

const ICED_ACCESSES = {
  [OpAccess.Read]: Access.Read,
  [OpAccess.CondRead]: Access.MayRead,
  [OpAccess.Write]: Access.Write,
  [OpAccess.CondWrite]: Access.MayWrite,
  [OpAccess.ReadWrite]: Access.Read | Access.Write,
  [OpAccess.ReadCondWrite]: Access.Read | Access.MayWrite,
};

const ICED_FLOWS = {
  [FlowControl.UnconditionalBranch]: "jump",
  [FlowControl.ConditionalBranch]: "conditional",
  [FlowControl.IndirectBranch]: "indirect jump",
  [FlowControl.Call]: "call",
  [FlowControl.IndirectCall]: "indirect call",
  [FlowControl.Return]: "return",
  [FlowControl.Exception]: "trap",
  [FlowControl.Interrupt]: "interrupt",
  [FlowControl.XbeginXabortXend]: "conditional",
};

function icedDirection({ rflagsSet, rflagsCleared, rflagsWritten, rflagsRead }: iced.Instruction): string {
  if (rflagsSet & RflagsBits.DF) return "set";
  if (rflagsCleared & RflagsBits.DF) return "clear";
  return rflagsWritten & RflagsBits.DF ? "load" : rflagsRead & RflagsBits.DF ? "read" : "";
}

function icedRegisters(info: iced.InstructionInfo): Summary {
  const accesses: Record<string, number> = {};
  for (const used of info.usedRegisters()) {
    const register = findRegister(REGISTERS[used.register] ?? "");
    let access = ICED_ACCESSES[used.access] ?? 0;
    used.free();
    if (register === undefined) continue;
    if (register.class <= RegisterClass.R16 && access & Access.Write) access ^= Access.Write | Access.PartWrite;
    accesses[wholeName(register)] |= access;
  }
  return Object.fromEntries(Object.entries(accesses).map(([name, access]) => [name, spelt(access)]));
}

function icedMemory(instruction: iced.Instruction, info: iced.InstructionInfo, named: boolean): Summary {
  const position = [0, 1, 2, 3, 4].find((i) => i < instruction.opCount && instruction.opKind(i) === OpKind.Memory);
  const access = named && position !== undefined ? (ICED_ACCESSES[info.opAccess(position)] ?? 0) : 0;
  const others = info.usedMemory().flatMap((used) => {
    const isOperand =
      access !== 0 && used.base === instruction.memoryBase && used.displacement === instruction.memoryDisplacement;
    const other = ICED_ACCESSES[used.access];
    used.free();
    return isOperand || instruction.isStackInstruction ? [] : [other];
  });
  return {
    memory: spelt(access),
    width: access ? `${MemorySizeExt.size(instruction.memorySize)}` : "",
    "implicit memory": spelt(others.reduce((all, each) => all | each, 0)),
  };
}

const factory = new iced.InstructionInfoFactory();

/** Undefined if iced-x86 does not read the bytes as one instruction. `hasMemory` says that an operand names memory. */
export function icedSummary(
  bytes: Uint8Array,
  bits: number,
  mnemonic: string,
  hasMemory: boolean,
): Summary | undefined {
  // The `fwait` of `fstsw` and its kin is an instruction of its own.
  const code = bytes[0] === 0x9b && bytes.length > 1 ? bytes.subarray(1) : bytes;
  const decoder = new iced.Decoder(bits, code, optionsFor(mnemonic));
  const instruction = decoder.decode();
  let summary: Summary | undefined;
  if (!instruction.isInvalid && instruction.length === code.length) {
    const info = factory.info(instruction);
    summary = withoutBlanks({
      ...icedRegisters(info),
      ...icedMemory(instruction, info, hasMemory),
      stack: `${instruction.stackPointerIncrement}`,
      df: icedDirection(instruction),
      flow: ICED_FLOWS[instruction.flowControl],
    });
    info.free();
  }
  instruction.free();
  decoder.free();
  return summary;
}
