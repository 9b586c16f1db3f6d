import { findRegister, registersOf } from "../../src/x86/registers.js";
import type { Encoded } from "./line.js";
import { type Reading, sameMeaning } from "./meaning.js";
import type { Argument, Statement } from "./statement.js";

/**
 * One way in which a decoder is known to misread right bytes. A line to which it applies must be misread in just that
 * way. Even a reading that agrees with the line is a fault, as it means that the bytes have the decoder's mistake.
 */
export interface BlindSpot {
  reason: string;
  applies(line: Encoded): boolean;
  /** Whether this is the known misreading. `reading` is undefined if the decoder found no instruction. */
  excuses(line: Encoded, reading: Reading | undefined): boolean;
  /** The line and its bytes with only the unreadable part changed. The decoder must confirm this in its place. */
  standIn?(line: Encoded): Encoded;
}

const OPERAND_SIZE_PREFIX = 0x66;
const REX2 = 0xd5;
const REX2_W = 0x08;
const REX2_R3 = 0x04;
const REX2_R4 = 0x40;
const EVEX = 0x62;
const LEGACY_PREFIXES = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65, 0x66, 0x67, 0xf0, 0xf2, 0xf3];
/** The opcode of `imul r, r/m` after 0F. */
const IMUL = 0xaf;

/** The index of the first byte after the legacy prefixes, which is where REX2 or EVEX begins. */
const startOf = ({ bytes }: Encoded): number => bytes.findIndex((byte) => !LEGACY_PREFIXES.includes(byte));
const byteAt = (line: Encoded, offset: number): number => line.bytes[startOf(line) + offset];
const isRex2 = (line: Encoded): boolean => line.bits === 64 && byteAt(line, 0) === REX2;
const isEvex = (line: Encoded): boolean => line.bits === 64 && byteAt(line, 0) === EVEX;
const has66 = (line: Encoded): boolean => line.bytes.subarray(0, startOf(line)).includes(OPERAND_SIZE_PREFIX);
const isNamed = ({ form }: Encoded, names: RegExp): boolean => names.test(form.mnemonic);
const nameOf = (operand?: Argument): string => (operand?.kind === "register" ? operand.name : "");
const isUnread = (_: Encoded, reading: Reading | undefined): boolean => reading === undefined;

/** Excuses a reading that agrees with the line once `correct` has undone the mistake. False means another mistake. */
function onceCorrected(correct: (reading: Reading, line: Encoded) => Partial<Reading> | false): BlindSpot["excuses"] {
  return (line, reading) => {
    const change = reading && correct(reading, line);
    return !!change && sameMeaning(line.statement, { ...reading, ...change }, line.form, line.bits);
  };
}

/** A copy of a line with some bits of one byte inverted, so that wrong bits stay wrong. */
function withBitsFlipped(line: Encoded, offset: number, bits: number, change: Partial<Statement> = {}): Encoded {
  const bytes = Buffer.from(line.bytes);
  bytes[startOf(line) + offset] ^= bits;
  return { ...line, bytes, statement: { ...line.statement, ...change } };
}

/** A line with REX2 as `imul`, which has the same two operands. */
const asImul = (line: Encoded, opcode: number, operands: Argument[]): Encoded =>
  withBitsFlipped(line, 2, opcode ^ IMUL, { mnemonic: "imul", operands });

/** `hint_nop` names its opcode and its register. `hint_nopN` counts through the eight digits of each opcode. */
function hintAsImul(line: Encoded): Encoded {
  const { mnemonic, operands } = line.statement;
  const [first, ...rest] = operands;
  if (first.kind === "immediate") return asImul(line, Number(first.value), rest);
  const number = Number(mnemonic.slice("hint_nop".length));
  const accumulator = { 16: "ax", 32: "eax", 64: "rax" }[line.form.opcode.operandSize];
  const { name } = registersOf(findRegister(accumulator).class)[number & 7];
  return asImul(line, 0x18 + (number >> 3), [{ kind: "register", name }, first]);
}

