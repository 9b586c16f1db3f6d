import { Problem } from "../diagnostics/problem.js";
import { MemoryKind } from "./form.js";
import { type Operand, OperandFlag } from "./instruction.js";
import { isVector, type Register, RegisterClass } from "./registers.js";

const RSP = 4;
const BX = 3;
const BP = 5;
const SI = 6;
const DI = 7;

/** The ModRM.r/m of each 16-bit address. The key has a bit for each register's number. */
const RM_16 = new Map<number, number>([
  [(1 << BX) | (1 << SI), 0],
  [(1 << BX) | (1 << DI), 1],
  [(1 << BP) | (1 << SI), 2],
  [(1 << BP) | (1 << DI), 3],
  [1 << SI, 4],
  [1 << DI, 5],
  [1 << BP, 6],
  [1 << BX, 7],
]);

const isAddressRegister = ({ class: kind }: Register): boolean =>
  kind >= RegisterClass.R16 && kind <= RegisterClass.R64;

/** Whether an address without registers is meant to be RIP-relative. */
export function wantsRelative({ flags }: Operand, bits: number): boolean {
  if (bits !== 64 || flags & OperandFlag.Abs) return false;
  return (flags & (OperandFlag.Rel | OperandFlag.DefaultRel | OperandFlag.RawRip)) !== 0;
}

/** A memory operand's registers, sorted into base and index. One object is reused for every instruction. */
export class Address {
  base: Register | undefined = undefined;
  index: Register | undefined = undefined;
  scale = 1;
  /** The address size in bits. */
  size = 0;
  /** The ModRM.r/m of a 16-bit address with registers. */
  rm16 = 0;
  /** The index of the operand in the instruction, for messages. */
  position = 0;

  /** `requested` is the address size that a prefix or the form asks for, or 0. */
  arrange(operand: Operand, position: number, kind: MemoryKind, bits: number, requested: number): void {
    this.position = position;
    this.base = operand.register;
    this.index = operand.index;
    this.scale = this.index === undefined ? 1 : operand.scale;
    if (this.index !== undefined || kind === MemoryKind.Vsib) this.arrangeIndex(operand.flags, kind);

    const sizing = this.base ?? (kind === MemoryKind.Vsib ? undefined : this.index);
    if (sizing === undefined) {
      const written = bits === 64 || kind === MemoryKind.Vsib ? 0 : operand.displacementSize * 8;
      this.size = requested || (written === 16 || written === 32 ? written : bits);
      if (kind === MemoryKind.Vsib && this.size === 16) this.size = 32;
    } else {
      if (!isAddressRegister(sizing)) throw this.notAddressRegister(sizing);
      this.size = sizing.size * 8;
    }
    if (requested !== 0 && requested !== this.size) {
      throw this.invalid(`a ${this.size}-bit address cannot be used where the address size is ${requested} bits`);
    }
    if (this.size === 16) this.arrange16(operand, kind, bits);
  }

  /** Adds the index that an MPX instruction gives as a separate operand. */
  addIndex(index: Register): void {
    if (this.index !== undefined || index.size * 8 !== this.size || index.number === RSP) {
      throw this.invalid(`\`${index.name}\` cannot be the index of this address`);
    }
    this.index = index;
  }

  get defaultSegment(): string {
    const { base, index } = this;
    return base?.number === RSP || base?.number === BP || (this.size === 16 && index?.number === BP) ? "ss" : "ds";
  }

  private arrangeIndex(flags: number, kind: MemoryKind): void {
    const { base, index } = this;
    if (kind === MemoryKind.Vsib) {
      if (base !== undefined && isVector(base.class) && this.scale === 1) this.swap();
      if (this.index === undefined || !isVector(this.index.class)) throw this.invalid("only the index can be scaled");
    } else if (index !== undefined) {
      if (!isAddressRegister(index)) throw this.notAddressRegister(index);
      if (base === undefined) this.split(index, flags, kind);
      else if (!isAddressRegister(base)) throw this.notAddressRegister(base);
      else if (base.class !== index.class) {
        throw this.invalid(
          `\`${base.name}\` and \`${index.name}\` differ in size`,
          "an address has registers of one size",
        );
      }
      if (this.index?.number === RSP && index.class !== RegisterClass.R16) this.moveStackPointer(index, kind);
    }
    const { scale } = this;
    if (scale !== 1 && scale !== 2 && scale !== 4 && scale !== 8) {
      throw this.invalid(`an index cannot be multiplied by ${scale}`, "the scale is 1, 2, 4 or 8");
    }
  }

  /** An index without a base needs a disp32, so `[rax*2]` is shorter as `[rax+rax]`; `[rax*5]` has no other form. */
  private split(index: Register, flags: number, kind: MemoryKind): void {
    const { scale } = this;
    // MPX and AMX give the base and the index different meanings.
    if (kind === MemoryKind.Mib || kind === MemoryKind.Sib) return;
    const keep = (flags & (OperandFlag.Exact | OperandFlag.NoSplit)) !== 0;
    if (scale === 1 && !keep) this.swap();
    else if ((scale === 2 && !keep) || scale === 3 || scale === 5 || scale === 9) {
      this.base = index;
      this.scale = scale - 1;
    }
  }

  /** Makes the stack pointer the base, because its number in the index field means "no index". */
  private moveStackPointer(index: Register, kind: MemoryKind): void {
    if (this.scale === 1 && this.base !== index && kind !== MemoryKind.Mib && kind !== MemoryKind.Sib) this.swap();
    else throw this.invalid(`\`${index.name}\` cannot be an index`, "the stack pointer can only be the base");
  }

  private swap(): void {
    const { base } = this;
    this.base = this.index;
    this.index = base;
  }

  private arrange16({ register, index }: Operand, kind: MemoryKind, bits: number): void {
    if (bits === 64) throw this.invalid("64-bit mode has no 16-bit addresses", "use 64-bit registers in an address");
    if (kind === MemoryKind.Vsib || kind === MemoryKind.Mib) throw this.invalid("this address cannot have 16 bits");
    if (register === undefined && index === undefined) return;
    const first = this.base === undefined ? 0 : 1 << this.base.number;
    const second = this.index === undefined ? 0 : 1 << this.index.number;
    const rm = this.scale === 1 && first !== second ? RM_16.get(first | second) : undefined;
    if (rm === undefined) {
      throw this.invalid(
        "a 16-bit address cannot be formed from these registers",
        "it may have `bx` or `bp`, and `si` or `di`, with no scale: `[bx]`, `[si+2]`, `[bp+di]`",
      );
    }
    this.rm16 = rm;
  }

  private notAddressRegister({ name }: Register): Problem {
    return this.invalid(`\`${name}\` cannot be part of this address`, "use general registers of 16 bits or more");
  }

  invalid(message: string, help?: string): Problem {
    return new Problem("invalid-address", message, { focus: [{ operand: this.position }], help });
  }
}
