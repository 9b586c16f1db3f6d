import { Problem } from "../diagnostics/problem.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { isRelative, type Modifier, RelocationKind, SymbolType } from "../object/model.js";
import { add, fitsField, fitsSigned, type Int, storeInt, subtract } from "../primitives/integer.js";
import type { Position } from "../source/positions.js";
import { Operator } from "../unit/arithmetic.js";
import { reportOverflow } from "../unit/data.js";
import type { Image } from "../unit/fragment.js";
import { estimate, evaluate, type Linear } from "../unit/linear.js";
import type { Fixup, Section } from "../unit/section.js";
import { Sym, SymbolState } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { isInt, isLabel, Modified, Operation, type Value } from "../unit/value.js";
import { Subsections } from "./subsections.js";

interface Field {
  offset: number;
  width: number;
  kind: RelocationKind;
  bias: number;
  at: Position;
}

/** Up to this many bytes, a loop copies faster than making a view. */
const SHORT_COPY = 48;

/** The second pass over a section. It splices the fragments in, patches fields, and makes relocations for the rest. */
export class SectionImage implements Image {
  readonly bytes: Uint8Array;
  readonly reporter: Reporter;
  /** The index in `section.modes` of the mode in which the last relocation was made. */
  private mode = 0;
  /** The field being patched. */
  private readonly field: Field = { offset: 0, width: 0, kind: RelocationKind.Absolute, bias: 0, at: 0 };
  private readonly subsections: Subsections | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly section: Section,
  ) {
    this.reporter = unit.reporter;
    this.subsections = unit.hasSubsections ? new Subsections(unit) : undefined;
    this.bytes = section.fragments.length === 1 ? section.settled.view() : new Uint8Array(section.size);
  }

  build(): void {
    const { fragments, fixups, settledSize: end } = this.section;
    let nextFixup = 0;
    for (let i = 0; i < fragments.length; i++) {
      const fragment = fragments[i];
      try {
        fragment.emit(this);
      } catch (error) {
        this.reporter.caught(error, fragment.at);
      }
      if (fragments.length > 1)
        this.copySettled(fragment.settledOffset, fragments[i + 1]?.settledOffset ?? end, fragment.totalSize);
      for (; nextFixup < fixups.length && fixups[nextFixup].anchor === fragment; nextFixup++) {
        this.apply(fixups[nextFixup]);
      }
    }
    this.section.bytes = this.bytes;
  }

  private copySettled(from: number, to: number, shift: number): void {
    const source = this.section.settled.bytes;
    const { bytes } = this;
    if (to - from > SHORT_COPY) bytes.set(source.subarray(from, to), from + shift);
    else for (let i = from; i < to; i++) bytes[i + shift] = source[i];
  }

  private apply({ anchor, settledOffset, width, kind, bias, value, at }: Fixup): void {
    const presumesLabel =
      kind === RelocationKind.Relative && !isInt(value) && this.unit.conventions.numbersAreNeverRelative;
    if (presumesLabel && !isLabel(value) && estimate(value)?.isNumber) this.unit.needsAnotherRun = true;
    try {
      this.patch(settledOffset + anchor.totalSize, width, kind, bias, value, at);
    } catch (error) {
      this.reporter.caught(error, at);
    }
  }

  patch(
    offset: number,
    width: number,
    kind: RelocationKind,
    bias: number,
    value: Value,
    at: Position,
    relaxed = false,
  ): void {
    const { field } = this;
    field.offset = offset;
    field.width = width;
    field.kind = kind;
    field.bias = bias;
    field.at = at;
    if (isLabel(value)) {
      this.refer(value, value.offset, undefined, relaxed);
      return;
    }
    const bare = value instanceof Modified ? value.operand : value;
    if (bare instanceof Sym && bare.state === SymbolState.Extern) {
      this.refer(bare, 0, value instanceof Modified ? value.modifier : undefined, relaxed);
      return;
    }
    const result = evaluate(value);
    if (result === undefined) return;
    const { target, modifier } = result;
    if (target !== undefined) this.refer(target, result.offset, modifier, relaxed);
    else if (result.terms.length === 0 && this.takesNumber(modifier)) this.relocate(undefined, result.offset, modifier);
    else if (!result.isNumber) this.referFromHere(result);
    else if (isRelative(kind)) this.relocate(undefined, subtract(result.offset, bias), undefined);
    else if (!this.referAcrossSubsections(value, result.offset)) this.storeDifference(value, result.offset);
  }

  /**
   * Makes a relocation if the value is a distance that changes when the linker moves a subsection. Returns whether it
   * made one.
   */
  private referAcrossSubsections(value: Value, distance: Int): boolean {
    const { field, section, subsections } = this;
    const labels = subsections?.differenceAcross(value);
    if (labels === undefined) return false;
    const [target, base] = labels;
    if (base.section !== section || subsections?.separate(section, base.offset, field.offset)) {
      const message = `\`${target.name || "$"}\` and \`${base.name || "$"}\` are in subsections that the linker may move apart`;
      throw new Problem("no-relocation", message, { help: "subtract an address beside this field, such as `$`" });
    }
    field.kind = RelocationKind.Relative;
    field.bias = 0;
    this.relocate(target, add(distance, field.offset - target.offset), undefined);
    return true;
  }

  /** Whether the format has this special relocation for a plain number, in the field that is being patched. */
  private takesNumber(modifier: Modifier | undefined): boolean {
    if (modifier === undefined || isRelative(this.field.kind)) return false;
    return this.unit.format.numberModifiers?.includes(modifier) === true;
  }

  /** Stores a value whose labels cancel out, unless it names an indirect function, whose address the linker chooses. */
  private storeDifference(value: Value, number: Int): void {
    const { field } = this;
    const target = indirectFunctionIn(value);
    if (target?.section === undefined || !this.isLeftToLinker(target, undefined, false)) {
      this.storeNumber(number);
    } else if (target.section === this.section) {
      field.kind = RelocationKind.Relative;
      field.bias = 0;
      this.relocate(target, add(number, field.offset - offsetOf(target)), undefined);
    } else {
      const message = `\`${target.name}\` is an indirect function, so no relocation can compute this distance`;
      throw new Problem("no-relocation", message, { help: "subtract an address in this section, such as `.`" });
    }
  }

  /**
   * Fills the field with a symbol's address. `place` is the offset in the target's section, or from an extern target.
   */
  private refer(target: Sym, place: Int, modifier: Modifier | undefined, relaxed: boolean): void {
    const { offset, kind, bias } = this.field;
    if (!isRelative(kind)) {
      this.relocate(target, subtract(place, offsetOf(target)), modifier);
    } else if (target.section === this.section && !this.isLeftToLinker(target, modifier, relaxed)) {
      this.storeDistance(subtract(place, offset + bias));
    } else {
      this.relocate(target, subtract(place, offsetOf(target) + bias), modifier);
    }
  }

  private isLeftToLinker(target: Sym, modifier: Modifier | undefined, relaxed: boolean): boolean {
    if (this.subsections?.separate(this.section, offsetOf(target), this.field.offset)) return true;
    if (target.isPlainLocal && modifier === undefined) return false;
    return this.unit.conventions.leavesToLinker(target, modifier, relaxed);
  }

  /** Handles a value that subtracts an address in this section, such as `x - $`, as a PC-relative relocation. */
  private referFromHere({ offset, terms, modifier }: Linear): void {
    const { field } = this;
    const target = terms.find(({ coefficient }) => coefficient === 1)?.symbol;
    const fromHere = terms.some(({ coefficient, base }) => coefficient === -1 && base === this.section.key);
    if (terms.length !== (target === undefined ? 1 : 2) || !fromHere || isRelative(field.kind))
      throw inexpressible(terms);
    field.kind = RelocationKind.Relative;
    field.bias = 0;
    this.relocate(target, add(offset, field.offset - (target === undefined ? 0 : offsetOf(target))), modifier);
  }

  private relocate(named: Sym | undefined, addend: Int, modifier: Modifier | undefined): void {
    const target = named && (this.unit.conventions.referent?.(named, modifier) ?? named);
    const { offset, width, kind, bias, at } = this.field;
    const { modes, relocations } = this.section;
    while (this.mode + 1 < modes.length && modes[this.mode + 1].start.offset <= offset) this.mode++;
    relocations.push({ offset, width, kind, modifier, target, addend, bias, bits: modes[this.mode]?.bits, at });
  }

  private storeNumber(value: Int): void {
    const { offset, width, kind, at } = this.field;
    const signed = kind === RelocationKind.Signed;
    if (!(signed ? fitsSigned(value, width) : fitsField(value, width))) {
      this.unit.conventions.checkLateOverflow?.(value, width, signed);
      reportOverflow(this.reporter, at, value, width, signed);
    }
    storeInt(this.bytes, offset, value, width);
  }

  private storeDistance(distance: Int): void {
    const { offset, width } = this.field;
    // A 16-bit instruction pointer wraps around its segment.
    if (!(width === 2 ? fitsField(distance, width) : fitsSigned(distance, width))) throw outOfRange(distance, width);
    storeInt(this.bytes, offset, distance, width);
  }
}

