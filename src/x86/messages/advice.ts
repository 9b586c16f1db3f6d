import { Problem } from "../../diagnostics/problem.js";
import { type Form, FormFlag } from "../form.js";
import type { Instruction } from "../instruction.js";
import { Trait } from "../traits.js";
import { findRegisterUse, focusOn } from "./encoding-errors.js";

// These warnings are for valid instructions that are more often written by mistake than on purpose.

/** The most operands that the mnemonic takes without APX, or undefined if it came with APX. */
function classicOperandCount({ mnemonic }: Instruction): number | undefined {
  const classic =
    mnemonic?.forms.filter(({ features, flags }) => !features.includes("APX") && !(flags & FormFlag.Alias)) ?? [];
  return classic.length === 0 ? undefined : Math.max(...classic.map(({ operands }) => operands.length));
}

function withoutApx(name: string, most: number): string {
  if (/^(?:push|pop)$/.test(name)) return `write one \`${name}\` for each register`;
  if (/^i?mul$/.test(name)) return "write `imul` with a destination and one source";
  return most === 1
    ? `\`${name}\` changes its one operand in place`
    : "the first operand is both a source and the result";
}

/** Warns of an APX instruction in a source that has not asked for that extension. */
export function unrequestedApx({ mnemonic: name }: Form, instruction: Instruction, apxDirective: string): Problem {
  const needs = "needs APX, which most processors do not have";
  const request = `if APX is meant, write \`${apxDirective}\` above`;
  const register = findRegisterUse(instruction, ({ traits }) => traits & Trait.ExtendedGeneral);
  if (register !== undefined) {
    return new Problem("unrequested-apx", `\`${register.name}\` ${needs}`, {
      focus: focusOn(register),
      help: `without APX the last register is \`r15\`; ${request}`,
    });
  }
  const most = classicOperandCount(instruction);
  if (most !== undefined && instruction.count > most) {
    return new Problem("unrequested-apx", `\`${name}\` with ${instruction.count} operands ${needs}`, {
      focus: [{ operand: most }],
      help: `without APX, ${withoutApx(name, most)}; ${request}`,
    });
  }
  const subject = most === undefined ? `\`${name}\`` : `\`${name}\` with these operands`;
  return new Problem("unrequested-apx", `${subject} ${needs}`, { focus: [{ mnemonic: true }], help: request });
}

export function mulIsImul({ count }: Instruction, { opcode }: Form): Problem {
  const prefix = opcode.operandSize === 64 ? "r" : opcode.operandSize === 32 ? "e" : "";
  const [low, high] = [`${prefix}ax`, `${prefix}dx`];
  return new Problem(
    "mul-is-imul",
    `\`mul\` with ${count} operands is \`imul\`, and writes no high half to \`${high}\``,
    {
      focus: [{ mnemonic: true }],
      help: `write \`imul\`; or, for the whole product in \`${high}:${low}\`, put one factor in \`${low}\` and give \`mul\` only the other`,
    },
  );
}
