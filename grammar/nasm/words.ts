import type { Slot } from "../slots.js";
import type { SlotTypes, Token } from "./token.js";

/** A name's part in the grammar. */
export const enum Role {
  Plain,
  Dup,
  /** MASM's `ptr`, which is only a keyword where it cannot be a symbol. */
  Ptr,
  // From here on, a name is a label only before a colon.
  Mnemonic,
  Data,
  Reserve,
  Equ,
  Directive,
  // From here on, a name is reserved: only with `$` is it a symbol.
  Register,
  Segment,
  Prefix,
  Size,
  Qualifier,
  Times,
  Wrt,
  /** `seg`, and the operators in `__?name?__` form. */
  Function,
  /** Infinity and the NaNs. */
  SpecialFloat,
  /** What `%use masm` makes of `ptr` and `flat`. */
  MasmPtr,
  MasmFlat,
  /** The role of every token that is no name. */
  None,
}

export const standsAloneAsLabel = (role: Role): boolean => role <= Role.Ptr;
export const canBeSymbol = (role: Role): boolean => role <= Role.Directive;

/** What a name means. It is stored on the name's token, so each spelling is looked up once. */
export class Word {
  constructor(
    readonly role: Role,
    /** The name in lower case; empty for a name that is no part of the language. */
    readonly name: string,
    /** A size in bytes, an `OperandFlag`, or a `Prefix`. */
    readonly code: number = 0,
    readonly register: Slot<SlotTypes, "register"> = undefined,
    readonly mnemonic: Slot<SlotTypes, "mnemonic"> = undefined,
  ) {}
}

/** The word of every name that is no part of the language. They share it, since a file may have millions. */
export const PLAIN: Word = new Word(Role.Plain, "");

/** The directives that need no brackets. */
export const USER_DIRECTIVES: readonly string[] = (
  "absolute align alignb alignmode at bits common cpu default endstruc extern float global iend incbin istruc " +
  "org osabi required sectalign section segment static struc use16 use32 use64 useabs usebnd usenobnd userel"
).split(" ");

export const SIZES = { byte: 1, word: 2, dword: 4, qword: 8, tword: 10, oword: 16, yword: 32, zword: 64 };
const SIZE_LETTERS = "bwdqtoyz";

const QUALIFIERS = ["strict", "short", "near", "far", "to", "rel", "abs", "nosplit"] as const;
export type Qualifier = (typeof QUALIFIERS)[number];

export const FLOAT_CONVERSIONS: readonly string[] =
  "float8 float16 bfloat16 float32 float64 float80m float80e float128l float128h".split(" ");

const FUNCTIONS = [
  ...FLOAT_CONVERSIONS,
  ..."utf16 utf16le utf16be utf32 utf32le utf32be ilog2e ilog2w ilog2f ilog2c".split(" "),
];

function listKeywords(): Map<string, readonly [Role, number]> {
  const keywords = new Map<string, readonly [Role, number]>();
  const add = (name: string, role: Role, code = 0): unknown => keywords.set(name, [role, code]);
  for (const [i, [name, size]] of Object.entries(SIZES).entries()) {
    add(name, Role.Size, size);
    add(`d${SIZE_LETTERS[i]}`, Role.Data, size);
    add(`res${SIZE_LETTERS[i]}`, Role.Reserve, size);
  }
  add("long", Role.Size, SIZES.dword);
  for (const name of QUALIFIERS) add(name, Role.Qualifier);
  for (const name of USER_DIRECTIVES) add(name, Role.Directive);
  for (const name of FUNCTIONS) add(`__?${name}?__`, Role.Function);
  for (const name of ["infinity", "nan", "qnan", "snan"]) add(`__?${name}?__`, Role.SpecialFloat);
  add("seg", Role.Function);
  add("equ", Role.Equ);
  add("times", Role.Times);
  add("wrt", Role.Wrt);
  add("dup", Role.Dup);
  add("ptr", Role.Ptr);
  add("__?masm_ptr?__", Role.MasmPtr);
  add("__?masm_flat?__", Role.MasmFlat);
  return keywords;
}

/** The language's own words, in lower case, each with its role and its size in bytes if it has one. */
export const KEYWORDS: ReadonlyMap<string, readonly [Role, number]> = listKeywords();

export const keywordsWith = (...roles: Role[]): string[] =>
  [...KEYWORDS].filter(([, [role]]) => roles.includes(role)).map(([name]) => name);

/** Tells a parser what names mean. The grammar knows its keywords, but not the processor's registers and mnemonics. */
export interface Lexicon {
  /** For a token of kind `Name`. The answer is also kept in the token's `word`. */
  wordOf(token: Token): Word;
  /** For a token of any kind. */
  roleOf(token: Token): Role;
}
