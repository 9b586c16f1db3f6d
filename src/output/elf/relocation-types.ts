import type { Modifier } from "../../object/model.js";

/** The psABI's `R_X86_64_…` numbers. */
const enum Amd64 {
  Abs64 = 1,
  Pc32 = 2,
  Got32 = 3,
  Plt32 = 4,
  GotPcRel = 9,
  Abs32 = 10,
  Abs32Signed = 11,
  Abs16 = 12,
  Pc16 = 13,
  Abs8 = 14,
  Pc8 = 15,
  DtpOff64 = 17,
  TpOff64 = 18,
  TlsGd = 19,
  TlsLd = 20,
  DtpOff32 = 21,
  GotTpOff = 22,
  TpOff32 = 23,
  Pc64 = 24,
  GotOff64 = 25,
  GotPc32 = 26,
  Got64 = 27,
  GotPcRel64 = 28,
  GotPc64 = 29,
  GotPlt64 = 30,
  PltOff64 = 31,
  Size32 = 32,
  Size64 = 33,
  GotPc32TlsDesc = 34,
  TlsDescCall = 35,
  GotPcRelX = 41,
  RexGotPcRelX = 42,
  Code4GotPcRelX = 43,
  Code4GotTpOff = 44,
  Code4GotPc32TlsDesc = 45,
  Code6GotTpOff = 50,
}

/** The psABI's `R_386_…` numbers. */
const enum Ia32 {
  Abs32 = 1,
  Pc32 = 2,
  Got32 = 3,
  Plt32 = 4,
  GotOff = 9,
  GotPc = 10,
  TlsIe = 15,
  TlsGotIe = 16,
  TlsLe = 17,
  TlsGd = 18,
  TlsLdm = 19,
  Abs16 = 20,
  Pc16 = 21,
  Abs8 = 22,
  Pc8 = 23,
  TlsLdo32 = 32,
  TlsIe32 = 33,
  TlsLe32 = 34,
  Size32 = 38,
  TlsGotDesc = 39,
  TlsDescCall = 40,
  Got32X = 43,
}

/** A relocation's type, by the width of its field in bytes. Width 0 only marks an instruction. */
export type ByWidth = Readonly<Record<number, number | undefined>>;

export interface RelocationRow {
  readonly absolute?: ByWidth;
  /** Where a sign-extended field needs another type than an absolute one. */
  readonly signed?: ByWidth;
  readonly relative?: ByWidth;
}

export type RelocationTable = { readonly plain: RelocationRow } & { readonly [name in Modifier]?: RelocationRow };

const either = (types: ByWidth): RelocationRow => ({ absolute: types, relative: types });

const AMD64_ADDRESS: RelocationRow = {
  absolute: { 1: Amd64.Abs8, 2: Amd64.Abs16, 4: Amd64.Abs32, 8: Amd64.Abs64 },
  signed: { 4: Amd64.Abs32Signed },
};

// biome-ignore format: a table
export const X32: RelocationTable = {
  plain:        { ...AMD64_ADDRESS, relative: { 1: Amd64.Pc8, 2: Amd64.Pc16, 4: Amd64.Pc32 } },
  sym:          AMD64_ADDRESS,
  plt:          { relative: { 4: Amd64.Plt32 } },
  got:          { absolute: { 4: Amd64.Got32 }, relative: { 4: Amd64.GotPcRel } },
  gotpc:        either({ 4: Amd64.GotPc32 }),
  gotpcrel:     either({ 4: Amd64.GotPcRel }),
  gotpcrelx:    { relative: { 4: Amd64.GotPcRelX } },
  rexgotpcrelx: { relative: { 4: Amd64.RexGotPcRelX } },
  gottpoff:     { relative: { 4: Amd64.GotTpOff } },
  tlsgd:        { relative: { 4: Amd64.TlsGd } },
  tlsld:        { relative: { 4: Amd64.TlsLd } },
  tlsdesc:      { relative: { 4: Amd64.GotPc32TlsDesc } },
  tlscall:      either({ 0: Amd64.TlsDescCall }),
  tpoff:        { absolute: { 4: Amd64.TpOff32 } },
  dtpoff:       { absolute: { 4: Amd64.DtpOff32 } },
  size:         { absolute: { 4: Amd64.Size32 } },

  code4gotpcrelx: { relative: { 4: Amd64.Code4GotPcRelX } },
  code4gottpoff:  { relative: { 4: Amd64.Code4GotTpOff } },
  code4tlsdesc:   { relative: { 4: Amd64.Code4GotPc32TlsDesc } },
  code6gottpoff:  { relative: { 4: Amd64.Code6GotTpOff } },
};

// biome-ignore format: a table
export const X86_64: RelocationTable = {
  ...X32,
  plain:    { ...AMD64_ADDRESS, relative: { ...X32.plain.relative, 8: Amd64.Pc64 } },
  got:      { absolute: { 4: Amd64.Got32, 8: Amd64.Got64 }, relative: { 4: Amd64.GotPcRel, 8: Amd64.GotPcRel64 } },
  gotpc:    either({ 4: Amd64.GotPc32, 8: Amd64.GotPc64 }),
  gotpcrel: either({ 4: Amd64.GotPcRel, 8: Amd64.GotPcRel64 }),
  gotoff:   { absolute: { 8: Amd64.GotOff64 } },
  gotplt:   { absolute: { 8: Amd64.GotPlt64 } },
  pltoff:   { absolute: { 8: Amd64.PltOff64 } },
  tpoff:    { absolute: { 4: Amd64.TpOff32, 8: Amd64.TpOff64 } },
  dtpoff:   { absolute: { 4: Amd64.DtpOff32, 8: Amd64.DtpOff64 } },
  size:     { absolute: { 4: Amd64.Size32, 8: Amd64.Size64 } },
};

const IA32_ADDRESS: ByWidth = { 1: Ia32.Abs8, 2: Ia32.Abs16, 4: Ia32.Abs32 };

// biome-ignore format: a table
export const I386: RelocationTable = {
  plain:     { absolute: IA32_ADDRESS, relative: { 1: Ia32.Pc8, 2: Ia32.Pc16, 4: Ia32.Pc32 } },
  sym:       { absolute: IA32_ADDRESS },
  plt:       { relative: { 4: Ia32.Plt32 } },
  got:       { absolute: { 4: Ia32.Got32 } },
  gotx:      { absolute: { 4: Ia32.Got32X } },
  gotoff:    { absolute: { 4: Ia32.GotOff } },
  gotpc:     either({ 4: Ia32.GotPc }),
  tlsie:     { absolute: { 4: Ia32.TlsIe } },
  indntpoff: { absolute: { 4: Ia32.TlsIe } },
  gotntpoff: { absolute: { 4: Ia32.TlsGotIe } },
  gottpoff:  { absolute: { 4: Ia32.TlsIe32 } },
  ntpoff:    { absolute: { 4: Ia32.TlsLe } },
  tpoff:     { absolute: { 4: Ia32.TlsLe32 } },
  dtpoff:    { absolute: { 4: Ia32.TlsLdo32 } },
  tlsgd:     { absolute: { 4: Ia32.TlsGd } },
  tlsldm:    { absolute: { 4: Ia32.TlsLdm } },
  tlsdesc:   { absolute: { 4: Ia32.TlsGotDesc } },
  tlscall:   either({ 0: Ia32.TlsDescCall }),
  size:      { absolute: { 4: Ia32.Size32 } },
};
