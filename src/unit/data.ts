import { type Details, Problem } from "../diagnostics/problem.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { RelocationKind } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import { fitsField, type Int } from "../primitives/integer.js";
import type { Limits } from "../settings/settings.js";
import type { Position } from "../source/positions.js";
import { Operator } from "./arithmetic.js";
import { Branch } from "./branch.js";
import type { EmittedInstruction } from "./emitted-instruction.js";
import { Alignment, checkCount, type Filler, paddingFor, Repetition, tile } from "./padding.js";
import type { Span } from "./span.js";
import type { Unit } from "./unit.js";
import { isInt, operate, type Symbolic, type Value } from "./value.js";

export function reportOverflow(
  reporter: Reporter,
  at: Position,
  value: Int,
  width: number,
  signed: boolean,
  details?: Details,
): void {
  const half = 2 ** (8 * width - 1);
  const range = `${-half} to ${(signed ? half : 2 * half) - 1}`;
  reporter.report("data-overflow", at, `${value} does not fit in ${8 * width} bits, which hold ${range}`, details);
}

export function outputTooLarge(size: number, limits: Limits): Problem {
  return new Problem("output-limit", `the output would have ${size} bytes, and the limit is ${limits.output}`, {
    help: "`--limit-output` raises the limit; space in `.bss` does not count",
  });
}

/** Adds data, empty space and repeats to a unit's current section. */
export class DataEmitter {
  /** How many bytes and lines repeats and other expansions have produced. The limits are checked against these. */
  private generatedBytes = 0;
  private generatedLines = 0;
  private isCapturing = false;
  /** The instruction that the latest `capture` took back, if an observer wants instructions. */
  private captured: EmittedInstruction | undefined = undefined;

  constructor(private readonly unit: Unit) {}

  integer(value: Value, width: number): void {
    const { section, at } = this.unit;
    if (isInt(value)) {
      if (!fitsField(value, width)) reportOverflow(this.unit.reporter, at, value, width, false);
      section.settled.int(value, width);
    } else {
      section.addFixup(section.settledSize, width, RelocationKind.Absolute, 0, value, at);
      section.settled.int(0, width);
    }
  }

  text(text: ByteString): void {
    this.unit.section.settled.text(text);
  }

  bytes(bytes: Uint8Array): void {
    this.countGeneratedBytes(bytes.length);
    this.unit.section.settled.append(bytes);
  }

  /** Reserves `count` items of `width` bytes. In a section that has contents, they are stored as zeros. */
  reserve(count: Value, width: number): void {
    this.fill(count, width, undefined);
  }

  /** Pads to a multiple of `boundary` from the section's start, unless that takes more than `limit` bytes. */
  align(boundary: number, filler: Filler | undefined, limit: number = boundary): void {
    const span = this.unit.observer.padding && this.unit.openSpan();
    this.pad(boundary, filler, limit);
    if (span !== undefined) this.unit.observer.padding?.(span.close());
  }

  private pad(boundary: number, filler: Filler | undefined, limit: number): void {
    const { section, at } = this.unit;
    if (section.fragments.length > 1) {
      this.unit.addFragment(new Alignment(section, at, boundary, filler, limit));
      return;
    }
    const count = paddingFor(section.settledSize, boundary, limit);
    this.reserve(count, 1);
    if (!section.isZeroFilled) filler?.(section.settled.bytes, section.settledSize - count, count);
  }

  /** Emits the output of `emit`, `count` times. */
  repeat(count: Value, emit: () => void): void {
    if (count === 0) return;
    const plain = count === 1 ? undefined : this.capture(emit);
    if (plain !== undefined) {
      const span = this.captured && this.unit.openSpan();
      this.fill(count, plain.size, plain.pattern);
      if (span !== undefined) this.tell((this.captured as EmittedInstruction).repeatedOver(span.close(), plain.size));
      return;
    }
    if (!isInt(count) && this.repeatJump(count, emit)) return;
    const times = checkCount(this.unit.assume(count, "a count"), 0);
    this.generatedLines += times;
    for (let i = 0; i < times; i++) {
      this.unit.checkItemLimit(this.generatedLines);
      emit();
    }
  }

