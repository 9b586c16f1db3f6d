import { Decorator, type Form, FormFlag, ImmediateKind, MemoryKind, Scheme } from "../form.js";
import type { Extension, Row } from "../tables/row.js";
import { featuresOf, forbiddenTraits, modesOf } from "./constraints.js";
import { type ParsedFlags, parseFlags } from "./flags.js";
import { type Member, type Mutable, type ParsedOpcode, parseOpcode } from "./opcode.js";
import { type ParsedOperand, parseOperand } from "./operand.js";
import { validate } from "./validate.js";

const NO_FAMILY: readonly Member[] = [{ family: "", size: 0 }];
const V_FAMILY: readonly Member[] = [16, 32, 64].map((size) => ({ family: "V", size }));
const Y_FAMILY: readonly Member[] = [32, 64].map((size) => ({ family: "Y", size }));

/** A row with one of its `|` alternatives picked. */
interface Alternative {
  readonly operands: string;
  readonly opcode: string;
  readonly flags: string;
  /** Whether the alternatives differ in vector length. */
  readonly lengthFamily: boolean;
}

/** Everything that a form is made from. */
interface Parts {
  readonly mnemonic: string;
  readonly extension: Extension;
  readonly row: Row;
  readonly operands: readonly ParsedOperand[];
  readonly opcode: ParsedOpcode;
  readonly flags: ParsedFlags;
  readonly lengthFamily: boolean;
}

function alternatives([operands, , written, flags = ""]: Row): Alternative[] {
  const opcode = written.replace(".L.", written.includes("EVEX") ? ".128|256|512." : ".128|256.");
  if (!(operands + opcode + flags).includes("|")) return [{ operands, opcode, flags, lengthFamily: false }];
  const lengthFamily = opcode.includes("128|") || opcode.includes("256|");
  const result: Alternative[] = [];
  let count = 0;
  const pick = (text: string): string => {
    if (!text.includes("|")) return text;
    const choices = text.split("|");
    count ||= choices.length;
    if (choices.length !== count) throw new Error("the numbers of alternatives differ");
    return choices[result.length];
  };
  const pickFields = (word: string): string => (word.includes("|") ? word.split(".").map(pick).join(".") : word);
  do {
    result.push({
      operands: operands.split(", ").map(pick).join(", "),
      opcode: opcode.split(" ").map(pickFields).join(" "),
      flags: flags.split(" ").map(pick).join(" "),
      lengthFamily,
    });
  } while (result.length < count);
  return result;
}

type Place = "reg" | "rm" | "vvvv" | "is4" | "inOpcode" | "mibIndex";

const PLACES: Readonly<Record<string, Place>> = { R: "reg", M: "rm", A: "rm", V: "vvvv", O: "inOpcode", X: "mibIndex" };

const isFixed = ({ operand }: ParsedOperand): boolean =>
  operand.fixed !== undefined || operand.immediate === ImmediateKind.One;

/** Reads the Op/En column. An optional operand that is left out lends its place to the operand before it. */
function placeOperands(form: Mutable<Form>, parts: Parts): void {
  const letters = parts.row[1] === "ZO" ? "" : parts.row[1];
  const immediates: number[] = [];
  let index = -1;
  let used = 0;
  for (const each of parts.operands) {
    const { immediate, immediateSize, shapes } = each.operand;
    if (!form.shorthand || !(each.optional || each.implicit)) index++;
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

/** Embedded rounding takes over the length field, which then means 512 bits. */
function decoratorsOf({ decorators }: ParsedOperand, parts: Parts): number {
  const short = parts.lengthFamily && parts.opcode.opcode.length < 64;
  return short ? decorators & ~(Decorator.Rounding | Decorator.Sae) : decorators;
}

function syntaxOf(operands: readonly ParsedOperand[], parts: Parts): string {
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

function buildForm(parts: Parts, shorthand: boolean): Form {
  const { opcode } = parts.opcode;
  const { flags } = parts.flags;
  const written = shorthand ? parts.operands.filter((each) => !each.optional && !each.implicit) : parts.operands;
  const operands = written.map((each) => each.operand);
  const form: Mutable<Form> = {
    mnemonic: parts.mnemonic,
    extension: parts.extension,
    row: parts.row,
    syntax: syntaxOf(written, parts),
    operands,
    shorthand,
    opcode,
    features: parts.flags.features,
    modes: modesOf(operands, opcode, flags),
    flags,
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
  for (const each of parts.operands) form.decorators |= decoratorsOf(each, parts);
  if (opcode.scheme === Scheme.Evex && !opcode.apx && form.rm >= 0) {
    form.disp8Scale = parts.flags.disp8Scale || operands[form.rm].memorySize;
  }
  form.features = featuresOf(form, parts.flags.features, parts.lengthFamily);
  form.forbidden = forbiddenTraits(form);
  form.inspected = inspectedOperands(form);
  validate(form, parts.opcode);
  return form;
}

function addForms(forms: Form[], mnemonic: string, extension: Extension, row: Row): void {
  for (const alternative of alternatives(row)) {
    const { operands: text, lengthFamily } = alternative;
    const written = text === "" ? [] : text.replace(":", ":, ").split(", ");
    const flags = parseFlags(alternative.flags, extension.feature);
    for (const member of text.includes("V") ? V_FAMILY : text.includes("Y") ? Y_FAMILY : NO_FAMILY) {
      if (member.size === 64 && flags.flags & FormFlag.No64) continue;
      const opcode = parseOpcode(alternative.opcode, member);
      const operands = written.map((each) => parseOperand(each, member, opcode.opcode));
      const parts: Parts = { mnemonic, extension, row, operands, opcode, flags, lengthFamily };
      forms.push(buildForm(parts, false));
      if (text.includes("*") || text.includes("<")) forms.push(buildForm(parts, true));
    }
  }
}

/** Turns rows into forms. A fault in a row is a bug, and throws a plain `Error` that names the row. */
export function expandRows(mnemonic: string, extension: Extension, rows: readonly Row[]): Form[] {
  const forms: Form[] = [];
  for (const row of rows) {
    try {
      addForms(forms, mnemonic, extension, row);
    } catch (cause) {
      throw new Error(`bad row for ${mnemonic}, ${JSON.stringify(row)}: ${(cause as Error).message}`, { cause });
    }
  }
  return forms;
}
