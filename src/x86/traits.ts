/**
 * Facts about a whole instruction and the settings it is encoded under. Each form has the set that rules it out,
 * so one `&` does most of the matching.
 */
export const enum Trait {
  Mode16 = 1 << 0,
  Mode32 = 1 << 1,
  Mode64 = 1 << 2,
  NasmStyle = 1 << 3,
  GnuStyle = 1 << 4,
  Unoptimized = 1 << 5,
  VexOff = 1 << 6,
  EvexOff = 1 << 7,
  LateVexOff = 1 << 8,

  WantsVex = 1 << 9,
  WantsEvex = 1 << 10,
  WantsRex = 1 << 11,
  WantsRex2 = 1 << 12,
  NoFlags = 1 << 13,
  ZeroUpper = 1 << 14,

  Mask = 1 << 15,
  Zeroing = 1 << 16,
  Rounding = 1 << 17,
  Sae = 1 << 18,

  Colon = 1 << 19,
  Far = 1 << 20,
  To = 1 << 21,

  /** The instruction uses one of r16 to r31. */
  ExtendedGeneral = 1 << 22,
  /** It uses one of xmm16 to xmm31, at any width. */
  ExtendedVector = 1 << 23,
  /** It uses ah, ch, dh or bh. */
  HighByte = 1 << 24,
  /** It uses spl, bpl, sil or dil. These share the numbers of the high bytes, so they need a REX prefix. */
  RexByte = 1 << 25,
  /** It uses a register that exists only in 64-bit mode. */
  Only64Register = 1 << 26,

  /** It names a group of registers, as in `zmm0+3`. */
  Group = 1 << 27,
  /** It has no `{nf}`, so it may change the status flags. */
  SetsFlags = 1 << 28,

  Modes = Mode16 | Mode32 | Mode64,
}
