import { REGISTER_KINDS } from "../builder/register.js";
import {
  Decorator,
  type Form,
  FormFlag,
  type FormOperand,
  ImmediateKind,
  MEMORY_SIZES,
  MemoryKind,
  Shape,
} from "../x86/form.js";
import { findMnemonic, type Mnemonic, mnemonicNames } from "../x86/mnemonics.js";

/** One signature of a builder method. Each operand is a list of the TypeScript types that it accepts. */
interface Overload {
  readonly operands: string[][];
  readonly features: string;
}

const capital = (word: string): string => word[0].toUpperCase() + word.slice(1);
const BITS = MEMORY_SIZES.map((bytes) => 8 * bytes).filter((bits) => bits !== 48);

/** The head of the generated file. Short aliases keep an editor's messages readable, and are resolved only once. */
const PREAMBLE = [
  "// Generated from the instruction tables by src/build/method-types.ts.",
  'import type { Target } from "./label.js";',
  'import type { Memory } from "./memory.js";',
  'import type { Fixed, Rounding } from "./operand.js";',
  'import type { Masked, Register } from "./register.js";',
  ...REGISTER_KINDS.map((kind) => `type ${capital(kind)} = Register<"${kind}">;`),
  ...BITS.map((bits) => `type M${bits || ""} = Memory<${bits}>;`),
  "type Immediate = number | bigint | Fixed<8 | 16 | 32 | 64>;",
  'type Jump = Target | number | bigint | Fixed<"short" | "near" | 8 | 16 | 32 | 64>;',
  'type Round = Rounding<"rn-sae" | "rd-sae" | "ru-sae" | "rz-sae">;',
  'type Sae = Rounding<"sae">;',
  "interface NoFormTakesTheseOperands extends Array<unknown> { readonly aMatchingForm: never }",
];

function registerTypes({ registers, fixed }: FormOperand): string[] {
  if (fixed !== undefined) return [`Register<"${REGISTER_KINDS[fixed.class]}", ${fixed.number}>`];
  return registers.map((kind) => capital(REGISTER_KINDS[kind]));
}

function memoryTypes(operand: FormOperand, needsSize: boolean): string[] {
  const { memory, memorySize, broadcastSize, vectorIndex, shapes } = operand;
  const broadcast = broadcastSize === 0 ? [] : [`Memory<0 | ${8 * broadcastSize}, "broadcast">`];
  if (memory === MemoryKind.None) return broadcast;
  if (vectorIndex !== undefined) return [`Memory<0 | ${8 * memorySize}, "${REGISTER_KINDS[vectorIndex]}">`];
  if (memory === MemoryKind.Far) return [`Memory<0 | ${8 * memorySize}, "far">`];
  if (memorySize === 0) return ["Memory"];
  const sizes = BITS.filter((bits) => shapes & (1 << (Shape.UnsizedMemory + MEMORY_SIZES.indexOf(bits / 8))));
  return [...sizes.filter((bits) => bits !== 0 || !needsSize).map((bits) => `M${bits || ""}`), ...broadcast];
}

function immediateTypes({ immediate, immediateSize, literal }: FormOperand): string[] {
  if (immediate === ImmediateKind.None) return [];
  if (immediate === ImmediateKind.Literal) return [`${literal}`];
  if (immediate === ImmediateKind.Relative) return ["Jump"];
  return immediateSize > 1 ? ["Immediate", "Target"] : ["Immediate"];
}

/**
 * Whether a memory operand needs an explicit size: forms that differ only in that size exist, and none is the default.
 */
function needsSize(form: Form, position: number, siblings: readonly Form[]): boolean {
  const { memory, memorySize } = form.operands[position];
  const rivals = siblings.filter(
    ({ operands }) =>
      operands.length === form.operands.length &&
      operands.every((each, i) => (i === position ? each.memory === memory : overlap(each, form.operands[i]))),
  );
  const hasPreference = rivals.some(({ flags }) => flags & (FormFlag.Default | FormFlag.Native));
  return !hasPreference && rivals.some(({ operands }) => operands[position].memorySize !== memorySize);
}

function overlap(a: FormOperand, b: FormOperand): boolean {
  return (a.shapes & b.shapes) !== 0 && (a.fixed === undefined || b.fixed === undefined || a.fixed === b.fixed);
}

function withMasks(operands: string[][], decorators: number): string[][] {
  if (!(decorators & Decorator.Mask)) return operands;
  const masked = operands[0].map((type) => `Masked<${type}${decorators & Decorator.Zeroing ? "" : ", false"}>`);
  return [[...operands[0], ...masked], ...operands.slice(1)];
}

