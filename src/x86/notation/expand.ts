import { Decorator, type Form, FormFlag, ImmediateKind, MemoryKind, Scheme } from "../form.js";
import type { Extension, Row } from "../tables/row.js";
import { featuresOf, forbiddenTraits, modesOf } from "./constraints.js";
import { countAlternatives, type OperandList, pick, withLengths } from "./family.js";
import { type ParsedFlags, parseFlags } from "./flags.js";
import { type Mutable, type ParsedOpcode, parseOpcode } from "./opcode.js";
import type { ParsedOperand } from "./operand.js";
import { validate } from "./validate.js";

/** Everything that a form is made from. */
interface FormParts {
  readonly mnemonic: string;
  readonly extension: Extension;
  readonly row: Row;
  readonly operandList: OperandList;
  readonly opcode: ParsedOpcode;
  readonly flags: ParsedFlags;
}

type Place = "reg" | "rm" | "vvvv" | "is4" | "inOpcode" | "mibIndex";

const PLACES: Readonly<Record<string, Place>> = { R: "reg", M: "rm", A: "rm", V: "vvvv", O: "inOpcode", X: "mibIndex" };

const isFixed = ({ operand }: ParsedOperand): boolean =>
  operand.fixed !== undefined || operand.immediate === ImmediateKind.Literal;

/** Reads from the Op/En column where each operand is encoded. If a `*` operand is left out, the one before repeats. */
function placeOperands(form: Mutable<Form>, parts: FormParts): void {
  const letters = parts.row[1] === "ZO" ? "" : parts.row[1];
  const immediates: number[] = [];
  let index = -1;
  let used = 0;
  for (const each of parts.operandList.parsed) {
    const { immediate, immediateSize, shapes } = each.operand;
    if (!form.shorthand || !each.omissible) index++;
    else if (each.optional && !(form.operands[index]?.shapes & shapes)) throw new Error("* follows another class");
    if (isFixed(each)) continue;
    const letter = letters[used++];
    const place = letter === "R" && form.reg >= 0 ? "is4" : PLACES[letter];
    const wanted = immediate === ImmediateKind.Relative ? "D" : "I";
    if (immediate === ImmediateKind.None) {
      if (letter === "-") continue;
      if (place === undefined || form[place] >= 0) throw new Error("Op/En does not fit the operands");
      form[place] = index;
    } else if (letter !== wanted) throw new Error(`an immediate needs ${wanted}`);
    else if (immediateSize === 0) form.nibble = index;
    // A far pointer is written segment first and stored offset first.
    else if (form.operands[0].colon) immediates.unshift(index);
    else immediates.push(index);
  }
  if (used !== letters.length) throw new Error("Op/En has too many letters");
  form.immediates = immediates;
}

/** Embedded rounding reuses the length field, so only the 512-bit form of a row may have {er} or {sae}. */
function decoratorsOf({ decorators }: ParsedOperand, parts: FormParts): number {
  const short = parts.operandList.lengthFamily && parts.opcode.opcode.length < 64;
  return short ? decorators & ~(Decorator.Rounding | Decorator.Sae) : decorators;
}

function syntaxOf(operands: readonly ParsedOperand[], parts: FormParts): string {
  let syntax = "";
  for (let i = 0; i < operands.length; i++) {
    const decorators = decoratorsOf(operands[i], parts);
    if (i > 0) syntax += operands[i - 1].operand.colon ? ":" : ", ";
    syntax += operands[i].operand.text;
    if (decorators & Decorator.Mask) syntax += "{k}";
    if (decorators & Decorator.Zeroing) syntax += "{z}";
    if (decorators & Decorator.Rounding) syntax += "{er}";
    if (decorators & Decorator.Sae) syntax += "{sae}";
  }
  return syntax;
}

/** Lists the operands that the matcher must look at closely, because their shape alone does not decide a match. */
function inspectedOperands({ operands, flags }: Form): number[] {
  const inspected: number[] = [];
  for (let i = 0; i < operands.length; i++) {
    const { fixed, immediate, memory, broadcastSize, colon, to, maskSize, group } = operands[i];
    const special =
      memory > MemoryKind.Plain ||
      broadcastSize > 0 ||
      maskSize > 0 ||
      group > 1 ||
      colon ||
      to ||
      flags & FormFlag.NotNop;
    if (fixed !== undefined || immediate !== ImmediateKind.None || special) inspected.push(i);
  }
  return inspected;
}

function buildForm(parts: FormParts, shorthand: boolean): Form {
  const { opcode } = parts.opcode;
  const { flags } = parts.flags;
  const { operandList } = parts;
  const written = shorthand ? operandList.parsed.filter((each) => !each.omissible) : operandList.parsed;
  const operands = (shorthand && operandList.shorthand) || operandList.operands;
  const form: Mutable<Form> = {
    mnemonic: parts.mnemonic,
    extension: parts.extension,
    row: parts.row,
    syntax: syntaxOf(written, parts),
    operands,
    shorthand,
    fullOperands: operandList.operands,
    opcode,
    features: parts.flags.features,
    modes: modesOf(operands, opcode, flags),
    flags,
    statedEffects: parts.flags.effects,
    decorators: 0,
    disp8Scale: 1,
    reg: -1,
    rm: -1,
    vvvv: -1,
    is4: -1,
    inOpcode: -1,
    mibIndex: -1,
    nibble: -1,
    immediates: [],
    forbidden: 0,
    inspected: [],
  };
  placeOperands(form, parts);
  for (const each of parts.operandList.parsed) form.decorators |= decoratorsOf(each, parts);
  if (opcode.scheme === Scheme.Evex && !opcode.apx && form.rm >= 0) {
    form.disp8Scale = parts.flags.disp8Scale || operands[form.rm].memorySize;
  }
  form.features = featuresOf(form, parts.flags.features, parts.operandList.lengthFamily);
  form.forbidden = forbiddenTraits(form);
  form.inspected = inspectedOperands(form);
  validate(form, parts.opcode);
  return form;
}

function pickWords(column: string, alternative: number, count: number, dotted: boolean): string {
  if (!column.includes("|")) return column;
  const pickItem = (item: string): string => pick(item, alternative, count);
  const pickFields = (word: string): string => word.split(".").map(pickItem).join(".");
  return column
    .split(" ")
    .map(dotted ? pickFields : pickItem)
    .join(" ");
}

/** Builds the forms of a row for one of its operand lists. */
export function expand(mnemonic: string, extension: Extension, row: Row, operandList: OperandList): Form[] {
  const opcodes = withLengths(row[2]);
  const count =
    operandList.count > 1 || !opcodes.includes("|")
      ? operandList.count
      : countAlternatives(opcodes.replaceAll(".", " ").split(" "));
  const forms: Form[] = [];
  for (let alternative = 0; alternative < count; alternative++) {
    if (operandList.count > 1 && alternative !== operandList.alternative) continue;
    const flags = parseFlags(pickWords(row[3] ?? "", alternative, count, false), extension.feature);
    if (operandList.member.size === 64 && flags.flags & FormFlag.No64) continue;
    const opcode = parseOpcode(pickWords(opcodes, alternative, count, true), operandList.member);
    const parts: FormParts = { mnemonic, extension, row, operandList, opcode, flags };
    forms.push(buildForm(parts, false));
    if (operandList.shorthand !== undefined) forms.push(buildForm(parts, true));
  }
  return forms;
}
