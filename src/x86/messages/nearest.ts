import type { Note } from "../../diagnostics/problem.js";
import { type Form, FormFlag, type FormOperand, ImmediateKind, MemoryKind } from "../form.js";
import { type Instruction, type Operand, OperandKind } from "../instruction.js";
import type { Matcher } from "../match.js";
import { matchesNativeSize, matchesOperand, shapeOf } from "../match-operand.js";
import { isGeneral, isVector, type Register } from "../registers.js";
import { Trait } from "../traits.js";

const MAX_LISTED = 8;

/** How a form compares with the operands. */
export interface Comparison {
  readonly form: Form;
  /** The indices of the operands that do not match. */
  readonly wrong: readonly number[];
  /** The instruction's traits that the form forbids. */
  readonly forbidden: number;
  readonly distance: number;
}

const countBits = (bits: number): number => bits.toString(2).replaceAll("0", "").length;

export function isSameKind(wanted: FormOperand, { kind, register }: Operand): boolean {
  if (kind === OperandKind.Immediate) return wanted.immediate !== ImmediateKind.None;
  if (kind === OperandKind.Memory) return wanted.memory !== MemoryKind.None;
  const given = (register as Register).class;
  return wanted.registers.some(
    (each) => each === given || (isGeneral(each) && isGeneral(given)) || (isVector(each) && isVector(given)),
  );
}

export function compare(form: Form, instruction: Instruction, { settings, traits }: Matcher): Comparison {
  const wrong: number[] = [];
  const forbidden = form.forbidden & traits;
  let distance = countBits(forbidden) + (forbidden & Trait.Modes ? 2 : 0);
  form.operands.forEach((wanted, i) => {
    const operand = instruction.operands[i];
    if (wanted.shapes & (1 << shapeOf(operand)) && matchesOperand(form, i, instruction, settings)) return;
    wrong.push(i);
    // A mismatch counts for more in an earlier operand, and for more if the kind is wrong than if only the size is.
    distance += 100 + (isSameKind(wanted, operand) ? 0 : 5) + (form.operands.length - i) * 10;
  });
  if (form.flags & FormFlag.Native && !matchesNativeSize(form, instruction, settings.bits)) distance += 4;
  return { form, wrong, forbidden, distance };
}

/** Leaves out APX forms and aliases, unless there are no other forms. */
export function usualForms(forms: readonly Form[]): readonly Form[] {
  const plain = forms.filter((form) => !(form.flags & FormFlag.Alias) && !form.opcode.apx);
  return plain.length > 0 ? plain : forms;
}

export function listForms(forms: readonly Form[], heading: string): Note[] {
  // The `moffs` forms of `mov` are the shortest and so come first, but they would fill the list and show nothing usual.
  const hasOffset = ({ operands }: Form): boolean => operands.some(({ memory }) => memory === MemoryKind.Offset);
  const ordered = forms.toSorted((a, b) => Number(hasOffset(a)) - Number(hasOffset(b)));
  const lines = [...new Set(ordered.map((form) => `${form.mnemonic} ${form.syntax}`.trimEnd()))];
  const more = lines.length > MAX_LISTED ? [`... and ${lines.length - MAX_LISTED} more`] : [];
  return [{ message: [`${heading}:`, ...lines.slice(0, MAX_LISTED), ...more].join("\n  ") }];
}
