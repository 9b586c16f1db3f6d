import type { InstructionCode } from "../../src/inspect/code.js";
import type { EncodingPart } from "../../src/x86/encoding-parts.js";
import type { Row } from "../protocol.js";
import { bitFields, type ExplainedPart, type Explanation, fieldValue, onlyStrings } from "./explanation.js";
import { explainExtension, explainLegacyPrefix } from "./prefixes.js";

/** One part, within its instruction. */
interface Subject {
  readonly row: Row;
  readonly code: InstructionCode;
  readonly part: EncodingPart;
  readonly bytes: Uint8Array;
}

const has = ({ parts }: InstructionCode, wanted: EncodingPart["kind"]): boolean =>
  parts.some(({ kind }) => kind === wanted);

/** The length of one copy of an instruction, of which `times` may have made several. */
export const lengthOf = ({ parts }: InstructionCode): number => parts.reduce((sum, { size }) => sum + size, 0);

const unsigned = (bytes: Uint8Array): bigint => bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
const signed = (bytes: Uint8Array): bigint => BigInt.asIntN(bytes.length * 8, unsigned(bytes));
const inHex = (value: bigint): string => `\`0x${value.toString(16)}\``;
const withSign = (value: bigint): string => (value < 0n ? `−${-value}` : `+${value}`);

function explainOpcode({ code, part, bytes }: Subject): Explanation {
  const { inOpcode } = code.registers;
  const isLate = code.parts.find(({ kind }) => kind === "opcode") !== part;
  const mnemonic = `\`${code.form.split(" ")[0]}\``;
  return {
    title: "Opcode",
    fields: inOpcode === undefined ? [] : bitFields(bytes.subarray(-1), "opcode:5 reg:3"),
    sentences: onlyStrings(
      isLate ? `A last byte that selects ${mnemonic}.` : `The operation: ${mnemonic}.`,
      inOpcode && `reg: \`${inOpcode}\`.`,
    ),
  };
}

function modMeaning(code: InstructionCode, mod: number): string {
  if (mod === 3) return "no memory operand";
  if (mod === 0) return "memory";
  const size = code.parts.find(({ kind }) => kind === "displacement")?.size ?? 0;
  return `memory + disp${size * 8}`;
}

function rmMeaning(code: InstructionCode, mod: number): string {
  const { rm, base, index } = code.registers;
  if (rm !== undefined) return `\`${rm}\``;
  if (mod === 3) return "part of the opcode";
  if (has(code, "sib")) return "a SIB byte follows";
  if (base !== undefined || index !== undefined) return `the address is in \`${onlyStrings(base, index).join("+")}\``;
  return code.bits === 64 ? "relative to `rip`" : "the displacement alone";
}

function explainModRm({ code, bytes }: Subject): Explanation {
  const fields = bitFields(bytes, "mod:2 reg:3 r/m:3");
  const [mod, { reg }] = [fieldValue(fields, "mod"), code.registers];
  const regMeaning = reg === undefined ? `/${fieldValue(fields, "reg")}, part of the opcode` : `\`${reg}\``;
  return {
    title: "ModRM",
    fields,
    sentences: [`mod: ${modMeaning(code, mod)}.`, `reg: ${regMeaning}.`, `r/m: ${rmMeaning(code, mod)}.`],
  };
}

function explainSib({ code, bytes }: Subject): Explanation {
  const fields = bitFields(bytes, "scale:2 index:3 base:3");
  const named = (register: string | undefined): string => (register === undefined ? "none" : `\`${register}\``);
  const { index, base } = code.registers;
  return {
    title: "SIB",
    fields,
    sentences: [`scale: × ${1 << fieldValue(fields, "scale")}.`, `index: ${named(index)}.`, `base: ${named(base)}.`],
  };
}

function displacementSentences({ row, code, bytes }: Subject): string[] {
  const value = signed(bytes);
  const { base, index } = code.registers;
  if (base !== undefined || index !== undefined) {
    const scale = bytes.length === 1 ? code.disp8Scale : 1;
    if (scale === undefined) return [`Adds ${withSign(value)} × the size of an element to the address.`];
    const product = scale === 1 ? "" : ` × ${scale} = ${withSign(value * BigInt(scale))}`;
    return [`Adds ${withSign(value)}${product} to the address.`];
  }
  const isRelative = has(code, "modrm") ? code.bits === 64 && !has(code, "sib") : /\brel/.test(code.form);
  if (isRelative) {
    const target = row.address + BigInt(lengthOf(code)) + value;
    return [`${withSign(value)} from the next instruction${target < 0n ? "" : `, which gives ${inHex(target)}`}.`];
  }
  const hasAddressPrefix = code.parts.some(({ kind, offset }) => kind === "prefix" && row.bytes[offset] === 0x67);
  // A 64-bit address is the displacement with its sign extended.
  return [`The address ${inHex(code.bits === 64 && !hasAddressPrefix ? BigInt.asUintN(64, value) : unsigned(bytes))}.`];
}

function immediateSentences({ code, bytes }: Subject): string[] {
  if (code.registers.is4 !== undefined) return [`Its upper four bits are \`${code.registers.is4}\`.`];
  const value = unsigned(bytes);
  const negative = signed(bytes) < 0n ? `, or ${withSign(signed(bytes))} if it is signed` : "";
  return [`The value ${value}${value > 9n ? ` (${inHex(value)})` : ""}${negative}.`];
}

function explainNumber(title: string, subject: Subject, describe: (subject: Subject) => string[]): Explanation {
  const { row, part, bytes } = subject;
  const linked = row.linked.find(({ offset }) => offset === part.offset);
  const sentences = linked
    ? [`The linker fills it in${linked.symbol === undefined ? "" : `, from \`${linked.symbol}\``}.`]
    : onlyStrings(...describe(subject), bytes.length > 1 && "Lowest byte first.");
  return { title, fields: [], sentences };
}

const EXPLAINERS: Readonly<Record<EncodingPart["kind"], (subject: Subject) => Explanation>> = {
  prefix: ({ bytes, code }) => explainLegacyPrefix(bytes, code),
  extension: ({ bytes, code }) => explainExtension(bytes, code),
  opcode: explainOpcode,
  modrm: explainModRm,
  sib: explainSib,
  displacement: (subject) => explainNumber("Displacement", subject, displacementSentences),
  immediate: (subject) => explainNumber("Immediate", subject, immediateSentences),
};

/** Puts each part of an instruction into words. A row of data has no parts. */
export function explainParts(row: Row): ExplainedPart[] {
  const code = row.instruction;
  if (code === undefined) return [];
  return code.parts.map((part) => {
    const bytes = row.bytes.subarray(part.offset, part.offset + part.size);
    return { kind: part.kind, bytes, ...EXPLAINERS[part.kind]({ row, code, part, bytes }) };
  });
}
