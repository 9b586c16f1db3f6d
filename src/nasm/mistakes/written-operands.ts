import { trimmed } from "../../../grammar/nasm/ast.js";
import { Kind, type Token } from "../../../grammar/nasm/token.js";
import { wordOf } from "../../lexicon/nasm.js";
import { type FormOperand, ImmediateKind, MemoryKind } from "../../x86/form.js";
import { usualForms } from "../../x86/messages/nearest.js";
import type { Mnemonic } from "../../x86/mnemonics.js";
import type { Register } from "../../x86/registers.js";

/** The tokens of one operand, as the line has them. */
export type WrittenOperand = readonly Token[];

const OPENERS: readonly Kind[] = [Kind.LeftParen, Kind.LeftBracket, Kind.LeftBrace];
const CLOSERS: readonly Kind[] = [Kind.RightParen, Kind.RightBracket, Kind.RightBrace];

/** Splits the tokens from `start` to the line's end at the commas between operands. The line need not parse. */
export function writtenOperands(tokens: readonly Token[], start: number): WrittenOperand[] {
  const operands: WrittenOperand[] = [];
  let [from, depth] = [start, 0];
  for (let i = start; ; i++) {
    const kind = tokens[i]?.kind ?? Kind.End;
    if (OPENERS.includes(kind)) depth++;
    else if (CLOSERS.includes(kind)) depth--;
    else if (kind === Kind.End || (kind === Kind.Comma && depth === 0)) {
      operands.push(trimmed(tokens, from, i));
      from = i + 1;
    }
    if (kind === Kind.End) return operands.filter((operand) => operand.length > 0);
  }
}

export const textOfOperand = (operand: WrittenOperand): string => operand.map(({ text }) => text).join("");

export const registerIn = ([first]: WrittenOperand): Register | undefined =>
  first.kind === Kind.Name ? wordOf(first).register : undefined;

export const isMemory = (operand: WrittenOperand): boolean => operand.some(({ kind }) => kind === Kind.LeftBracket);

function couldBe(wanted: FormOperand, operand: WrittenOperand): boolean {
  if (isMemory(operand)) return wanted.memory !== MemoryKind.None;
  const register = registerIn(operand);
  return register === undefined ? wanted.immediate !== ImmediateKind.None : wanted.registers.includes(register.class);
}

/** Whether the mnemonic has a form for this many operands of these kinds. */
export function takesOperands({ forms }: Mnemonic, operands: readonly WrittenOperand[]): boolean {
  return usualForms(forms).some(
    (form) => form.operands.length === operands.length && form.operands.every((each, i) => couldBe(each, operands[i])),
  );
}
