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
  /** Whether the first register dropped out, as in `rcx+rbp-rcx`. NASM remembers the place of no other. */
  firstIsCancelled = false;
  /** Whether two like terms were added up; NASM then forgets the order in which the registers were written. */
  summed = false;
  /** Whether a sum was not zero, for each sum that layout has yet to decide. `summed` rests on these guesses. */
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

  /** From `from` on, adds up the terms of each register and drops those that cancel. */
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

  /** The complaint about a register where only a number will do. */
  misplaced(index: number, where: string, help?: string): Problem {
    const { name } = this.registers[index];
    return new Problem("misplaced-register", `\`${name}\` is a register, and ${where}`, {
      focus: [{ text: name }],
      help,
    });
  }
}
