import { EMPTY, Kind, Shape } from "../../../grammar/gnu/ast.js";
import { parseArguments } from "../../../grammar/gnu/rules.js";
import { Problem } from "../../diagnostics/problem.js";
import { littleEndian } from "../../primitives/bytes.js";
import {
  BFLOAT16,
  encodeFloat,
  FLOAT_FORMATS,
  type FloatFormat,
  type Magnitude,
  readMagnitude,
} from "../../unit/float.js";
import { emitLeb128 } from "../../unit/leb128.js";
import { type Arguments, kindOf } from "../arguments.js";
import type { AssemblyState } from "../assembly-state.js";
import { type Action, type Directives, FastPath } from "../handler.js";

/** Makes a directive tell the observer that it emits items of this size. */
export const asItems =
  (itemSize: number, action: Action, isFloat = false): Action =>
  (state: AssemblyState, args: Arguments): void => {
    const span = state.unit.data.beginItems();
    action(state, args);
    state.unit.data.endItems(span, itemSize, isFloat);
  };

function emitIntegers({ unit, evaluator }: AssemblyState, args: Arguments, width: number): void {
  const { list } = args;
  const span = unit.data.beginItems();
  for (let i = 0; i < list.length; i++) {
    // GNU as takes a string here for a symbol's name, and an address does not fit in a byte.
    if (width === 1 && args.isString(i)) throw args.wrong(i, "a number", "text goes in `.ascii` or `.string`");
    unit.data.integer(evaluator.relocatable(list[i]), width);
  }
  unit.data.endItems(span, width);
}

const integers =
  (width: number): Action =>
  (state: AssemblyState, args: Arguments): void =>
    emitIntegers(state, args, width);

function octa({ unit }: AssemblyState, args: Arguments): void {
  for (let i = 0; i < args.count; i++) {
    const value = args.wide(i) ?? BigInt(args.constant(i));
    const isComputed = kindOf(args.at(i)) === Kind.Binary;
    if (isComputed && value < 0n)
      throw args.wrong(i, "a literal", "arithmetic has 64 bits, so this one's sign is in doubt");
    if (value >> 128n > 0n || value >> 128n < -1n) throw args.wrong(i, "a number of at most 128 bits");
    unit.data.bytes(littleEndian(value, 16));
  }
}

const leb128 =
  (signed: boolean): Action =>
  ({ unit }: AssemblyState, args: Arguments): void => {
    for (let i = 0; i < args.count; i++) emitLeb128(unit, args.wide(i) ?? args.value(i), signed);
  };

/** Makes a directive that emits strings, with `width` bytes for each character. */
const strings =
  (isTerminated: boolean, width: number): Action =>
  ({ unit }: AssemblyState, args: Arguments): void => {
    const { settled } = unit.section;
    const span = unit.data.beginItems();
    for (let i = 0; i < args.count; i++) {
      const text = args.string(i);
      if (width === 1) settled.text(text);
      else for (let at = 0; at < text.length; at++) settled.int(text.charCodeAt(at), width);
      if (isTerminated) settled.int(0, width);
    }
    unit.data.endItems(span, width);
  };

const FLOAT = /^([-+]?)\s*(?:0[dfr]([-+]?))?(?:(inf(?:inity)?|[qs]?nan)|(\d+\.?\d*|\.\d+)(?:e([-+]?\d+))?)$/i;

function readFloat(text: string): [Magnitude, negative: boolean] {
  const found = FLOAT.exec(text);
  if (found === null) {
    throw new Problem("gnu-bad-number", `\`${text}\` is not a floating-point number`, {
      help: "write it in decimal, as in `-1.5e3`; an expression cannot stand here",
    });
  }
  const [, sign, innerSign, name, digits, exponent] = found;
  const named = name === undefined ? undefined : /^i/i.test(name) ? "infinity" : /^s/i.test(name) ? "snan" : "qnan";
  return [named ?? readMagnitude(digits, 10, Number(exponent ?? 0)), (sign === "-") !== (innerSign === "-")];
}

