import { type Expression, Node, NodeKind } from "../../grammar/nasm/ast.js";
import { radixOf } from "../../grammar/nasm/literals.js";
import { Kind, Token } from "../../grammar/nasm/token.js";
import { Role } from "../../grammar/nasm/words.js";
import { Problem } from "../diagnostics/problem.js";
import { roleOf, wordOf } from "../lexicon/nasm.js";
import { type ByteString, fromByteString } from "../primitives/bytes.js";
import { type Int, toInt } from "../primitives/integer.js";
import {
  BFLOAT16,
  encodeFloat,
  FLOAT_FORMATS,
  type FloatFormat,
  type FloatMode,
  type Magnitude,
  readMagnitude,
} from "../unit/float.js";
import type { Unit } from "../unit/unit.js";
import { badNumber, unclosedString } from "./mistakes/tokens.js";

export interface FloatLiteral {
  readonly token: Token;
  readonly negative: boolean;
}

/** Matches a floating-point literal with any signs before it. NASM does no other arithmetic on floats. */
export function asFloat(expression: Expression, negative = false): FloatLiteral | undefined {
  if (expression instanceof Token) {
    const isFloat = expression.kind === Kind.Float || roleOf(expression) === Role.SpecialFloat;
    return isFloat ? { token: expression, negative } : undefined;
  }
  const { kind } = expression.operator;
  const isSign = expression.type === NodeKind.Unary && (kind === Kind.Plus || kind === Kind.Minus);
  if (!isSign && expression.type !== NodeKind.Group) return undefined;
  return asFloat(expression.left, negative !== (kind === Kind.Minus));
}

/** Returns the bytes of a quoted string, or of one converted by `__?utf16?__` or the like, and otherwise undefined. */
export function asString(expression: Expression): ByteString | undefined {
  if (expression instanceof Token) return expression.kind === Kind.String ? stringValue(expression) : undefined;
  const { type, operator, left } = expression;
  const encoding =
    type === NodeKind.Unary && operator.kind === Kind.Name && /utf(16|32)(be)?/.exec(wordOf(operator).name);
  if (!encoding) return undefined;
  const text = asString(left instanceof Node && left.type === NodeKind.Group ? left.left : left);
  if (text === undefined) throw badArgument(operator, "a string");
  return transcode(text, Number(encoding[1]) / 8, encoding[2] !== undefined);
}

export function stringValue(token: Token): ByteString {
  if (token.value !== undefined) return token.value as ByteString;
  throw unclosedString(token);
}

function badArgument(operator: Token, wanted: string): Problem {
  return new Problem("bad-argument", `\`${operator.text}\` takes ${wanted}`, { focus: [{ text: operator.text }] });
}

function transcode(utf8: ByteString, width: number, bigEndian: boolean): ByteString {
  let text: string;
  try {
    text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(fromByteString(utf8));
  } catch {
    throw new Problem("bad-argument", "the string to convert is not valid UTF-8");
  }
  let result = "";
  for (const unit of width === 2 ? text.split("") : text) {
    const code = unit.codePointAt(0) as number;
    for (let i = 0; i < width; i++)
      result += String.fromCharCode((code >> (8 * (bigEndian ? width - 1 - i : i))) & 0xff);
  }
  return result;
}

/** For each operator: its format, and the lowest bit and the number of bits that it takes from the encoded value. */
const FLOAT_OPERATORS: Readonly<Record<string, readonly [FloatFormat | undefined, bigint, number]>> = {
  "__?float8?__": [FLOAT_FORMATS[1], 0n, 8],
  "__?float16?__": [FLOAT_FORMATS[2], 0n, 16],
  "__?bfloat16?__": [BFLOAT16, 0n, 16],
  "__?float32?__": [FLOAT_FORMATS[4], 0n, 32],
  "__?float64?__": [FLOAT_FORMATS[8], 0n, 64],
  "__?float80m?__": [FLOAT_FORMATS[10], 0n, 64],
  "__?float80e?__": [FLOAT_FORMATS[10], 64n, 16],
  "__?float128l?__": [FLOAT_FORMATS[16], 0n, 64],
  "__?float128h?__": [FLOAT_FORMATS[16], 64n, 64],
};

