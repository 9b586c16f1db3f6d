import { decodeUtf8, toByteString } from "../primitives/bytes.js";
import type { Bits } from "../settings/settings.js";
import type { EmittedInstruction } from "../unit/emitted-instruction.js";
import type { Span } from "../unit/span.js";
import { type EncodingPart, splitEncoding } from "../x86/encoding-parts.js";
import { disp8Scale, type FieldRegisters, fieldRegisters } from "./field-operands.js";
import { formText } from "./instruction-forms.js";
import type { ObservedRun } from "./observed-run.js";
import type { RecordedStatement } from "./recorder.js";

export interface InstructionCode {
  /** The mnemonic and the operands as the manuals write them: `add r/m32, imm8`. Empty for prefixes alone. */
  readonly form: string;
  /** The opcode column of the manuals: `83 /0 ib`. */
  readonly encoding: string;
  readonly features: readonly string[];
  /** The fields of one copy, with offsets into the statement's bytes. */
  readonly parts: readonly EncodingPart[];
  /** The mode that it was assembled for. */
  readonly bits: Bits;
  readonly registers: FieldRegisters;
  /** What a displacement of one byte is multiplied by. For a broadcast it is undefined: the size of an element. */
  readonly disp8Scale: number | undefined;
}

/** What one statement has put into a section. */
export interface StatementCode {
  /** The statement with its macros expanded. */
  readonly text: string;
  readonly section: string;
  /** The offset in the section, plus the section's address if the format is a flat one and the source has no error. */
  readonly address: bigint;
  readonly size: number;
  /** It is empty for space that is only reserved, and after a fatal error. A field for the linker holds zeros. */
  readonly bytes: Uint8Array;
  readonly instruction: InstructionCode | undefined;
}

/** The code that a line of a file has made. That of a macro belongs to the line that calls it. */
export interface LineCode {
  readonly line: number;
  /** There are several for a macro's call, or for a line that is repeated. Those without a size are left out. */
  readonly statements: readonly StatementCode[];
}

function describeInstruction(emitted: EmittedInstruction): InstructionCode {
  const form = emitted.finalForm();
  const { span, count, bits, features } = emitted;
  return {
    form: form === undefined ? "" : formText(form),
    encoding: form?.opcode.text ?? "",
    features,
    parts: splitEncoding(span.bytes.subarray(0, count === 0 ? 0 : span.size / count), form, bits),
    bits,
    registers: form === undefined ? {} : fieldRegisters(emitted, form),
    disp8Scale: form === undefined ? 1 : disp8Scale(emitted, form),
  };
}

export type StatementWithCode = RecordedStatement & { readonly span: Span };

export const hasCode = (statement: RecordedStatement): statement is StatementWithCode =>
  statement.span !== undefined && statement.span.size > 0;

/**
 * Equal for two runs that put the same code into the same sections, with as many errors and as many symbols. The
 * symbols count because a field for the linker holds zeros, whichever symbol it names.
 */
export function fingerprint({ record, outcome }: ObservedRun): string {
  const spans = record.statements.filter(hasCode).map(({ span }) => span);
  const code = spans.map(({ section, size, bytes }) => `${section.name}:${size}:${toByteString(bytes)}`);
  const errors = outcome.diagnostics.filter(({ severity }) => severity === "error");
  const symbols = new Set(record.symbolEvents.map(({ name }) => name));
  return `${errors.length} ${symbols.size} ${code.join("")}`;
}

export function codeOf(run: ObservedRun, { span, text, instructions }: StatementWithCode): StatementCode {
  const { section, offset, size, bytes } = span;
  const isOneInstruction = instructions.length === 1 && instructions[0].span.size === size;
  return {
    text: decodeUtf8(text).trim(),
    section: decodeUtf8(section.name),
    address: run.addressOf(section) + BigInt(offset),
    size,
    bytes,
    instruction: isOneInstruction ? describeInstruction(instructions[0]) : undefined,
  };
}

export function codeByLine(run: ObservedRun, path: string): LineCode[] {
  const lines = new Map<number, StatementCode[]>();
  for (const statement of run.record.statements) {
    if (!hasCode(statement)) continue;
    const place = run.placeOf(run.originOf(statement.at));
    if (place?.file.path !== path) continue;
    const codes = lines.get(place.line) ?? [];
    lines.set(place.line, codes);
    codes.push(codeOf(run, statement));
  }
  return [...lines].map(([line, statements]) => ({ line, statements })).sort((a, b) => a.line - b.line);
}
