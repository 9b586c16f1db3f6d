import { Problem } from "../diagnostics/problem.js";
import type { Assumption } from "../unit/unit.js";
import type { Register } from "../x86/registers.js";

/** The `register × scale` terms met while one expression is evaluated, in the order written. */
export class RegisterTerms {
  readonly registers: Register[] = [];
  readonly scales: number[] = [];
  count = 0;
  /** Whether the first register was multiplied, even by one. */
  firstIsScaled = false;
  /** Whether the first register cancelled out, as in `rcx+rbp-rcx`. NASM remembers only which register came first. */
  firstIsCancelled = false;
  /** Whether two constants, or two terms of one register, were added. NASM then forgets the order of the registers. */
  summed = false;
  /** For each sum that depends on layout, the guess of whether it is non-zero. `summed` depends on these guesses. */
  readonly guesses: Assumption[] = [];

  clear(): void {
    this.count = 0;
    this.firstIsScaled = this.firstIsCancelled = this.summed = false;
    if (this.guesses.length > 0) this.guesses.length = 0;
  }

  add(register: Register): void {
    this.registers[this.count] = register;
    this.scales[this.count++] = 1;
  }

  scale(from: number, factor: number): void {
    for (let i = from; i < this.count; i++) this.scales[i] *= factor;
  }

  /** Adds up the terms of each register and drops those that cancel, among the terms from the index `from` on. */
  merge(from: number): void {
    const { registers, scales } = this;
    let kept = from;
    for (let i = from; i < this.count; i++) {
      for (let j = i + 1; j < this.count && scales[i] !== 0; j++) {
        if (registers[j] !== registers[i]) continue;
        scales[i] += scales[j];
        scales[j] = 0;
        this.summed ||= scales[i] !== 0;
      }
      this.firstIsCancelled ||= i === 0 && scales[i] === 0;
      if (scales[i] === 0) continue;
      registers[kept] = registers[i];
      scales[kept++] = scales[i];
    }
    this.count = kept;
  }

  /** Builds the error for a register where only a number is allowed. */
  misplaced(index: number, where: string, help?: string): Problem {
    const { name } = this.registers[index];
    return new Problem("misplaced-register", `\`${name}\` is a register, and ${where}`, {
      focus: [{ text: name }],
      help,
    });
  }
}