/** Checks a section's fragments and makes its bytes and relocations. */
export function buildSection(unit: Unit, section: Section): void {
  for (const fragment of section.fragments) {
    try {
      fragment.check();
    } catch (error) {
      unit.reporter.caught(error, fragment.at);
    }
  }
  if (!section.isZeroFilled) new SectionImage(unit, section).build();
}

/** Returns an indirect function whose address the value adds, if there is one. */
function indirectFunctionIn(value: Value): Sym | undefined {
  if (value instanceof Sym) return value.type === SymbolType.IndirectFunction ? value : undefined;
  if (!(value instanceof Operation)) return undefined;
  if (value.operator === Operator.Add) return indirectFunctionIn(value.left) ?? indirectFunctionIn(value.right);
  const isDifference = value.operator === Operator.Subtract && indirectFunctionIn(value.right) === undefined;
  return isDifference ? indirectFunctionIn(value.left) : undefined;
}

function offsetOf(symbol: Sym): number {
  if (symbol.state === SymbolState.Label) return symbol.offset;
  return symbol.state === SymbolState.Equate ? Number(symbol.estimate?.offset) : 0;
}

function outOfRange(distance: Int, width: number): Problem {
  const reach = 2 ** (8 * width - 1);
  const message = `the target is ${distance} bytes away, and this form reaches from ${-reach} to ${reach - 1}`;
  return new Problem("jump-out-of-range", message, {
    focus: [{ operand: 0 }],
    help:
      width === 1 ? "drop `short`; `loop` and `jrcxz` have no longer form, so aim them at a nearby `jmp`" : undefined,
  });
}

function inexpressible(terms: Linear["terms"]): Problem {
  if (terms.length === 0) return new Problem("no-relocation", "a plain number cannot take a special relocation");
  const parts = terms.map(
    ({ coefficient, symbol }) =>
      `${coefficient === 1 ? "" : coefficient === -1 ? "-" : `${coefficient}*`}${symbol.name || "$"}`,
  );
  return new Problem("no-relocation", `no relocation can compute \`${parts.join(" + ").replaceAll("+ -", "- ")}\``, {
    help: "the linker can supply an address plus a constant, or that less an address in this section",
  });
}
