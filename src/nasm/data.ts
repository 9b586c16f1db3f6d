import { type DataItem, DataList, type Expression, type Line, Statement } from "../../grammar/nasm/ast.js";
import { Kind, Token } from "../../grammar/nasm/token.js";
import { Problem } from "../diagnostics/problem.js";
import { littleEndian } from "../primitives/bytes.js";
import { roundUp } from "../primitives/integer.js";
import { FLOAT_FORMATS } from "../unit/float.js";
import type { Unit } from "../unit/unit.js";
import type { Value } from "../unit/value.js";
import type { Evaluator } from "./evaluator.js";
import { asFloat, asString, type FloatLiteral } from "./literals.js";
import type { TruncationChecks } from "./mistakes/truncation.js";

/** Lowers the lines that declare or reserve data, such as `db` and `resb`. */
export class DataLines {
  constructor(
    private readonly unit: Unit,
    private readonly evaluator: Evaluator,
    private readonly truncation?: TruncationChecks,
  ) {}

  emit(items: readonly DataItem[], width: number): void {
    if (items.length === 0) this.unit.reporter.report("empty-data", this.unit.at, "this declares no data");
    // In every item `$` means the line's start, so it is fixed before any item is emitted.
    if (items.length > 1 || items[0] instanceof DataList) this.evaluator.here();
    this.list(items, width);
  }

  reserve(count: Value, width: number): void {
    const { section, reporter, at } = this.unit;
    if (!section.isZeroFilled && count !== 0) {
      reporter.report("space-in-contents", at, `space reserved in \`${section.name}\` is stored as zeros`, {
        help: "move it to `section .bss`, or write `times N db 0` if zeros are meant",
      });
    }
    this.unit.data.reserve(count, width);
  }

  /** Evaluates the count of `times` or `dup`. It may depend on layout, but not on a symbol that is defined later. */
  count(expression: Expression): Value {
    const count = this.evaluator.value(expression);
    this.unit.numberNow(count, "a count");
    return count;
  }

  private list(items: readonly DataItem[], width: number): void {
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (item instanceof Token && typeof item.value === "number" && width <= 8)
        this.unit.data.integer(item.value, width);
      else if (!(item instanceof DataList)) this.single(item, width);
      else if (item.count === undefined) this.list(item.items, item.width || width);
      else this.unit.data.repeat(this.count(item.count), () => this.list(item.items, width));
    }
  }

  private single(item: Expression, width: number): void {
    const { data } = this.unit;
    if (item instanceof Token && item.kind === Kind.Question) {
      this.reserve(1, width);
      return;
    }
    const text = asString(item);
    if (text !== undefined) {
      if (item instanceof Token && /^["'].*[^\\]\\n.$/s.test(item.text)) this.reportBackslash(item);
      data.text(text.padEnd(roundUp(text.length, width), "\0"));
      return;
    }
    const float = asFloat(item);
    if (float !== undefined) this.float(float, width);
    else if (width <= 8) this.integer(item, width);
    else
      throw wrongWidth(
        `an integer has at most 64 bits, and this field has ${8 * width}`,
        "write it as `dq` items, low part first",
      );
  }

  private integer(item: Expression, width: number): void {
    const value = this.evaluator.value(item);
    this.truncation?.checkData(item, value, width);
    this.unit.data.integer(value, width);
  }

  private reportBackslash({ text }: Token): void {
    this.unit.reporter.report(
      "literal-backslash",
      this.unit.at,
      "in these quotes `\\n` is a backslash and an `n`, not a newline",
      {
        focus: [{ text }],
        help: "write `, 10` after the string, or put it in backquotes",
      },
    );
  }

  private float(literal: FloatLiteral, width: number): void {
    const format = FLOAT_FORMATS[width];
    if (format === undefined)
      throw wrongWidth(
        `there is no ${8 * width}-bit floating-point format`,
        "for a vector, write `times 8 dd 1.0` or the like",
      );
    this.unit.data.bytes(littleEndian(this.evaluator.literals.float(literal, format), width));
  }
}

export const startsWithFloat = ({ statement, items }: Line): boolean =>
  statement === Statement.Data &&
  items.length > 0 &&
  !(items[0] instanceof DataList) &&
  asFloat(items[0]) !== undefined;

const wrongWidth = (message: string, help: string): Problem => new Problem("wrong-data-width", message, { help });