const RANGE_ERRORS = {
  overflow: ["float-overflow", "is too large for the format, and becomes infinity"],
  underflow: ["float-underflow", "is too small for the format, and becomes zero"],
  denormal: ["float-denormal", "is a denormal in this format"],
} as const;

const PACKED_DECIMAL = /^0p(\d+)$|^(\d+)p$/;
const PACKED_DIGITS = 18;
const DIGITS: Readonly<Record<number, RegExp>> = { 2: /^[01.]+$/, 8: /^[0-7.]+$/, 10: /^[\d.]+$/, 16: /^[\da-f.]+$/ };

/** Converts character and floating-point literals to integers, and warns where they do not fit. */
export class Literals {
  readonly mode: FloatMode = { rounding: "near", flushesDenormals: false };

  constructor(private readonly unit: Unit) {}

  /** Converts a string to a little-endian number. */
  character(text: ByteString): Int {
    if (text.length > 8) {
      this.unit.reporter.report(
        "long-character",
        this.unit.at,
        `a string of ${text.length} bytes is used as a number, which holds 8`,
      );
    }
    if (text.length === 2 && text[0] === "\\" && "nrt0".includes(text[1])) {
      this.unit.reporter.report("literal-backslash", this.unit.at, `in plain quotes \`${text}\` is two characters`, {
        help: "only a string in backquotes has escapes",
      });
    }
    let value = 0n;
    for (let i = Math.min(text.length, 8) - 1; i >= 0; i--) value = (value << 8n) | BigInt(text.charCodeAt(i));
    return toInt(value);
  }

  /** Evaluates an operator such as `__?float32?__(…)`. */
  floatOperator(operator: Token, argument: Expression): Int {
    const [format, shift, bits] = FLOAT_OPERATORS[wordOf(operator).name];
    const literal = asFloat(argument);
    if (literal === undefined) throw badArgument(operator, "a floating-point constant, such as `1.0`");
    return toInt(BigInt.asUintN(bits, this.float(literal, format as FloatFormat) >> shift));
  }

  float({ token, negative }: FloatLiteral, format: FloatFormat): bigint {
    const text = token.text.toLowerCase().replaceAll("_", "");
    const packed = PACKED_DECIMAL.exec(text);
    if (packed !== null) return this.packedDecimal(token, packed[1] ?? packed[2], format) | (BigInt(negative) << 79n);
    const { bits, rangeError, escapesNasm } = encodeFloat(magnitudeOf(token, text), negative, format, this.mode);
    if (rangeError !== undefined) {
      const [code, outcome] = RANGE_ERRORS[rangeError];
      this.unit.reporter.report(code, this.unit.at, `${token.text} ${outcome}`, {
        focus: [{ text: token.text }],
        peersAreSilent: escapesNasm,
      });
    }
    return bits;
  }

  private packedDecimal(token: Token, digits: string, format: FloatFormat): bigint {
    const focus = [{ text: token.text }];
    if (format.bytes !== 10)
      throw new Problem("wrong-data-width", "a packed decimal has 80 bits, and goes in `dt`", { focus });
    if (digits.replace(/^0+/, "").length > PACKED_DIGITS) {
      this.unit.reporter.report("data-overflow", this.unit.at, `a packed decimal holds only ${PACKED_DIGITS} digits`, {
        focus,
      });
    }
    return BigInt(`0x${digits.slice(-PACKED_DIGITS)}`);
  }
}

function magnitudeOf(token: Token, text: string): Magnitude {
  if (token.kind === Kind.Name) return text.includes("inf") ? "infinity" : text.includes("snan") ? "snan" : "qnan";
  const prefixed = text[0] === "0" && text.length > 2 ? radixOf(text[1]) : 0;
  const radix = text[0] === "$" ? 16 : prefixed || 10;
  const body = text.slice(text[0] === "$" ? 1 : prefixed ? 2 : 0);
  const parts = (radix === 10 ? /^(\d*\.?\d*)(?:e([+-]?\d+))?$/ : /^([^.p]*\.?[^.p]*)(?:p([+-]?\d+))?$/).exec(body);
  if (parts === null || !DIGITS[radix].test(parts[1])) throw badNumber(token);
  return readMagnitude(parts[1], radix, Number(parts[2] ?? 0));
}
