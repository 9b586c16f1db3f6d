import { type Focus, Problem } from "../../diagnostics/problem.js";
import { type Cpu, hasFeature } from "../cpu.js";
import { isGeneration } from "../features.js";
import type { Instruction } from "../instruction.js";
import { type Register, RegisterClass } from "../registers.js";
import { Trait } from "../traits.js";
import { either } from "./words.js";

// These errors are for registers, features and prefixes that rule out an instruction whatever its form.

export interface RegisterUse {
  readonly name: string;
  readonly position: number;
}

/** The first register of an instruction, in an address or not, that passes a test. */
export function findRegisterUse(
  instruction: Instruction,
  test: (register: Register) => unknown,
): RegisterUse | undefined {
  for (let position = 0; position < instruction.count; position++) {
    const { register, index } = instruction.operands[position];
    for (const each of [register, index]) if (each !== undefined && test(each)) return { name: each.name, position };
  }
  return undefined;
}

export const focusOn = (use: RegisterUse | undefined, label?: string): Focus[] =>
  use === undefined ? [] : [{ operand: use.position, label }];

export function notInMode(instruction: Instruction, bits: number): Problem {
  const use = findRegisterUse(
    instruction,
    ({ traits, number }) => traits & (Trait.Only64Register | Trait.RexByte) || number >= 8,
  );
  return new Problem("wrong-mode", `\`${use?.name}\` exists only in 64-bit mode, and this is ${bits}-bit code`, {
    focus: focusOn(use),
    help: "for 64-bit code, write `bits 64` or choose a format such as `-f elf64` or `-f win64`",
  });
}

export function highByteWithRex(instruction: Instruction): Problem {
  const high = findRegisterUse(instruction, ({ traits }) => traits & Trait.HighByte);
  const cause =
    findRegisterUse(instruction, ({ traits, number }) => traits & Trait.RexByte || number >= 8) ??
    findRegisterUse(instruction, (register) => register.class === RegisterClass.R64);
  return new Problem("high-byte-with-rex", `\`${high?.name}\` cannot be used in an instruction with a REX prefix`, {
    focus: [...focusOn(high), ...focusOn(cause, "needs the prefix")],
    help: `use \`${high?.name[0]}l\` or another low byte instead`,
  });
}

export function missingFeature(mnemonic: string, features: readonly string[], cpu: Cpu): Problem {
  const missing = features.filter((feature) => !hasFeature(cpu, feature));
  const added = missing.map((feature) => `+${feature.toLowerCase()}`).join(" ");
  const isLevel = isGeneration(missing[0]);
  return new Problem(
    "missing-feature",
    `this \`${mnemonic}\` needs ${either(missing, "and")}, which \`${cpu.name}\` lacks`,
    {
      focus: [{ mnemonic: true }],
      help: `to allow it, write \`cpu ${isLevel ? missing[0].toLowerCase() : added}\``,
    },
  );
}

export function segmentConflict(prefix: Register, override: Register): Problem {
  return new Problem("prefix-conflict", `the prefix \`${prefix.name}\` conflicts with \`${override.name}:\``, {
    focus: [{ text: prefix.name }, { text: override.name }],
    help: "keep only one of them",
  });
}

export function notSmallConstant(position: number, limit: number): Problem {
  return new Problem("invalid-operand", `this operand must be a constant from 0 to ${limit}`, {
    focus: [{ operand: position }],
  });
}
