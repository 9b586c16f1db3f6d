import { Problem } from "../../diagnostics/problem.js";
import { ImmediateKind, MemoryKind } from "../form.js";
import { type Instruction, type Operand, OperandFlag, OperandKind } from "../instruction.js";
import { shapeOf } from "../match-operand.js";
import { isGeneral, type Register, registersOf } from "../registers.js";
import { Trait } from "../traits.js";
import { type Comparison, isSameKind, listForms, usualForms } from "./nearest.js";
import { OperandProblem, operandHelp } from "./operand-help.js";
import { describeOperand, describeWanted, either, sizeKeyword, summarize } from "./words.js";

const ORDINALS = ["first", "second", "third", "fourth", "fifth"];

/** The size in bytes of a register or of memory; 0 if it is neither or has none. */
function sizeOf({ kind, register, size }: Operand): number {
  return kind === OperandKind.Register ? (register as Register).size : kind === OperandKind.Memory ? size : 0;
}

function resizeHelp(name: string, destination: Operand, source: Operand): string | undefined {
  const [to, from] = [sizeOf(destination), sizeOf(source)];
  const target = destination.kind === OperandKind.Register ? destination.register : undefined;
  const origin = source.kind === OperandKind.Register ? source.register : undefined;
  if (to > 8 || from > 8 || [target, origin].some((each) => each && !isGeneral(each.class))) return undefined;
  const sized = ({ number }: Register, size: number): string => registersOf(Math.log2(size))[number].name;
  if (to < from) {
    if (origin === undefined) return `to read only ${to * 8} bits, write \`${sizeKeyword(to)}\``;
    return `to use its low ${to * 8} bits, write \`${sized(origin, to)}\``;
  }
  if (name !== "mov" || target === undefined) return "widen the smaller one first, with `movzx` or `movsx`";
  const text = origin?.name ?? `${sizeKeyword(from)} [...]`;
  if (from === 4)
    return `to widen it, write \`mov ${sized(target, 4)}, ${text}\` or \`movsxd ${target.name}, ${text}\``;
  return `to widen it, write \`movzx ${target.name}, ${text}\` or \`movsx ${target.name}, ${text}\``;
}

/** Gives a problem only if the wrong operand would match at the size of the first operand. */
function sizeMismatch(name: string, nearest: readonly Comparison[], { operands }: Instruction): Problem | undefined {
  const [position] = nearest[0].wrong;
  const operand = operands[position];
  const size = sizeOf(operands[0]);
  if (position === 0 || size === 0 || sizeOf(operand) === 0 || sizeOf(operand) === size) return undefined;
  const wantsSameSize = ({ form }: Comparison): boolean => {
    const wanted = form.operands[position];
    if (operand.kind === OperandKind.Memory) return wanted.memorySize === size && operand.broadcast === 0;
    const sameSize = wanted.registers.some((kind) => registersOf(kind)[0].size === size);
    return sameSize && wanted.fixed === undefined && isSameKind(wanted, operand);
  };
  if (!nearest.some(wantsSameSize) || /^mov[sz]x/.test(name)) return undefined;
  return new Problem("size-mismatch", "operands differ in size", {
    focus: [
      { operand: position, label: `${sizeOf(operand) * 8} bits` },
      { operand: 0, label: `${size * 8} bits` },
    ],
    help: resizeHelp(name, operands[0], operand),
  });
}

function badBroadcast(name: string, nearest: readonly Comparison[], position: number): Problem {
  const choices = nearest.map(({ form }) => form.operands[position]).filter((wanted) => wanted.broadcastSize !== 0);
  const written = choices.map(
    ({ broadcastSize, memorySize }) => `\`${sizeKeyword(broadcastSize)} [...]{1to${memorySize / broadcastSize}}\``,
  );
  const message =
    choices.length === 0 ? `this \`${name}\` does not take a broadcast` : "the broadcast does not fill the operand";
  return new Problem("invalid-decorator", message, {
    focus: [{ operand: position }],
    help: choices.length === 0 ? undefined : `write ${either(written)}`,
  });
}

/** Reports an immediate that the form would take without its keyword. */
function wrongKeyword(name: string, { size, flags }: Operand, position: number): Problem {
  const keyword = flags & OperandFlag.Short ? "short" : flags & OperandFlag.Abs ? "abs" : sizeKeyword(size);
  return new Problem("invalid-operand", `this operand of \`${name}\` cannot be \`${keyword}\``, {
    focus: [{ operand: position }],
    help: "leave out the keyword",
  });
}

export function wrongOperand(
  name: string,
  comparisons: readonly Comparison[],
  instruction: Instruction,
  bits: number,
): Problem {
  const [best] = comparisons;
  const [position] = best.wrong;
  const operand = instruction.operands[position];
  const nearest = comparisons.filter(
    ({ wrong, forbidden }) =>
      String(wrong) === String(best.wrong) && (forbidden & Trait.Modes) === (best.forbidden & Trait.Modes),
  );
  if (operand.broadcast !== 0) return badBroadcast(name, nearest, position);
  const marked =
    operand.kind === OperandKind.Immediate &&
    (operand.size !== 0 || operand.flags & (OperandFlag.Short | OperandFlag.Abs));
  if (marked && best.form.operands[position].immediate !== ImmediateKind.None)
    return wrongKeyword(name, operand, position);
  const mismatch = sizeMismatch(name, nearest, instruction);
  if (mismatch !== undefined) return mismatch;
  const forms = usualForms(nearest.map(({ form }) => form));
  const wanted = forms.map((form) => form.operands[position]);
  const plain = wanted.filter((each) => each.memory !== MemoryKind.Offset);
  const given = describeOperand(operand);
  const expected = (plain.length > 0 ? plain : wanted).flatMap(describeWanted).filter((each) => each !== given);
  const subject = `the ${instruction.count === 1 ? "" : `${ORDINALS[position]} `}operand of \`${name}\``;
  const nearInKind = wanted.filter((each) => isSameKind(each, operand)).flatMap(describeWanted);
  const sameNoun = expected.filter(
    (each) => nearInKind.includes(each) && each.endsWith("memory") === given.endsWith("memory"),
  );
  // Where only the size is wrong, the sizes are the point.
  const choices = sameNoun.length > 0 ? either(sameNoun) : summarize(expected);
  const label = expected.length > 0 ? `expected ${choices}` : undefined;
  const exact = wanted.some((each) => each.shapes & (1 << shapeOf(operand)));
  const what = exact && operand.kind === OperandKind.Register ? `\`${operand.register?.name}\`` : given;
  const help = operandHelp(name, instruction, position, wanted, bits);
  // The forms with a bare address are only shorter encodings of the others.
  const general = forms.filter((form) => form.operands.every(({ memory }) => memory !== MemoryKind.Offset));
  const listed = general.length > 0 ? general : forms;
  const { count } = instruction;
  return new OperandProblem(
    "invalid-operand",
    `${subject} cannot be ${what}${count > 1 || exact ? " here" : ""}`,
    {
      focus: [{ operand: position, label }],
      notes: listForms(listed, listed.length === 1 ? "the nearest form is" : "the nearest forms are"),
      help: help?.text,
    },
    // Braces can stand as an operand of their own, and a colon joins two; the texts then do not line up.
    (written) => (written.length === count ? help?.rewrite?.(written) : undefined),
  );
}
