// Reads the `name=value` words of a row's flags column. "Effects" in docs/tables.md is their legend.
import { findRegister, type Register } from "../registers.js";
import { Access, Direction, Flow } from "./kinds.js";

/** A register that an instruction uses without naming it, or the `count` registers from that one on. */
export interface ImplicitRegister {
  readonly register: Register;
  readonly count: number;
  readonly access: Access;
}

/** What a row says of its effects. Whatever it leaves out follows from its mnemonic, operands and encoding. */
export interface StatedEffects {
  /** The access to the first few operands. */
  access: readonly Access[];
  readonly implicit: ImplicitRegister[];
  flow: Flow | undefined;
  /** How many operand-sized slots the stack pointer rises by, or NaN if it gets an unrelated value. */
  stackSlots: number;
  direction: Direction;
  /** The access to memory that no operand names, apart from the stack. */
  implicitMemory: Access;
  /** The bytes that the memory operand covers, or 0 if its size in the row says so. */
  memoryWidth: number;
}

const ACCESSES: Readonly<Record<string, Access>> = {
  "-": Access.None,
  r: Access.Read,
  "r?": Access.MayRead,
  w: Access.Write,
  "w?": Access.MayWrite,
  p: Access.PartWrite,
  rw: Access.Read | Access.Write,
  "rw?": Access.Read | Access.MayWrite,
  "r?w?": Access.MayRead | Access.MayWrite,
};

const REGISTER_LISTS: Readonly<Record<string, Access>> = {
  reads: Access.Read,
  "may-read": Access.MayRead,
  writes: Access.Write,
  "may-write": Access.MayWrite,
  updates: Access.Read | Access.Write,
  "may-update": Access.MayRead | Access.MayWrite,
};

const FLOWS: Readonly<Record<string, Flow>> = {
  jump: Flow.Jump,
  call: Flow.Call,
  return: Flow.Return,
  trap: Flow.Trap,
  stop: Flow.Stop,
  system: Flow.SystemCall,
};

const DIRECTIONS: Readonly<Record<string, Direction>> = {
  read: Direction.Read,
  clear: Direction.Clear,
  set: Direction.Set,
  load: Direction.Load,
};

function lookUp<T>(table: Readonly<Record<string, T>>, word: string): T {
  if (!Object.hasOwn(table, word)) throw new Error(`unknown effect "${word}"`);
  return table[word];
}

/** Reads `rcx`, a group such as `xmm0+7`, or a name such as `axV`, which is ax, eax or rax by the operand size. */
function implicitRegister(word: string, access: Access, operandSize: number): ImplicitRegister {
  const [name, more = "0"] = word.split("+");
  const width = operandSize === 16 ? "" : operandSize === 32 ? "e" : "r";
  const register = findRegister(name.endsWith("V") ? width + name.slice(0, -1) : name);
  if (register === undefined) throw new Error(`unknown register "${name}"`);
  return { register, count: Number(more) + 1, access };
}

/** Lists of registers add up. Of any other word the last wins, so a row overrides its file. */
export function parseEffects(text: string, operandSize: number): StatedEffects {
  const stated: StatedEffects = {
    access: [],
    implicit: [],
    flow: undefined,
    stackSlots: 0,
    direction: Direction.Unused,
    implicitMemory: Access.None,
    memoryWidth: 0,
  };
  for (const word of text.match(/\S+/g) ?? []) {
    const [name, value] = word.split("=");
    const items = value.split(",");
    if (name === "access") stated.access = items.map((item) => lookUp(ACCESSES, item));
    else if (name === "flow") stated.flow = lookUp(FLOWS, value);
    else if (name === "stack" && /^([-+]\d+|\?)$/.test(value)) stated.stackSlots = Number(value);
    else if (name === "width" && Number(value) > 0) stated.memoryWidth = Number(value);
    else if (name === "df") stated.direction = lookUp(DIRECTIONS, value);
    else if (name === "memory") stated.implicitMemory = lookUp(ACCESSES, value);
    else {
      const access = lookUp(REGISTER_LISTS, name);
      stated.implicit.push(...items.map((item) => implicitRegister(item, access, operandSize)));
    }
  }
  return stated;
}
