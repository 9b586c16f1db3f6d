import { Trait } from "./traits.js";

export const enum RegisterClass {
  R8,
  R16,
  R32,
  R64,
  Segment,
  Control,
  Debug,
  Test,
  X87,
  Mmx,
  Mask,
  Bound,
  Tile,
  Xmm,
  Ymm,
  Zmm,
}

/** There is one object for each register, so registers compare with `===`. */
export interface Register {
  readonly name: string;
  readonly class: RegisterClass;
  /** The number that encodes it. `ah` and `spl` are both 4. */
  readonly number: number;
  /** The size in bytes, or 0 where it depends on the mode or the configuration. */
  readonly size: number;
  /** The `Trait` bits that it gives an instruction. */
  readonly traits: number;
}

export const isGeneral = (kind: RegisterClass): boolean => kind <= RegisterClass.R64;
export const isVector = (kind: RegisterClass): boolean => kind >= RegisterClass.Xmm;

/** The size in bytes of each `RegisterClass`. */
const REGISTER_SIZES: readonly number[] = [1, 2, 4, 8, 2, 0, 0, 4, 10, 8, 8, 16, 0, 16, 32, 64];

function traitsOf(kind: RegisterClass, number: number): number {
  if (number >= 16) return Trait.Only64Register | (isGeneral(kind) ? Trait.ExtendedGeneral : Trait.ExtendedVector);
  // AMD reaches cr8 from every mode, through a lock prefix.
  if (number === 8 && kind === RegisterClass.Control) return 0;
  if (number >= 8 || kind === RegisterClass.R64 || kind === RegisterClass.Tile) return Trait.Only64Register;
  return kind === RegisterClass.R8 && number >= 4 ? Trait.RexByte : 0;
}

function buildRegisters(): Map<string, Register> {
  const all = new Map<string, Register>();
  const add = (name: string, kind: RegisterClass, number: number, traits: number): void => {
    all.set(name, { name, class: kind, number, size: REGISTER_SIZES[kind], traits });
  };
  const named = (kind: RegisterClass, names: string): void => {
    let number = 0;
    for (const name of names.split(" ")) add(name, kind, number, traitsOf(kind, number++));
  };
  const numbered = (kind: RegisterClass, prefix: string, end: number, start = 0, suffix = ""): void => {
    for (let number = start; number < end; number++)
      add(prefix + number + suffix, kind, number, traitsOf(kind, number));
  };
  named(RegisterClass.R8, "al cl dl bl spl bpl sil dil");
  named(RegisterClass.R16, "ax cx dx bx sp bp si di");
  named(RegisterClass.R32, "eax ecx edx ebx esp ebp esi edi");
  named(RegisterClass.R64, "rax rcx rdx rbx rsp rbp rsi rdi");
  named(RegisterClass.Segment, "es cs ss ds fs gs segr6 segr7");
  for (let i = 0; i < 4; i++) add(`${"acdb"[i]}h`, RegisterClass.R8, 4 + i, Trait.HighByte);
  numbered(RegisterClass.R8, "r", 32, 8, "b");
  numbered(RegisterClass.R16, "r", 32, 8, "w");
  numbered(RegisterClass.R32, "r", 32, 8, "d");
  numbered(RegisterClass.R64, "r", 32, 8);
  numbered(RegisterClass.Control, "cr", 16);
  numbered(RegisterClass.Debug, "dr", 16);
  numbered(RegisterClass.Test, "tr", 8);
  numbered(RegisterClass.X87, "st", 8);
  numbered(RegisterClass.Mmx, "mm", 8);
  numbered(RegisterClass.Mask, "k", 8);
  numbered(RegisterClass.Bound, "bnd", 4);
  numbered(RegisterClass.Tile, "tmm", 8);
  numbered(RegisterClass.Xmm, "xmm", 32);
  numbered(RegisterClass.Ymm, "ymm", 32);
  numbered(RegisterClass.Zmm, "zmm", 32);
  return all;
}

let registers: Map<string, Register> | undefined;

function allRegisters(): Map<string, Register> {
  registers ??= buildRegisters();
  return registers;
}

/** `rip` is not a register here: an address based on it has `OperandFlag.Rel`. */
export const findRegister = (lowerCaseName: string): Register | undefined => allRegisters().get(lowerCaseName);

export const registerNames = (): string[] => [...allRegisters().keys()];

/** A class's registers, indexed by number. The high bytes, whose numbers are taken, are left out. */
export function registersOf(kind: RegisterClass): Register[] {
  return [...allRegisters().values()].filter((each) => each.class === kind && !(each.traits & Trait.HighByte));
}
