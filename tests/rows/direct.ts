import { Effects } from "../../src/x86/effects/effects.js";
import { Encoder } from "../../src/x86/encoder.js";
import type { Form } from "../../src/x86/form.js";
import { Instruction, type Operand, OperandFlag, OperandKind, Rounding, ValueKind } from "../../src/x86/instruction.js";
import { Matcher, type MatchSettings } from "../../src/x86/match.js";
import { findMnemonic, type Mnemonic } from "../../src/x86/mnemonics.js";
import { findBracedPrefix, findPrefix } from "../../src/x86/prefixes.js";
import { findRegister } from "../../src/x86/registers.js";
import type { Argument, NumberArgument, Statement } from "./statement.js";

const KEYWORDS: Readonly<Record<string, OperandFlag>> = {
  strict: OperandFlag.Strict,
  short: OperandFlag.Short,
  near: OperandFlag.Near,
  far: OperandFlag.Far,
  to: OperandFlag.To,
  abs: OperandFlag.Abs,
};

const ROUNDINGS: Readonly<Record<string, Rounding>> = {
  "rn-sae": Rounding.Nearest,
  "rd-sae": Rounding.Down,
  "ru-sae": Rounding.Up,
  "rz-sae": Rounding.Zero,
  sae: Rounding.Suppress,
};

const registerNamed = (name: string | undefined) => (name === undefined ? undefined : findRegister(name));
const exact = (value: bigint) => (Number.isSafeInteger(Number(value)) ? Number(value) : BigInt.asIntN(64, value));

function addOperand(instruction: Instruction, argument: Argument): void {
  let operand: Operand;
  if (argument.kind === "register") {
    operand = instruction.add(OperandKind.Register);
    operand.register = findRegister(argument.name);
  } else if (argument.kind === "memory") {
    operand = instruction.add(OperandKind.Memory);
    operand.register = registerNamed(argument.base);
    operand.index = registerNamed(argument.index);
    operand.segment = registerNamed(argument.segment);
    operand.scale = argument.scale ?? 1;
    operand.value = exact(argument.displacement);
    operand.displacementSize = argument.wide ? 8 : 0;
    operand.broadcast = argument.broadcast ?? 0;
    if (argument.base === "rip") {
      operand.flags = OperandFlag.Rel;
      operand.valueKind = ValueKind.Address;
      operand.value = 0;
    }
  } else {
    operand = instruction.add(OperandKind.Immediate);
    if (argument.kind === "target") operand.valueKind = ValueKind.Address;
    else operand.value = exact(argument.value);
  }
  operand.size = argument.size ?? 0;
  if (argument.colon) operand.flags |= OperandFlag.Colon;
  for (const keyword of argument.keywords ?? []) operand.flags |= KEYWORDS[keyword];
}

const instruction = new Instruction();

function load(statement: Statement): Mnemonic {
  const mnemonic = findMnemonic(statement.mnemonic) as Mnemonic;
  instruction.reset(mnemonic);
  for (const word of statement.prefixes) {
    instruction.prefixes |= findPrefix(word) ?? findBracedPrefix(word.slice(1, -1)) ?? 0;
  }
  for (const argument of statement.operands) addOperand(instruction, argument);
  instruction.mask = registerNamed(statement.mask);
  instruction.zeroing = statement.zeroing ?? false;
  instruction.rounding = statement.rounding ? ROUNDINGS[statement.rounding] : Rounding.None;
  return mnemonic;
}

const isShort = ({ operands }: Statement): boolean =>
  operands.some((each) => each.kind === "target" && each.value > -120n && each.value < 120n);

/** The form that a statement gets. */
export function formOf(statement: Statement, settings: MatchSettings): Form | undefined {
  return new Matcher(settings).match(load(statement), instruction, isShort(statement));
}

/** The effects of a statement that has a form. They hold until the next call. */
export function effectsOf(statement: Statement, form: Form, bits: number): Effects {
  load(statement);
  return effects.describe(form, instruction, bits);
}

const effects = new Effects();
const encoder = new Encoder();

/** A statement's bytes from the encoder alone, with no front end. */
export function encodeDirectly(statement: Statement, settings: MatchSettings): Buffer {
  Object.assign(encoder, settings);
  load(statement);
  const bytes = Buffer.alloc(32);
  const length = encoder.encode(instruction, bytes, 0, isShort(statement));
  for (const { operand, offset, width } of encoder.fields.slice(0, encoder.fieldCount)) {
    const argument = statement.operands[operand];
    const distance = argument.kind === "memory" ? argument.displacement : (argument as NumberArgument).value;
    bytes.writeIntLE(Number(distance) - length, offset, width);
  }
  return bytes.subarray(0, length);
}