  /**
   * Handles a single jump that is repeated 0 or 1 times, without a second run over the source. Returns whether it did.
   */
  private repeatJump(count: Symbolic, emit: () => void): boolean {
    const { unit } = this;
    const { section } = unit;
    const { settledSize, last } = section;
    const now = unit.numberNow(count, "a count");
    let isOneJump = false;
    this.capture(() => {
      emit();
      isOneJump =
        section.settledSize === settledSize && section.last instanceof Branch && section.last.previous === last;
    });
    if (!isOneJump || (now !== 0 && now !== 1)) return false;
    emit();
    (section.last as Branch).count = count;
    section.last.update();
    unit.assume(operate(Operator.ShiftRight, count, 1), "a count");
    return true;
  }

  /**
   * Runs `emit` and then undoes its output. Returns the size and bytes of that output, or undefined if they depend on
   * addresses. `pattern` is undefined if the output was only reserved space.
   */
  capture(emit: () => void): { size: number; pattern: Uint8Array | undefined } | undefined {
    const { section, steps } = this.unit;
    const { settled, fixups, fragments, reserved, last, settledSize } = section;
    const start = settled.length;
    const [fixupCount, stepCount] = [fixups.length, steps.length];
    const { isCapturing } = this;
    this.isCapturing = true;
    this.captured = undefined;
    try {
      emit();
      if (fixups.length > fixupCount || section.last !== last) return undefined;
      const pattern = settled.length > start ? settled.bytes.slice(start, settled.length) : undefined;
      return { size: section.settledSize - settledSize, pattern };
    } finally {
      this.isCapturing = isCapturing;
      settled.length = start;
      fixups.length = fixupCount;
      steps.length = stepCount;
      fragments.length = last.index + 1;
      section.last = last;
      section.reserved = reserved;
    }
  }

  /** Tells the observer of an instruction, unless `capture` is about to take it back. */
  tell(instruction: EmittedInstruction): void {
    if (this.isCapturing) this.captured = instruction;
    else this.unit.observer.instruction?.(instruction);
  }

  /** Is called before a data statement, and opens its span. Returns undefined if no observer wants data. */
  beginItems(): Span | undefined {
    return this.unit.observer.data === undefined || this.isCapturing ? undefined : this.unit.openSpan();
  }

  endItems(span: Span | undefined, itemSize: number, isFloat = false): void {
    if (span === undefined) return;
    span.holdsFloats = isFloat;
    this.unit.observer.data?.(span.close(), itemSize);
  }

  private fill(count: Value, width: number, pattern: Uint8Array | undefined): void {
    const { section, at } = this.unit;
    const isEmptySpace = section.isZeroFilled;
    if (isEmptySpace && pattern !== undefined) this.reportLostContents(pattern.some(Boolean));
    if (!isInt(count)) {
      this.unit.addFragment(new Repetition(section, at, count, width, pattern));
      return;
    }
    const size = checkCount(count, width) * width;
    if (isEmptySpace) {
      checkCount(section.settledSize + size, 1);
      section.reserved += size;
      return;
    }
    this.countGeneratedBytes(size);
    const { settled } = section;
    settled.fill(0, size);
    if (pattern !== undefined) tile(settled.bytes, settled.length - size, size, pattern);
  }

  private countGeneratedBytes(size: number): void {
    const { limits } = this.unit.settings;
    if (this.generatedBytes + size > limits.output) throw outputTooLarge(this.generatedBytes + size, limits);
    this.generatedBytes += size;
  }

  /** Replaces the bytes that a line put into a section without contents, such as `.bss`, by reserved space. */
  discardContents(isCode: boolean = false): void {
    const { section } = this.unit;
    const { settled, fixups } = section;
    const matters = fixups.length > 0 || settled.view().some(Boolean);
    section.reserved += settled.length;
    settled.length = fixups.length = 0;
    this.reportLostContents(matters, isCode);
  }

  reportLostContents(matters: boolean, isCode: boolean = false): void {
    const { section, reporter, at, conventions } = this.unit;
    const help = `reserve space with \`${conventions.object.wording.reserveDirective}\`, or move this to \`.data\``;
    if (section.base !== undefined) {
      reporter.report("contents-in-absolute", at, "a `struc` or `absolute` block can only reserve space", {
        help: "write `resb`, `resw`, `resd` or `resq`, or end the block first",
      });
    } else if (matters) {
      reporter.report("contents-in-bss", at, `\`${section.name}\` has no contents, so these bytes are lost`, {
        help,
        peersAreSilent: isCode && conventions.dropsCodeInSilence,
      });
    } else if (conventions.warnsOfReservedZeros) {
      reporter.report("zeros-in-bss", at, `\`${section.name}\` has no contents, so this only reserves space`, { help });
    }
  }
}
