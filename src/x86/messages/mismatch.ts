import { type Note, Problem } from "../../diagnostics/problem.js";
import { hasFeatures } from "../cpu.js";
import { fitsNativeSize, fitsOperand, shapeOf } from "../fit.js";
import { type Form, FormFlag, type FormOperand, ImmediateKind, MemoryKind } from "../form.js";
import { type Instruction, type Operand, OperandKind } from "../instruction.js";
import type { Matcher } from "../match.js";
import type { Mnemonic } from "../mnemonics.js";
import { isGeneral, type Register, registersOf } from "../registers.js";
import { Trait } from "../traits.js";
import { explainObstacle } from "./obstacles.js";
import { missingFeature } from "./refusals.js";
import { describeOperand, describeWanted, either, sizeKeyword } from "./words.js";

const MAX_LISTED = 8;
const ORDINALS = ["first", "second", "third", "fourth", "fifth"];

/** Traits that hide a form altogether, so that no message should speak of it. */
const HIDING = Trait.NasmStyle | Trait.GnuStyle | Trait.Unoptimized | Trait.SetsFlags;

/** How a form compares with the operands. */
interface Comparison {
  readonly form: Form;
  /** The places of the operands that do not fit. */
  readonly wrong: readonly number[];
  /** The instruction's traits that the form forbids. */
  readonly obstacles: number;
  readonly distance: number;
}

const countBits = (bits: number): number => bits.toString(2).replaceAll("0", "").length;

function isSameKind(wanted: FormOperand, { kind, register }: Operand): boolean {
  if (kind === OperandKind.Immediate) return wanted.immediate !== ImmediateKind.None;
  if (kind === OperandKind.Memory) return wanted.memory !== MemoryKind.None;
  return wanted.registers.some((each) => isGeneral(each) === isGeneral((register as Register).class));
}

function compare(form: Form, instruction: Instruction, { settings, traits }: Matcher): Comparison {
  const wrong: number[] = [];
  const obstacles = form.forbidden & traits;
  let distance = countBits(obstacles) + (obstacles & Trait.Modes ? 2 : 0);
  form.operands.forEach((wanted, i) => {
    const operand = instruction.operands[i];
    if (wanted.shapes & (1 << shapeOf(operand)) && fitsOperand(form, i, instruction, settings)) return;
    wrong.push(i);
    // The earlier operands are taken as meant, and a wrong size is a nearer miss than a wrong kind.
    distance += 100 + (isSameKind(wanted, operand) ? 0 : 5) + (form.operands.length - i) * 10;
  });
  if (form.flags & FormFlag.Native && !fitsNativeSize(form, instruction, settings.bits)) distance += 4;
  return { form, wrong, obstacles, distance };
}

function listForms(forms: readonly Form[], heading: string): Note[] {
  const lines = [...new Set(forms.map((form) => `${form.mnemonic} ${form.syntax}`.trimEnd()))];
  const more = lines.length > MAX_LISTED ? [`... and ${lines.length - MAX_LISTED} more`] : [];
  return [{ message: [`${heading}:`, ...lines.slice(0, MAX_LISTED), ...more].join("\n  ") }];
}

function missingSize(name: string, rivals: readonly Form[], instruction: Instruction, matcher: Matcher): Problem {
  const position = matcher.unsized;
  const gnu = matcher.settings.style === "gnu";
  const choices = rivals.map((form) => form.operands[position]).sort((a, b) => a.memorySize - b.memorySize);
  const help =
    instruction.operands[position].broadcast === 0
      ? `write ${either(choices.map((each) => `\`${sizeKeyword(each.memorySize, gnu)}\``))} before it`
      : `write ${either(choices.map((each) => `\`{1to${each.memorySize / each.broadcastSize}}\``))} after it`;
  return new Problem("missing-size", `\`${name}\` needs the size of its memory operand`, {
    focus: [{ operand: position }],
    help,
  });
}

function wrongCount(name: string, forms: readonly Form[], { count }: Instruction): Problem {
  const counts = [...new Set(forms.map((form) => form.operands.length))].sort();
  const most = counts[counts.length - 1];
  const takes = most === 0 ? "no operands" : `${either(counts.map(String))} operand${most === 1 ? "" : "s"}`;
  return new Problem("operand-count", `\`${name}\` takes ${takes}, not ${count}`, {
    focus: [count > most ? { operand: most } : { mnemonic: true }],
    notes: most === 0 ? [] : listForms(forms, "its forms are"),
  });
}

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

/** Applies where the wrong operand would fit if it had the size of an earlier one. */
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

