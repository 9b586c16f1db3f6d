import type { FormOperand } from "../form.js";
import type { Row } from "../tables/row.js";
import { LENGTHS, type SizeVariant } from "./opcode.js";
import { type ParsedOperand, parseOperand } from "./operand.js";

const NO_FAMILY: readonly SizeVariant[] = [{ family: "", size: 0 }];
const V_FAMILY: readonly SizeVariant[] = [16, 32, 64].map((size) => ({ family: "V", size }));
const Y_FAMILY: readonly SizeVariant[] = [32, 64].map((size) => ({ family: "Y", size }));

/** A row with `V`, `Y` or `|` stands for a family of forms. This is the list of operands of one of them. */
export interface OperandList {
  /** The index of its `|` alternative, out of `count`. If `count` is 1, it serves every alternative of the opcode. */
  readonly alternative: number;
  readonly count: number;
  /** Whether the alternatives differ in vector length. */
  readonly lengthFamily: boolean;
  readonly member: SizeVariant;
  readonly parsed: readonly ParsedOperand[];
  readonly operands: readonly FormOperand[];
  /** The operands without the optional and implicit ones, or undefined if none can be left out. */
  readonly shorthand: readonly FormOperand[] | undefined;
}

/** The number of alternatives in the first of the items that has any. */
export function countAlternatives(items: readonly string[]): number {
  return items.find((item) => item.includes("|"))?.split("|").length ?? 1;
}

export function pick(item: string, alternative: number, count: number): string {
  if (!item.includes("|")) return item;
  const choices = item.split("|");
  if (choices.length !== count) throw new Error("the numbers of alternatives differ");
  return choices[alternative];
}

/** Replaces the length `L` in an opcode by the alternatives that it stands for. */
export function withLengths(opcode: string): string {
  return opcode.replace(".L.", opcode.includes("EVEX") ? ".128|256|512." : ".128|256.");
}

/** The fields of a VEX, XOP or EVEX prefix that its operands depend on: the length, and W for VSIB. */
function vectorFields([operands, , opcode]: Row): string[] {
  if (!opcode.includes("VEX.") && !opcode.includes("XOP.")) return [];
  const prefix =
    withLengths(opcode)
      .split(" ")
      .find((word) => word.includes(".")) ?? "";
  const fields = prefix.split(".");
  const length = fields.find((field) => field.split("|")[0] in LENGTHS) ?? "128";
  const vsib = operands.includes("vm32") || operands.includes("vm64");
  return [length, (vsib && fields.find((field) => field.startsWith("W"))) || "W0"];
}

function parseOperandColumn(text: string, [lengths = "128", w = "W0"]: readonly string[]): OperandList[] {
  const items = text === "" ? [] : text.split(", ");
  const count = countAlternatives([...items, lengths, w]);
  const operandLists: OperandList[] = [];
  for (let alternative = 0; alternative < count; alternative++) {
    const written = items.flatMap((item) => pick(item, alternative, count).replace(":", ":,").split(","));
    const length = LENGTHS[pick(lengths, alternative, count)];
    const wide = pick(w, alternative, count) === "W1";
    const has = (letter: string): boolean => written.some((each) => each.includes(letter));
    for (const member of has("V") ? V_FAMILY : has("Y") ? Y_FAMILY : NO_FAMILY) {
      const parsed = written.map((each) => parseOperand(each, member.size, length, wide));
      const needed = parsed.filter((each) => !each.omissible);
      operandLists.push({
        alternative,
        count,
        lengthFamily: lengths.includes("|"),
        member,
        parsed,
        operands: parsed.map((each) => each.operand),
        shorthand: needed.length === parsed.length ? undefined : needed.map((each) => each.operand),
      });
    }
  }
  return operandLists;
}

/** Results are cached, as thousands of rows share a few hundred operand columns. */
const known = new Map<string, readonly OperandList[]>();

export function operandListsOf(row: Row): readonly OperandList[] {
  const fields = vectorFields(row);
  const key = fields.length === 0 ? row[0] : `${row[0]} ${fields}`;
  let operandLists = known.get(key);
  if (operandLists === undefined) {
    operandLists = parseOperandColumn(row[0], fields);
    known.set(key, operandLists);
  }
  return operandLists;
}
