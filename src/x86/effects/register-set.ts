import { isGeneral, isVector, type Register, RegisterClass } from "../registers.js";
import { Trait } from "../traits.js";

/** The number of the whole register that this one is part of. It differs from `number` only for ah, ch, dh and bh. */
export const wholeNumber = ({ number, traits }: Register): number => (traits & Trait.HighByte ? number - 4 : number);

/** The first bit in `others` of each class that is neither general nor vector. No class crosses a 32-bit word. */
const FIRST_BIT: Readonly<Partial<Record<RegisterClass, number>>> = {
  [RegisterClass.Mask]: 0,
  [RegisterClass.Mmx]: 8,
  [RegisterClass.X87]: 16,
  [RegisterClass.Tile]: 24,
  [RegisterClass.Control]: 32,
  [RegisterClass.Debug]: 48,
  [RegisterClass.Segment]: 64,
  [RegisterClass.Bound]: 72,
  [RegisterClass.Test]: 80,
};

/** A set of whole registers: `al` and `rax` are one member, as are `xmm1` and `zmm1`. */
export class RegisterSet {
  /** Bit n stands for the general register numbered n: rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi, then r8 to r31. */
  general = 0;
  /** Bit n stands for xmm n, at any width. */
  vector = 0;
  private readonly others = new Int32Array(3);

  /** Adds a register, or the aligned group of `count` registers that it belongs to. `count` is a power of two. */
  add(register: Register, count = 1): void {
    const bits = (-1 >>> (32 - count)) << (wholeNumber(register) & -count);
    if (isGeneral(register.class)) this.general |= bits;
    else if (isVector(register.class)) this.vector |= bits;
    else {
      const first = FIRST_BIT[register.class] as number;
      this.others[first >> 5] |= bits << (first & 31);
    }
  }

  has(register: Register): boolean {
    const bit = 1 << wholeNumber(register);
    if (isGeneral(register.class)) return (this.general & bit) !== 0;
    if (isVector(register.class)) return (this.vector & bit) !== 0;
    const first = FIRST_BIT[register.class] as number;
    return (this.others[first >> 5] & (bit << (first & 31))) !== 0;
  }

  clear(): void {
    const { others } = this;
    this.general = this.vector = others[0] = others[1] = others[2] = 0;
  }
}