function operandHelp(
  name: string,
  { operands, count }: Instruction,
  position: number,
  wanted: readonly FormOperand[],
): string | undefined {
  const { kind } = operands[position];
  const takes = (test: (each: FormOperand) => unknown): boolean => wanted.some(test);
  if (kind === OperandKind.Memory && operands.slice(0, count).filter((each) => each.kind === kind).length > 1) {
    return "only one operand can be memory: load the other into a register first";
  }
  if (kind === OperandKind.Immediate && !takes((each) => each.immediate)) {
    if (position === 0 && count > 1)
      return "the destination comes first; to mean the memory at an address, write it in brackets";
    if (takes((each) => each.registers.length)) return "load the value into a register first";
    return "to mean the memory at an address, write it in brackets";
  }
  if (kind === OperandKind.Register && takes((each) => each.fixed?.name === "cl"))
    return "a variable count must be in `cl`";
  if (name === "mov" && operands.slice(0, count).some((each) => each.register?.name.includes("mm"))) {
    return "vector registers are moved by `movd`, `movq`, `movaps`, `movdqu` and their kin";
  }
  return undefined;
}

function wrongOperand(name: string, comparisons: readonly Comparison[], instruction: Instruction): Problem {
  const [best] = comparisons;
  const [position] = best.wrong;
  const operand = instruction.operands[position];
  const nearest = comparisons.filter(
    ({ wrong, obstacles }) =>
      String(wrong) === String(best.wrong) && (obstacles & Trait.Modes) === (best.obstacles & Trait.Modes),
  );
  if (operand.broadcast !== 0) return badBroadcast(name, nearest, position);
  const mismatch = sizeMismatch(name, nearest, instruction);
  if (mismatch !== undefined) return mismatch;
  const forms = nearest.map(({ form }) => form);
  const wanted = forms.map((form) => form.operands[position]);
  const plain = wanted.filter((each) => each.memory !== MemoryKind.Offset);
  const given = describeOperand(operand);
  const expected = (plain.length > 0 ? plain : wanted).flatMap(describeWanted).filter((each) => each !== given);
  const subject = `the ${instruction.count === 1 ? "" : `${ORDINALS[position]} `}operand of \`${name}\``;
  const label = expected.length > 0 && new Set(expected).size <= 4 ? `expected ${either(expected)}` : undefined;
  const exact = wanted.some((each) => each.shapes & (1 << shapeOf(operand)));
  const what = exact && operand.kind === OperandKind.Register ? `\`${operand.register?.name}\`` : given;
  return new Problem(
    "invalid-operand",
    `${subject} cannot be ${what}${instruction.count > 1 || exact ? " here" : ""}`,
    {
      focus: [{ operand: position, label }],
      notes: listForms(forms, forms.length === 1 ? "the nearest form is" : "the nearest forms are"),
      help: operandHelp(name, instruction, position, wanted),
    },
  );
}

/** Says why no form fits, going by the forms that come nearest. */
export function explainMismatch(mnemonic: Mnemonic, instruction: Instruction, matcher: Matcher): Problem {
  const { name } = mnemonic;
  const { bits, cpu } = matcher.settings;
  if (matcher.rivals !== undefined) return missingSize(name, matcher.rivals, instruction, matcher);
  const visible = mnemonic.forms.filter((form) => !(form.forbidden & matcher.traits & HIDING));
  if (visible.length === 0) {
    return new Problem("invalid-operand", `\`${name}\` is not an instruction in this dialect`, {
      focus: [{ mnemonic: true }],
    });
  }
  const inMode = visible.filter((form) => form.modes.includes(bits));
  if (inMode.length === 0) return explainObstacle(visible[0], visible, instruction, Trait.Modes, bits);
  // Someone who writes `add rax, rbx, rcx` by mistake is not helped by APX's forms, unless the line shows signs of APX.
  const usesApx = matcher.traits & (Trait.ExtendedGeneral | Trait.NoFlags | Trait.ZeroUpper | Trait.WantsEvex);
  const comparisons = visible
    .filter((form) => form.operands.length === instruction.count)
    .map((form) => compare(form, instruction, matcher))
    .sort((a, b) => a.distance - b.distance);
  const classic = comparisons.filter(({ form, wrong }) => usesApx || !form.opcode.apx || wrong.length === 0);
  const relevant = classic.length > 0 ? classic : comparisons;
  if (relevant.length === 0) return wrongCount(name, inMode, instruction);

  const { form, wrong, obstacles } = relevant[0];
  if (wrong.length > 0) return wrongOperand(name, relevant, instruction);
  if (obstacles !== 0) return explainObstacle(form, visible, instruction, obstacles, bits);
  if (!hasFeatures(cpu, form.features)) return missingFeature(name, form.features, cpu);
  return new Problem("wrong-mode", `in ${bits}-bit mode, this \`${name}\` cannot have that operand size`, {
    focus: [{ mnemonic: true }],
  });
}
