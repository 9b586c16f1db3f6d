import type { InstructionCode } from "../../src/inspect/code.js";
import { type BitField, bitFields, type Explanation, fieldValue, onlyStrings } from "./explanation.js";

const SEGMENTS: Readonly<Record<string, string>> = {
  "26": "es",
  "2e": "cs",
  "36": "ss",
  "3e": "ds",
  "64": "fs",
  "65": "gs",
};

const BRANCH = /^(?:j|call)/;
const STRING_OPERATION = /^(?:movs|cmps|scas|lods|stos|ins|outs)[bwdq]?\b/;

/** The prefixes that an opcode column such as `66 0F 38 00 /r` starts with. */
function mandatoryPrefixes(encoding: string): number[] {
  const bytes = Array.from(encoding.matchAll(/(?<=^| )[0-9A-F]{2}\b/g), ([digits]) => Number.parseInt(digits, 16));
  const opcodeAt = bytes.findIndex((byte) => ![0x66, 0x9b, 0xf2, 0xf3].includes(byte));
  return bytes.slice(0, Math.max(opcodeAt, 0));
}

function legacyPrefixMeaning(byte: number, { form, encoding, bits }: InstructionCode): string {
  if (mandatoryPrefixes(encoding).includes(byte)) return "Selects this instruction, together with the opcode.";
  switch (byte) {
    case 0x66:
      return `Makes the operand size ${bits === 16 ? 32 : 16} bits.`;
    case 0x67:
      return `Makes the address size ${bits === 32 ? 16 : 32} bits.`;
    case 0x9b:
      return "`wait`: checks for x87 exceptions first.";
    case 0xf0:
      return "`lock`: makes the access to memory atomic.";
    case 0xf2:
      if (BRANCH.test(form) || form.startsWith("ret")) return "`bnd`: keeps the bounds registers.";
      return STRING_OPERATION.test(form) ? "`repne`: repeats while not equal." : "`repne`, or the hint `xacquire`.";
    case 0xf3:
      return STRING_OPERATION.test(form) ? "`rep`: repeats, counting down." : "`rep`, or the hint `xrelease`.";
    default:
      if (BRANCH.test(form) && (byte === 0x2e || byte === 0x3e)) {
        return `The segment \`${SEGMENTS[byte.toString(16)]}\`, or on a branch a hint${byte === 0x3e ? " or `notrack`" : ""}.`;
      }
      return `Takes the address in the segment \`${SEGMENTS[byte.toString(16)]}\`.`;
  }
}

export function explainLegacyPrefix([byte]: Uint8Array, code: InstructionCode): Explanation {
  return { title: "Prefix", fields: [], sentences: [legacyPrefixMeaning(byte, code)] };
}

const VEX_TAIL = "~vvvv:4 L pp:2";
/** The name of each prefix and the layout of the bytes after its first. `~` marks a field that is stored inverted. */
const LONG_PREFIXES: Readonly<Record<string, readonly [title: string, layout: string]>> = {
  d5: ["REX2", "M0 R4 X4 B4 W R X B"],
  c5: ["VEX", `~R ${VEX_TAIL}`],
  c4: ["VEX", `~R ~X ~B map:5 W ${VEX_TAIL}`],
  "8f": ["XOP", `~R ~X ~B map:5 W ${VEX_TAIL}`],
  "62": ["EVEX", "~R ~X ~B ~R4 B4 map:3 W ~vvvv:4 ~X4 pp:2 z LL:2 b ~V4 aaa:3"],
};

function rexSentences(fields: readonly BitField[], { registers, form }: InstructionCode): string[] {
  const reaches = (field: string, register: string | undefined): string | false => {
    const set = [`${field}4`, field].filter((name) => fieldValue(fields, name) === 1);
    return set.length > 0 && register !== undefined && `${set.join(" and ")}: reaches \`${register}\`.`;
  };
  const sentences = onlyStrings(
    fieldValue(fields, "M0") === 1 && "M0: stands for the opcode's `0f`.",
    fieldValue(fields, "W") === 1 &&
      (/^(?:push|pop)p /.test(form) ? "W: a hint that it is one of a pair." : "W: 64-bit operands."),
    reaches("R", registers.reg),
    reaches("X", registers.index),
    reaches("B", registers.rm ?? registers.base ?? registers.inOpcode),
  );
  return sentences.length > 0 ? sentences : ["With it, byte registers 4 to 7 are `spl`, `bpl`, `sil` and `dil`."];
}

function vectorSentences(fields: readonly BitField[], { registers, form, encoding }: InstructionCode): string[] {
  const field = (name: string): number => fieldValue(fields, name);
  const vvvv = registers.vvvv && `vvvv: \`${registers.vvvv}\`.`;
  const implied = field("pp") > 0 && `pp: stands for the prefix \`${["66", "f3", "f2"][field("pp") - 1]}\`.`;
  // On general registers, the bits for the length and the mask have other uses.
  if (!/\b[xyz]mm/.test(form)) return onlyStrings(vvvv, implied);
  const isRounding = field("b") === 1 && registers.rm !== undefined;
  const length = fields.some(({ name }) => name === "LL") ? "LL" : "L";
  return onlyStrings(
    vvvv,
    !isRounding && !encoding.includes("LIG") && `${length}: ${128 << field(length)}-bit vectors.`,
    implied,
    field("aaa") > 0 && `aaa: the mask \`k${field("aaa")}\`.`,
    field("z") === 1 && "z: zeroes what is masked out.",
    field("b") === 1 && (isRounding ? "b: no exceptions, and LL is any rounding mode." : "b: broadcasts one element."),
  );
}

/** Explains a REX, REX2, VEX, XOP or EVEX prefix. */
export function explainExtension(bytes: Uint8Array, code: InstructionCode): Explanation {
  const isRex = bytes.length === 1;
  const [title, layout] = isRex ? ["REX", "REX:4 W R X B"] : LONG_PREFIXES[bytes[0].toString(16)];
  const fields = bitFields(isRex ? bytes : bytes.subarray(1), layout);
  const sentences = title.startsWith("REX") ? rexSentences(fields, code) : vectorSentences(fields, code);
  return { title: `${title} prefix`, fields, sentences };
}
