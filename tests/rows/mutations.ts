import type { Bits } from "../../src/settings/settings.js";
import type { Form } from "../../src/x86/form.js";
import { findRegister, isGeneral, isVector, registersOf } from "../../src/x86/registers.js";
import { jasEach } from "./batch.js";
import { formOf } from "./direct.js";
import type { Encoded } from "./line.js";
import { readBack } from "./read-back.js";
import { type Argument, type Statement, textOf } from "./statement.js";
import { MODES, usualSettings, walk } from "./walk.js";

const register = (name: string): Argument => ({ kind: "register", name });

/** The wrong size, the wrong class, a number that only some encodings reach, and the wrong kind of operand. */
function replacements(operand: Argument, base: string): Argument[] {
  const memory: Argument = { kind: "memory", base, displacement: 64n };
  if (operand.kind === "memory") {
    const sizes = [operand.size === 4 ? 8 : 4, operand.size === 16 ? 32 : 16];
    const unsized = { ...operand, size: 0 };
    return [
      ...sizes.map((size) => ({ ...operand, size })),
      ...[4, 8].map((broadcast) => ({ ...unsized, broadcast })),
      { ...unsized, index: operand.index ? undefined : "xmm4", scale: 2 },
      register("esi"),
      register("xmm7"),
    ];
  }
  const found = operand.kind === "register" && findRegister(operand.name);
  if (!found) return [register("esi"), memory];
  const others = isGeneral(found.class)
    ? ["dh", "sil", "si", "esi", "rsi", "xmm7"]
    : ["mm7", "k7", "xmm7", "ymm7", "zmm7", "esi"];
  const numbers = isGeneral(found.class) || isVector(found.class) ? [14, 23] : [];
  const high = numbers.map((number) => registersOf(found.class)[number].name);
  return [...[...others, ...high].map(register), memory];
}

/** Statements that differ in one way from a valid one. Most are invalid. */
function mutations(valid: Statement, bits: Bits): Statement[] {
  const { operands } = valid;
  const base = bits === 64 ? "r11" : "ebx";
  const decorations: Partial<Statement>[] = [
    { mask: "k3" },
    { mask: "k3", zeroing: true },
    { zeroing: true },
    { rounding: "rd-sae" },
    { rounding: "sae" },
  ];
  const changes: Partial<Statement>[] = [
    ...(operands.some(({ kind }) => kind === "register") ? decorations : []),
    ...["lock", "{nf}", "{evex}", "{vex}"].map((prefix) => ({ prefixes: [prefix] })),
    { operands: operands.slice(0, -1) },
    { operands: [...operands, register("xmm7")] },
    ...operands.flatMap((operand, i) =>
      replacements(operand, base).map((other) => ({ operands: operands.with(i, other) })),
    ),
  ];
  return changes.map((change) => ({ ...valid, ...change }));
}

/** By mode: the mutations of each form's first line with registers and first with memory, and those lines in other modes. */
export function doubtfulStatements(forms: Form[]): Map<Bits, Statement[]> {
  const byMode = new Map(MODES.map((bits): [Bits, Statement[]] => [bits, []]));
  for (const form of forms) {
    const bits = form.modes[form.modes.length - 1];
    const statements = walk(form, bits).map(({ statement }) => statement);
    const inMemory = statements.find(({ operands }) => operands.some(({ kind }) => kind === "memory"));
    for (const valid of new Set([statements[0], inMemory ?? statements[0]])) {
      byMode.get(bits)?.push(...mutations(valid, bits));
      const operands = valid.operands.map((each) =>
        each.kind === "memory" && each.base ? { ...each, base: "ebx" } : each,
      );
      for (const other of MODES) byMode.get(other)?.push({ ...valid, operands });
    }
  }
  return byMode;
}

/** Some rows take any size keyword, as on `fxsave`, or one that NASM takes although it is not the real size. */
function withoutToleratedSize(statement: Statement, form: Form): Statement {
  const operands = statement.operands.map((operand, i) => {
    const { memorySize, text } = form.operands[i];
    const others = text
      .split("/")
      .filter((each) => /^m\d+$/.test(each))
      .slice(1);
    const tolerated = memorySize === 0 || others.includes(`m${8 * (operand.size ?? 0)}`);
    return operand.kind === "memory" && tolerated ? { ...operand, size: 0 } : operand;
  });
  return { ...statement, operands };
}

/** Assembles statements, and decodes those that are accepted without a word. */
export function outcomes(statements: Statement[], bits: Bits, hasLlvm: boolean): { refused: number; faults: string[] } {
  const distinct = [...new Map(statements.map((statement) => [textOf(statement), statement]))];
  const results = jasEach(
    distinct.map(([text]) => text),
    bits,
  );
  const accepted = distinct.flatMap(([text, statement], i): Encoded[] => {
    const { bytes, message } = results[i];
    const form = bytes && !message && formOf(statement, usualSettings(bits));
    return form ? [{ text, statement: withoutToleratedSize(statement, form), bits, form, bytes }] : [];
  });
  const faults = readBack(accepted, hasLlvm).flatMap(({ fault }) => fault ?? []);
  return { refused: results.filter(({ bytes }) => !bytes).length, faults };
}
