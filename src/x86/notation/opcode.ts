import { ModRm, type Opcode, Scheme } from "../form.js";

export type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Which member of a row's `V` or `Y` family is meant. */
export interface SizeVariant {
  readonly family: "V" | "Y" | "";
  /** The operand size in bits, or 0 if the row is not a family. */
  readonly size: number;
}

export interface ParsedOpcode {
  readonly opcode: Opcode;
  /** The widths that `ib`, `cd` and their kin state, for checking against the operands. */
  readonly widths: readonly number[];
  /** Whether a byte is marked `+r` or `+i`. */
  readonly takesRegister: boolean;
}

const WIDTHS: Readonly<Record<string, number>> = { ib: 1, iw: 2, id: 4, io: 8, cb: 1, cw: 2, cd: 4 };
const MAPS: Readonly<Record<string, number>> = { "0F": 1, "0F38": 2, "0F3A": 3 };
const SCHEMES: Readonly<Record<string, Scheme>> = { VEX: Scheme.Vex, XOP: Scheme.Xop, EVEX: Scheme.Evex };
/** The vector length, in bytes, that each length field stands for. */
export const LENGTHS: Readonly<Record<string, number>> = { 128: 16, 256: 32, 512: 64, L0: 16, L1: 32, LZ: 16, LIG: 16 };
const HEX_DIGITS = "0123456789ABCDEF";

/** These are APX's ND and NF bits in the last byte of an EVEX prefix. */
export const NEW_DESTINATION = 0x10;
export const NO_FLAGS = 0x04;

/** Whether a word is an opcode byte, such as `0F`, `B8+r` or `C0+i`. */
function isByte(word: string): boolean {
  const marked = word.length === 4 && (word.endsWith("+r") || word.endsWith("+i"));
  return (word.length === 2 || marked) && HEX_DIGITS.includes(word[0]) && HEX_DIGITS.includes(word[1]);
}

function blankOpcode(text: string): Mutable<Opcode> {
  return {
    text,
    scheme: Scheme.Legacy,
    apx: false,
    wait: false,
    operandSize: 0,
    addressSize: 0,
    noPrefix: false,
    prefix66: false,
    repeatPrefix: 0,
    w: false,
    rex2: false,
    map: 0,
    length: 16,
    apxBits: 0,
    bytes: [],
    modRm: ModRm.None,
    is4: false,
    suffix: -1,
  };
}

/** Reads `NP`, `66`, `F2` or `F3`. */
function readMandatoryPrefix(opcode: Mutable<Opcode>, word: string): boolean {
  if (word === "NP") opcode.noPrefix = true;
  else if (word === "66") opcode.prefix66 = true;
  else if (word === "F2" || word === "F3") opcode.repeatPrefix = Number.parseInt(word, 16);
  else return false;
  return true;
}

function readDottedField(opcode: Mutable<Opcode>, field: string): void {
  if (readMandatoryPrefix(opcode, field)) return;
  if (field in LENGTHS) opcode.length = LENGTHS[field];
  else if (field in MAPS) opcode.map = MAPS[field];
  else if (field === "W0" || field === "W1" || field === "WIG") opcode.w = field === "W1";
  else if (field === "LLZ") opcode.apx = true;
  else if (field === "ND") opcode.apxBits |= NEW_DESTINATION;
  else if (field === "NF") opcode.apxBits |= NO_FLAGS;
  else if (/^MAP\d+$/.test(field)) opcode.map = Number(field.slice(3));
  else if (/^SCC\d+$/.test(field)) opcode.apxBits |= Number(field.slice(3));
  else throw new Error(`unknown field "${field}"`);
}

/** Reads a word that stands before the opcode bytes. */
function readPrefix(opcode: Mutable<Opcode>, word: string): boolean {
  if (word === "wait") opcode.wait = true;
  else if (word === "o16" || word === "o32" || word === "o64" || word === "d64") {
    opcode.operandSize = Number(word.slice(1));
    opcode.w ||= word === "o64";
  } else if (word === "a16" || word === "a32" || word === "a64") opcode.addressSize = Number(word.slice(1));
  else if (word === "REX.W") opcode.w = true;
  else if (word === "REX2" || word === "REX2.W") {
    opcode.rex2 = true;
    opcode.w ||= word === "REX2.W";
  } else if (word.includes(".")) {
    const [scheme, ...fields] = word.split(".");
    if (!(scheme in SCHEMES)) throw new Error(`unknown prefix "${scheme}"`);
    opcode.scheme = SCHEMES[scheme];
    for (const field of fields) readDottedField(opcode, field);
    if (opcode.map === 0) throw new Error("the opcode map is missing");
  } else return opcode.scheme === Scheme.Legacy && readMandatoryPrefix(opcode, word);
  return true;
}

/** Writes one operand size into an opcode: its size prefix or W bit, and the width of `iz` or `iv`. */
function withSize(text: string, { family, size }: SizeVariant): string {
  if (family === "") return text;
  const sized = text
    .replace("iz", size === 16 ? "iw" : "id")
    .replace("iv", size === 16 ? "iw" : size === 32 ? "id" : "io");
  if (family === "V") return `o${size} ${sized}`;
  const end = sized.indexOf(" ");
  if (sized.lastIndexOf(".", end) >= 0) return `${sized.slice(0, end)}.W${size === 64 ? 1 : 0}${sized.slice(end)}`;
  return size === 64 ? sized.replace(/^((NP|66|F2|F3) )*/, "$&REX.W ") : sized;
}

/** Moves a legacy opcode's escape bytes into its map, as REX2 needs. */
function takeEscape(opcode: Mutable<Opcode>, bytes: number[]): void {
  if (opcode.scheme !== Scheme.Legacy || bytes[0] !== 0x0f || bytes.length === 1) return;
  opcode.map = bytes.length === 2 ? 1 : bytes[1] === 0x38 ? 2 : bytes[1] === 0x3a ? 3 : 1;
  bytes.splice(0, opcode.map === 1 ? 1 : 2);
}

export function parseOpcode(text: string, member: SizeVariant): ParsedOpcode {
  const opcode = blankOpcode(withSize(text, member));
  const bytes: number[] = [];
  const widths: number[] = [];
  let takesRegister = false;
  for (const word of opcode.text.split(" ")) {
    if (bytes.length === 0 && readPrefix(opcode, word)) continue;
    if (word in WIDTHS) widths.push(WIDTHS[word]);
    else if (word === "/r") opcode.modRm = ModRm.Register;
    else if (word === "/is4") opcode.is4 = true;
    else if (word.length === 2 && word >= "/0" && word <= "/7") opcode.modRm = Number(word[1]);
    else if (!isByte(word) || takesRegister || opcode.suffix >= 0) throw new Error(`unexpected "${word}"`);
    else if (opcode.modRm !== ModRm.None || widths.length > 0) opcode.suffix = Number.parseInt(word, 16);
    else {
      bytes.push(Number.parseInt(word, 16));
      takesRegister = word.length > 2;
    }
  }
  if (bytes.length === 0) throw new Error("the opcode byte is missing");
  if (takesRegister && bytes[bytes.length - 1] & 7) throw new Error("the register's bits are not zero");
  takeEscape(opcode, bytes);
  opcode.bytes = bytes;
  return { opcode, widths, takesRegister };
}
