import { REGISTER_KINDS } from "../../src/builder/register.js";
import * as jas from "../../src/library/index.js";
import { FormFlag } from "../../src/x86/form.js";
import { findRegister } from "../../src/x86/registers.js";
import {
  type Argument,
  DEFAULT_FLAGS,
  type MemoryArgument,
  SIZE_KEYWORDS,
  type Statement,
  textOf,
} from "../rows/statement.js";
import { allForms, type Sample, walk } from "../rows/walk.js";

function register(name: string): string {
  const found = findRegister(name);
  return name in jas || !found ? name : `register("${REGISTER_KINDS[found.class]}", ${found.number})`;
}

function memory({
  base,
  index,
  scale,
  displacement,
  size,
  segment,
  wide,
  broadcast,
  keywords,
}: MemoryArgument): string {
  const parts = index ? [base ? register(base) : "null", register(index), scale ?? 1] : base ? [register(base)] : [];
  const address = base === "rip" ? `here.plus(${displacement}n)` : [...parts, `${displacement}n`].join(", ");
  return [
    `${size ? SIZE_KEYWORDS[size] : "ptr"}(${address})`,
    segment && `.segment(${segment})`,
    wide && ".displacementSize(64)",
    broadcast && `.broadcast(${broadcast})`,
    keywords?.includes("far") && ".far()",
  ]
    .filter(Boolean)
    .join("");
}

/** With no `strict`, a size keyword on the only operand of `jmp` or `push` is the operand size, not the field's. */
function withSizeAsPrefix(statement: Statement): Statement {
  const [first, second] = statement.operands;
  const isSizing = first?.kind === "target" || (first?.kind === "immediate" && statement.mnemonic === "push");
  if (!isSizing || second || !(first.size > 1) || first.keywords?.includes("strict")) return statement;
  return { ...statement, prefixes: [...statement.prefixes, `o${8 * first.size}`], operands: [{ ...first, size: 0 }] };
}

function operand(argument: Argument): string {
  if (argument.kind === "register") return register(argument.name);
  if (argument.kind === "memory") return memory(argument);
  const { kind, value, size } = argument;
  if (kind === "flags")
    return `dfv(${DEFAULT_FLAGS.filter((_, bit) => (Number(value) >> bit) & 1).map((flag) => `"${flag}"`)})`;
  const plain =
    kind === "target" ? `here.plus(${value}n)` : Number.isSafeInteger(Number(value)) ? `${value}` : `${value}n`;
  return size ? `imm(${plain}, ${8 * size})` : plain;
}

/** A statement as a program would say it to a builder `a`, at the label `here`. */
export function callOf(statement: Statement): string {
  const { prefixes, mnemonic, operands, mask, zeroing, rounding } = withSizeAsPrefix(statement);
  // Only a template can say `add word k1, word k2` and `pop rax:rbx`, NASM's other spellings of `kaddw` and `pop2`.
  if (operands.some(({ kind, size, colon }) => kind === "register" && (size || colon))) {
    return `a.asm\`${textOf(statement).replace(/\bk\d\b/g, (name) => `\${${name}}`)}\`;`;
  }
  const given = operands.map(operand);
  if (mask) given[0] += `.${zeroing ? "maskz" : "mask"}(${mask})`;
  if (rounding) given.push(rounding.replace("-s", "S"));
  // NASM's two other spellings of an instruction have no methods of their own.
  if (operands[0]?.keywords?.includes("to")) given.push("st0");
  const name = operands[0]?.keywords?.includes("abs") ? "jmpabs" : mnemonic;
  const prefixed =
    prefixes.length === 0 ? "" : `.with(${prefixes.map((prefix) => `"${prefix.replace(/[{}]/g, "")}"`)})`;
  return `a${prefixed}.${name}(${given.join(", ")});`;
}

/** A GNU-only row is no part of the builder. */
export const offeredForms = () => allForms().filter(({ flags }) => !(flags & FormFlag.Gnu));

/** Of each form, in one of its modes: the first line, the last (its richest decorator), and one that moves along. */
export function samplesOfEveryForm(): Sample[] {
  return offeredForms().flatMap((form, turn) => {
    const all = walk(form, form.modes[turn % form.modes.length]);
    const own = all.filter((sample) => sample.form === form);
    const some = own.length > 0 ? own : all;
    return [...new Set([some[0], some[turn % some.length], some[some.length - 1]])];
  });
}