const BLIND_SPOTS: BlindSpot[] = [
  {
    reason: "neither decoder knows the extension",
    applies: ({ form }) => form.features.some((feature) => feature === "AVX512BMM" || feature === "AMX-TRANSPOSE"),
    excuses: isUnread,
  },
  {
    reason: "iced-x86 finds no instruction in bytes that exist to fault, or that ran only on the 8086",
    applies: ({ text, bits }) => /^(pop cs|ud[01w]|ud2b)$/.test(text) || (text === "udb" && bits === 64),
    excuses: isUnread,
  },
  {
    reason: "outside 64-bit mode, the byte of `udb` is `salc`",
    applies: ({ text }) => text === "udb",
    excuses: (_, reading) => reading?.mnemonic === "salc",
  },
  {
    reason: "LLVM swaps the two registers of `urdmsr`",
    applies: (line) => isNamed(line, /^urdmsr$/) && line.statement.operands[1].kind === "register",
    excuses: onceCorrected(({ operands }) => ({ operands: operands.toReversed() })),
  },
  {
    reason: "LLVM ignores a 66 before REX2 in `push` and `pop`",
    applies: (line) =>
      isNamed(line, /^(push|pop)$/) && /^r\d\dw$/.test(nameOf(line.statement.operands[0])) && isRex2(line),
    excuses: onceCorrected(
      ({ operands }, line) => has66(line) && { operands: [{ kind: "register", name: `${nameOf(operands[0])}w` }] },
    ),
  },
  {
    reason: "LLVM ignores a 66 before REX2 with W, and so reads the MMX form of `movq`",
    applies: (line) =>
      isNamed(line, /^mov[dq]$/) &&
      line.text.includes("xmm") &&
      isRex2(line) &&
      (byteAt(line, 1) & (REX2_W | REX2_R4)) === REX2_W,
    excuses: onceCorrected(({ operands }, line) => {
      const bank = byteAt(line, 1) & REX2_R3 ? 8 : 0;
      const widened = (operand: Argument): Argument =>
        /^mm\d$/.test(nameOf(operand))
          ? { kind: "register", name: `xmm${bank + Number(nameOf(operand)[2])}` }
          : operand;
      return has66(line) && { operands: operands.map(widened) };
    }),
  },
  {
    reason: "LLVM ignores a 66 before REX2 with W, and so reads `movmskps`",
    applies: (line) => isNamed(line, /^movmskpd$/) && isRex2(line) && (byteAt(line, 1) & REX2_W) !== 0,
    excuses: onceCorrected(({ mnemonic }, line) => has66(line) && mnemonic === "movmskps" && { mnemonic: "movmskpd" }),
  },
  {
    reason: "LLVM multiplies the disp8 of an EVEX `setcc` by 16",
    applies: (line) => isNamed(line, /^set/) && isEvex(line) && byteAt(line, 5) >> 6 === 1,
    excuses: onceCorrected(
      ({ operands: [place] }) =>
        place?.kind === "memory" &&
        place.displacement % 16n === 0n && { operands: [{ ...place, displacement: place.displacement / 16n }] },
    ),
  },
  {
    reason: "LLVM calls a shadow stack's 8-byte token a dword",
    applies: (line) => isNamed(line, /^(clrssbsy|rstorssp)$/) && isRex2(line),
    excuses: onceCorrected(({ operands: [token] }) => token?.size === 4 && { operands: [{ ...token, size: 8 }] }),
  },
  {
    reason: "LLVM wants EVEX.W clear in the 64-byte stores, where the processor ignores it",
    applies: (line) => isNamed(line, /^(enqcmds?|movdir64b)$/) && isEvex(line) && (byteAt(line, 2) & 0x80) !== 0,
    excuses: isUnread,
    standIn: (line) => withBitsFlipped(line, 2, 0x80),
  },
  {
    reason: "LLVM lacks `imul` by an immediate with both {zu} and {nf}",
    applies: (line) => /^\{zu\} \{nf\} i?mul /.test(line.text) && line.statement.operands.at(-1).kind === "immediate",
    excuses: isUnread,
    standIn: (line) => withBitsFlipped(line, 3, 0x04, { prefixes: ["{zu}"] }),
  },
  {
    reason: "LLVM lacks `ud0`",
    applies: (line) => isNamed(line, /^ud0$/) && isRex2(line),
    excuses: isUnread,
    standIn: (line) => asImul(line, 0xff, line.statement.operands),
  },
  {
    reason: "LLVM knows a hinting no-op only where its opcode has been given a use",
    applies: (line) => isNamed(line, /^hint_nop/) && isRex2(line),
    excuses: (_, reading) => reading === undefined || /^(nop|prefetch\w+|cldemote)$/.test(reading.mnemonic),
    standIn: hintAsImul,
  },
];

export const blindSpotOf = (line: Encoded): BlindSpot | undefined => BLIND_SPOTS.find(({ applies }) => applies(line));
