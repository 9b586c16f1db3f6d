import { Problem } from "../../diagnostics/problem.js";
import { SectionFlag } from "../../object/model.js";
import { littleEndian } from "../../primitives/bytes.js";
import { storeInt } from "../../primitives/integer.js";
import { isPowerOfTwo, Operator } from "../../unit/arithmetic.js";
import { checkCount, type Filler, paddingFor } from "../../unit/padding.js";
import type { Unit } from "../../unit/unit.js";
import { isInt, operate, symbolOf, type Value } from "../../unit/value.js";
import type { Arguments } from "../arguments.js";
import type { AssemblyState } from "../assembly-state.js";
import { difference } from "../evaluator.js";
import type { Action, Directives } from "../handler.js";
import { nopFiller } from "../nops.js";
import { asItems } from "./data.js";

const NOP = 0x90;
const MAX_ALIGNMENT_LOG = 30;

/** Repeats a pattern so that it ends with the padding. */
function patternFiller(value: number, width: number): Filler {
  return (out: Uint8Array, at: number, count: number): void => {
    for (let offset = count % width; offset < count; offset += width) storeInt(out, at + offset, value, width);
  };
}

/** Makes an alignment directive, which takes a boundary, a fill value of `width` bytes, and the most bytes to add. */
const alignment =
  (isPower: boolean, width: number): Action =>
  ({ unit }: AssemblyState, args: Arguments): void => {
    args.expect(1, 3);
    const boundary = isPower
      ? 1 << args.number(0, 0, MAX_ALIGNMENT_LOG)
      : args.number(0, 0, 1 << MAX_ALIGNMENT_LOG) || 1;
    if (!isPowerOfTwo(boundary)) {
      throw args.wrong(0, "a power of two", "on x86 it counts bytes; `.p2align` takes the exponent");
    }
    const { section, code } = unit;
    if (section.base !== undefined) {
      unit.data.reserve(paddingFor(Number(section.base) + section.settledSize, boundary, boundary), 1);
      return;
    }
    const isCode = (section.flags & SectionFlag.Executable) !== 0;
    const range = 2 ** (8 * width);
    const fill = args.number(1, -range, range - 1, isCode && width === 1 ? NOP : 0);
    const usesNops = isCode && (!args.has(1) || (fill === NOP && width === 1));
    const filler = usesNops
      ? nopFiller(code.encoder.bits, unit.format)
      : fill === 0
        ? undefined
        : patternFiller(fill, width);
    section.align = Math.max(section.align, boundary);
    if (boundary > 1) unit.data.align(boundary, filler, args.number(2, 0, 2 ** 31, 0) || boundary);
  };

/** Emits `count` copies of a value of `width` bytes. */
function fill({ data }: Unit, count: Value, value: Value, width: number): void {
  if (value === 0) data.reserve(count, width);
  else data.repeat(count, () => data.integer(value, width));
}

function skip({ unit, evaluator }: AssemblyState, args: Arguments): void {
  args.expect(1, 2);
  fill(unit, evaluator.settled(args.value(0)), args.has(1) ? args.constant(1) : 0, 1);
}

/** Makes a directive that takes a count and a value of `width` bytes. The value is 0 if it is left out. */
const block = (width: number): Action =>
  asItems(width, ({ unit, evaluator }: AssemblyState, args: Arguments): void => {
    args.expect(1, 2);
    const count = evaluator.settled(args.value(0));
    const value = args.has(1) ? evaluator.settled(args.value(1)) : 0;
    if (width <= 8 || value === 0) fill(unit, count, value, width);
    else unit.data.repeat(count, () => unit.data.bytes(littleEndian(BigInt(args.constant(1)), width)));
  });

function fillDirective({ unit, evaluator }: AssemblyState, args: Arguments): void {
  args.expect(1, 3);
  const width = args.count === 1 ? 1 : args.number(1, 1, 8);
  const value = args.has(2) ? args.constant(2) : 0;
  if (width > 4 && (value < 0 || value >= 2 ** 32)) {
    throw args.wrong(
      2,
      "a value from 0 to 0xffffffff",
      "GNU as stores only its low four bytes; use `.rept` with `.quad`",
    );
  }
  const count = evaluator.settled(args.value(0));
  const span = unit.data.beginItems();
  if (width <= 4 || value === 0) fill(unit, count, value, width);
  else unit.data.repeat(count, () => unit.section.settled.int(value, width));
  unit.data.endItems(span, width);
}

/** Pads up to a place, for `.org` and for an assignment to `.`. A plain number counts from the section's start. */
export function moveTo({ unit, evaluator }: AssemblyState, target: Value, byte: number): void {
  const settled = evaluator.settled(target);
  const isOffset = isInt(settled) && unit.section.base === undefined;
  const place = isOffset ? operate(Operator.Add, unit.sectionStart(), settled) : settled;
  const section = symbolOf(place)?.section;
  if (section !== undefined && section !== unit.section)
    throw new Problem("gnu-bad-argument", "this place is in another section");
  fill(unit, difference(place, unit.here()), byte, 1);
}

function nops({ unit }: AssemblyState, count: number, longest: number): void {
  const { section, code } = unit;
  unit.data.reserve(checkCount(count, 1), 1);
  if (section.isZeroFilled) return;
  nopFiller(code.encoder.bits, unit.format, longest)(section.settled.bytes, section.settled.length - count, count);
}

export const spaceDirectives = (): Directives => ({
  ".align .balign": alignment(false, 1),
  ".balignw": alignment(false, 2),
  ".balignl": alignment(false, 4),
  ".p2align": alignment(true, 1),
  ".p2alignw": alignment(true, 2),
  ".p2alignl": alignment(true, 4),
  ".zero .skip .space": asItems(1, skip),
  ".ds.b .dcb.b": block(1),
  ".ds .ds.w .dcb .dcb.w": block(2),
  ".ds.l .ds.s .dcb.l": block(4),
  ".ds.d": block(8),
  ".ds.x .ds.p": block(10),
  ".fill": fillDirective,
  ".org": (state, args) => {
    args.expect(1, 2);
    moveTo(state, args.value(0), args.number(1, -128, 255, 0));
  },
  ".nops": (state, args) => {
    args.expect(1, 2);
    nops(state, args.number(0, 0, 2 ** 31), args.number(1, 0, 11, 0));
  },
  ".nop": ({ unit }, args) => {
    args.expect(0, 1);
    fill(unit, args.number(0, 0, 2 ** 31, 1) || 1, NOP, 1);
    if (unit.section.isZeroFilled && unit.section.settled.length > 0) unit.data.discardContents(true);
  },
});
