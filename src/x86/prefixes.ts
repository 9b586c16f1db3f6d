import { Problem } from "../diagnostics/problem.js";

export const enum Prefix {
  Lock = 1 << 0,
  Wait = 1 << 1,

  Rep = 1 << 2,
  Repne = 1 << 3,
  Xacquire = 1 << 4,
  Xrelease = 1 << 5,
  Bnd = 1 << 6,
  NoBnd = 1 << 7,

  O16 = 1 << 8,
  O32 = 1 << 9,
  O64 = 1 << 10,
  /** A `66` byte, whatever it means in the mode. */
  Osp = 1 << 11,

  A16 = 1 << 12,
  A32 = 1 << 13,
  A64 = 1 << 14,
  /** A `67` byte, whatever it means in the mode. */
  Asp = 1 << 15,

  Rex = 1 << 16,
  Rex2 = 1 << 17,
  Vex = 1 << 18,
  Vex2 = 1 << 19,
  Vex3 = 1 << 20,
  Evex = 1 << 21,

  NoFlags = 1 << 22,
  ZeroUpper = 1 << 23,

  Taken = 1 << 24,
  NotTaken = 1 << 25,
  NoTrack = 1 << 26,

  // At most one of each of these groups may be given.
  Repeats = Rep | Repne | Xacquire | Xrelease | Bnd | NoBnd,
  OperandSizes = O16 | O32 | O64 | Osp,
  AddressSizes = A16 | A32 | A64 | Asp,
  Encodings = Rex | Rex2 | Vex | Vex2 | Vex3 | Evex,
  Hints = Taken | NotTaken | NoTrack,
}

const GROUPS = [Prefix.Repeats, Prefix.OperandSizes, Prefix.AddressSizes, Prefix.Encodings, Prefix.Hints];

const WORDS = new Map<string, Prefix>([
  ["lock", Prefix.Lock],
  ["wait", Prefix.Wait],
  ["rep", Prefix.Rep],
  ["repe", Prefix.Rep],
  ["repz", Prefix.Rep],
  ["repne", Prefix.Repne],
  ["repnz", Prefix.Repne],
  ["xacquire", Prefix.Xacquire],
  ["xrelease", Prefix.Xrelease],
  ["bnd", Prefix.Bnd],
  ["nobnd", Prefix.NoBnd],
  ["o16", Prefix.O16],
  ["o32", Prefix.O32],
  ["o64", Prefix.O64],
  ["osp", Prefix.Osp],
  ["a16", Prefix.A16],
  ["a32", Prefix.A32],
  ["a64", Prefix.A64],
  ["asp", Prefix.Asp],
  ["notrack", Prefix.NoTrack],
]);

const BRACED = new Map<string, Prefix>([
  ["rex", Prefix.Rex],
  ["rex2", Prefix.Rex2],
  ["vex", Prefix.Vex],
  ["vex2", Prefix.Vex2],
  ["vex3", Prefix.Vex3],
  ["evex", Prefix.Evex],
  ["nf", Prefix.NoFlags],
  ["zu", Prefix.ZeroUpper],
  ["pt", Prefix.Taken],
  ["pn", Prefix.NotTaken],
]);

export const findPrefix = (lowerCaseName: string): number | undefined => WORDS.get(lowerCaseName);

/** The name is given without its braces. */
export const findBracedPrefix = (lowerCaseName: string): number | undefined => BRACED.get(lowerCaseName);

export const prefixNames = (): string[] => [...WORDS.keys()];
/** Gives the spelling of the first prefix in a set. */
export function prefixName(set: number): string {
  for (const [name, prefix] of WORDS) if (set & prefix) return name;
  for (const [name, prefix] of BRACED) if (set & prefix) return `{${name}}`;
  return "";
}

export function addPrefix(set: number, prefix: number): number {
  for (const group of GROUPS) {
    const conflicting = prefix & group ? set & group & ~prefix : 0;
    if (conflicting === 0) continue;
    throw new Problem("prefix-conflict", `\`${prefixName(prefix)}\` conflicts with \`${prefixName(conflicting)}\``, {
      focus: [{ text: prefixName(prefix) }],
      help: "keep only one of them",
    });
  }
  return set | prefix;
}

/** The operand size in bits that the prefixes ask for, or 0. */
export function requestedOperandSize(prefixes: number, bits: number): number {
  if (prefixes & Prefix.Osp) return bits === 16 ? 32 : 16;
  return prefixes & Prefix.O16 ? 16 : prefixes & Prefix.O32 ? 32 : prefixes & Prefix.O64 ? 64 : 0;
}

/** The address size in bits that the prefixes ask for, or 0. */
export function requestedAddressSize(prefixes: number, bits: number): number {
  if (prefixes & Prefix.Asp) return bits === 32 ? 16 : 32;
  return prefixes & Prefix.A16 ? 16 : prefixes & Prefix.A32 ? 32 : prefixes & Prefix.A64 ? 64 : 0;
}