function overloadsOf(form: Form, siblings: readonly Form[]): Overload[] {
  const { decorators } = form;
  const features = form.features.join(", ");
  const plain = form.operands.map((operand) => [...registerTypes(operand), ...immediateTypes(operand)]);
  const full = form.operands.map((operand, i) => [
    ...plain[i],
    ...memoryTypes(operand, operand.memory !== MemoryKind.None && needsSize(form, i, siblings)),
  ]);
  const overloads = [{ operands: withMasks(full, decorators), features }];
  if (decorators & (Decorator.Rounding | Decorator.Sae)) {
    const last = decorators & Decorator.Rounding ? "Round" : "Sae";
    overloads.push({ operands: [...withMasks(plain, decorators), [last]], features });
  }
  return overloads;
}

const includes = (wide: string[], narrow: string[]): boolean => narrow.every((type) => wide.includes(type));

/** Merges an overload into one that covers it, or that differs in only one operand. Returns whether it could. */
function mergeOverload(into: Overload, { operands, features }: Overload): boolean {
  if (into.operands.length !== operands.length) return false;
  if (operands.every((types, i) => includes(into.operands[i], types))) return true;
  if (features !== into.features) return false;
  const differing = operands.flatMap((types, i) => (types.join() === into.operands[i].join() ? [] : [i]));
  if (differing.length !== 1) return false;
  into.operands[differing[0]] = [...new Set([...into.operands[differing[0]], ...operands[differing[0]]])];
  return true;
}

/**
 * Whether a form gets an overload. GNU's forms get none, and nor do two of NASM's spellings: `fadd to st1` is written
 * `fadd(st1, st0)`, and `pop2 rax:rbx` is written `pop2(rbx, rax)`.
 */
function isOffered({ flags, operands }: Form): boolean {
  const isSpelling = operands.some(({ to, colon, registers }) => to || (colon && registers.length > 0));
  return !isSpelling && !(flags & FormFlag.Gnu);
}

/** A form of `mov` with a `moffs` operand accepts nothing that the general form does not, so it needs no overload. */
const isDistinct = ({ operands }: Form): boolean => !operands.some(({ memory }) => memory === MemoryKind.Offset);

/**
 * TypeScript matches an argument of a union type against one overload at a time. So that a compiler can pass a source
 * that is a register, memory or a number, each general destination gets an overload with all of its sources.
 */
function withAnySource(overloads: readonly Overload[]): Overload[] {
  const pairs = overloads.filter(({ operands }) => operands.length === 2);
  return ["R8", "R16", "R32", "R64", "M8", "M16", "M32", "M64"].flatMap((destination) => {
    const lists = pairs.flatMap(({ operands }) => (operands[0].includes(destination) ? [operands[1]] : []));
    const sources = [...new Set(lists.flat())];
    const isCovered = lists.length === 0 || lists.some((list) => includes(list, sources));
    return isCovered ? [] : { operands: [[destination], sources], features: "" };
  });
}

function declarations({ name, groups }: Mnemonic): string[] {
  const overloads: Overload[] = [];
  for (const group of groups) {
    const forms = group.forms.filter((form) => isOffered(form) && (name !== "mov" || isDistinct(form)));
    for (const overload of forms.flatMap((form) => overloadsOf(form, forms))) {
      if (!overloads.some((earlier) => mergeOverload(earlier, overload))) overloads.push(overload);
    }
  }
  const lines = [...overloads, ...withAnySource(overloads)].map(({ operands, features }) => {
    const parameters = operands.map((types, i) => `${"abcdef"[i]}: ${types.join(" | ")}`);
    return `  ${features && `/** ${features} */ `}${name}(${parameters.join(", ")}): void;`;
  });
  // With more than three overloads, TypeScript's error shows only the last, and would blame `mov` for lacking a mask
  // register. So the last one takes nothing. Its parameter is no plain array, which makes TypeScript blame all the
  // operands together, and its type's name explains the error.
  return lines.length > 3 ? [...lines, `  ${name}(...operands: NoFormTakesTheseOperands): void;`] : lines;
}

/** Returns the generated declarations that replace those of src/builder/methods.ts in the published package. */
export function methodTypes(): string {
  const methods = mnemonicNames().flatMap((name) => declarations(findMnemonic(name) as Mnemonic));
  return [
    ...PREAMBLE,
    "/** A method for each mnemonic. */",
    "export interface Instructions {",
    ...methods,
    "}",
    "export {};",
    "",
  ].join("\n");
}