function floatBytes(text: string, format: FloatFormat): Uint8Array {
  const [magnitude, negative] = readFloat(text);
  const { bits, rangeError } = encodeFloat(magnitude, negative, format);
  if (rangeError === "overflow" || rangeError === "underflow") {
    const fault = rangeError === "overflow" ? "large" : "small";
    throw new Problem("gnu-bad-number", `\`${text}\` is too ${fault} for ${8 * format.bytes} bits`);
  }
  // GNU as sets every bit of a NaN's payload.
  const isNan = typeof magnitude === "string" && magnitude !== "infinity";
  const payload = isNan ? (1n << BigInt(format.fractionBits - 1)) - 1n : 0n;
  return littleEndian(bits | payload, format.bytes);
}

function floats(format: FloatFormat): readonly [Shape, Action] {
  const run = ({ unit }: AssemblyState, { text }: Arguments): void => {
    for (const item of text === "" ? [] : text.split(",")) unit.data.bytes(floatBytes(item.trim(), format));
  };
  return [Shape.Text, asItems(format.bytes, run, true)];
}

/** Makes a directive such as `.dcb.d count, number`, which repeats a floating-point number. */
function floatBlock(format: FloatFormat): readonly [Shape, Action] {
  const run = ({ unit, words, evaluator }: AssemblyState, args: Arguments): void => {
    const { text } = args;
    const comma = text.indexOf(",");
    if (comma < 0)
      throw new Problem("gnu-bad-argument", `\`${args.firstWord}\` takes a count and a floating-point number`);
    const [count = EMPTY] = parseArguments(text.slice(0, comma), Shape.List, words, unit.settings.limits.eval);
    const bytes = floatBytes(text.slice(comma + 1).trim(), format);
    unit.data.repeat(evaluator.constant(count, args.firstWord), () => unit.data.bytes(bytes));
  };
  return [Shape.Text, asItems(format.bytes, run, true)];
}

function incbin({ unit, run, input }: AssemblyState, args: Arguments): void {
  args.expect(1, 3);
  const bytes = run.files.find(args.string(0), input.file)?.bytes;
  if (bytes === undefined) throw fileNotFound(args.string(0));
  const skip = args.number(1, 0, bytes.length, 0);
  unit.data.bytes(bytes.subarray(skip, skip + (args.number(2, 0, bytes.length - skip, 0) || bytes.length)));
}

export function fileNotFound(name: string): Problem {
  return new Problem("gnu-file-not-found", `cannot find \`${name}\``, {
    focus: [{ operand: 0 }],
    help: "`-I FOLDER` adds a folder to the search",
  });
}

export const dataDirectives = (): Directives => ({
  ".byte .dc.b": [Shape.List, integers(1), FastPath.Byte],
  ".short .value .word .hword .2byte .dc .dc.w": [Shape.List, integers(2), FastPath.Short],
  ".long .int .4byte .dc.l": [Shape.List, integers(4), FastPath.Long],
  ".quad .8byte": [Shape.List, integers(8), FastPath.Quad],
  ".dc.a": (state, args) => emitIntegers(state, args, state.unit.format.pointerSize),
  ".octa": asItems(16, octa),
  ".uleb128": [Shape.List, asItems(1, leb128(false)), FastPath.UnsignedLeb128],
  ".sleb128": [Shape.List, asItems(1, leb128(true)), FastPath.SignedLeb128],
  ".ascii": [Shape.List, strings(false, 1), FastPath.Ascii],
  ".string .asciz .string8": [Shape.List, strings(true, 1), FastPath.String],
  ".string16": strings(true, 2),
  ".string32": strings(true, 4),
  ".string64": strings(true, 8),
  ".hfloat": floats(FLOAT_FORMATS[2] as FloatFormat),
  ".bfloat16": floats(BFLOAT16),
  ".float .single .ffloat .dc.s": floats(FLOAT_FORMATS[4] as FloatFormat),
  ".double .dfloat .dc.d": floats(FLOAT_FORMATS[8] as FloatFormat),
  ".tfloat .dc.x": floats(FLOAT_FORMATS[10] as FloatFormat),
  ".dcb.s": floatBlock(FLOAT_FORMATS[4] as FloatFormat),
  ".dcb.d": floatBlock(FLOAT_FORMATS[8] as FloatFormat),
  ".dcb.x": floatBlock(FLOAT_FORMATS[10] as FloatFormat),
  ".incbin": asItems(1, incbin),
});
