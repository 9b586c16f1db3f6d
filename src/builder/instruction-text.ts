import type { Int } from "../primitives/integer.js";
import type { EmittedInstruction } from "../unit/emitted-instruction.js";
import type { Sym } from "../unit/symbol.js";
import { Choice, isInt, Modified, Operation, type Symbolic, type Value } from "../unit/value.js";
import { type Operand, OperandFlag, OperandKind } from "../x86/instruction.js";
import { prefixName } from "../x86/prefixes.js";
import { SIZE_NAMES } from "./memory.js";

/** Gives the name by which a listing shows a label. */
export type LabelNamer = (symbol: Sym) => string;

/** NASM's spellings, by `Operator`. Those that end in a parenthesis are functions of one operand. */
const OPERATORS = "+ - * / // % %% << >> >>> & | ^ == != < <= > >= <=> && || ^^ ilog2f( ilog2c( ilog2e( (".split(" ");
/** By `Rounding`. */
const ROUNDINGS = ["", "{rn-sae}", "{rd-sae}", "{ru-sae}", "{rz-sae}", "{sae}"];
const KEYWORDS: readonly (readonly [OperandFlag, string])[] = [
  [OperandFlag.To, "to "],
  [OperandFlag.Strict, "strict "],
  [OperandFlag.Short, "short "],
  [OperandFlag.Near, "near "],
  [OperandFlag.Far, "far "],
];

/** Small numbers are mostly counts and offsets, and large ones masks and addresses. */
export function numberText(value: Int): string {
  if (value < 0) return `-${numberText(-value)}`;
  return value <= 4096 ? `${value}` : `0x${value.toString(16)}`;
}

export function valueText(value: Value, nameOf: LabelNamer): string {
  const inner = (part: Value): string =>
    part instanceof Operation || part instanceof Choice ? `(${valueText(part, nameOf)})` : valueText(part, nameOf);
  if (isInt(value)) return numberText(value);
  if (value instanceof Modified) return `${valueText(value.operand, nameOf)} wrt ..${value.modifier}`;
  if (value instanceof Choice) return `${inner(value.condition)} ? ${inner(value.ifTrue)} : ${inner(value.ifFalse)}`;
  if (!(value instanceof Operation)) return nameOf(value);
  const operator = OPERATORS[value.operator];
  if (operator.endsWith("(")) return `${operator}${valueText(value.left, nameOf)})`;
  return `${inner(value.left)}${operator}${inner(value.right)}`.replace("+-", "-");
}

/** Writes an instruction in NASM's syntax. */
export function instructionText({ instruction, form, count }: EmittedInstruction, nameOf: LabelNamer): string {
  const { mnemonic, prefixes, segment, mask, zeroing, rounding } = instruction;
  const words = count > 1 ? [`times ${count}`] : [];
  for (let bit = 1; bit <= prefixes; bit *= 2) if (prefixes & bit) words.push(prefixName(bit));
  if (segment !== undefined) words.push(segment.name);
  if (mnemonic !== undefined) words.push(mnemonic.name);
  const operands = instruction.operands.map((operand, i) => {
    const masks = i === 0 && mask !== undefined ? `{${mask.name}}${zeroing ? "{z}" : ""}` : "";
    const wanted = form?.operands[i];
    const lanes = operand.broadcast < 0 && wanted ? wanted.memorySize / wanted.broadcastSize : operand.broadcast;
    const separator = operand.flags & OperandFlag.Colon ? ":" : i < instruction.count - 1 || rounding ? ", " : "";
    return `${operandText(operand, nameOf)}${lanes === 0 ? "" : `{1to${lanes}}`}${masks}${separator}`;
  });
  return [...words, operands.join("") + ROUNDINGS[rounding]].join(" ").trimEnd();
}

const sizeKeyword = (bytes: number): string => SIZE_NAMES[8 * bytes] ?? "";

function operandText(operand: Operand<Symbolic>, nameOf: LabelNamer): string {
  const { kind, flags, size, register, symbolic, value } = operand;
  const keywords = KEYWORDS.map(([flag, word]) => (flags & flag ? word : "")).join("") + sizeKeyword(size);
  if (kind === OperandKind.Register) return keywords + register?.name;
  const number = valueText(symbolic ?? value, nameOf);
  if (kind === OperandKind.Memory) return `${keywords}[${addressText(operand, number)}]`;
  return `${keywords}${flags & OperandFlag.Abs ? "abs " : ""}${number}`;
}

function addressText(operand: Operand<Symbolic>, displacement: string): string {
  const { flags, register, index, scale, segment, displacementSize, symbolic } = operand;
  const terms = [register?.name, index && (scale === 1 && register ? index.name : `${index.name}*${scale}`)].filter(
    Boolean,
  );
  const isRelative = flags & OperandFlag.Rel || (flags & OperandFlag.DefaultRel && terms.length === 0 && symbolic);
  if (terms.length === 0 || displacement !== "0") terms.push(displacement);
  return [
    flags & OperandFlag.Abs ? "abs " : isRelative ? "rel " : "",
    flags & OperandFlag.NoSplit ? "nosplit " : "",
    sizeKeyword(displacementSize),
    segment === undefined ? "" : `${segment.name}:`,
    terms.join("+").replace("+-", "-"),
  ].join("");
}
