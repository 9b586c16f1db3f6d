import { Problem } from "../diagnostics/problem.js";
import { ByteBuffer } from "../primitives/bytes.js";
import type { Position } from "../source/positions.js";
import type { Fragment } from "../unit/fragment.js";
import { appendLeb128 } from "../unit/leb128.js";
import type { Section } from "../unit/section.js";
import type { Sym } from "../unit/symbol.js";
import type { Value } from "../unit/value.js";

/** DWARF's call frame instructions. */
export const enum Cfa {
  AdvanceLoc1 = 0x02,
  AdvanceLoc2 = 0x03,
  AdvanceLoc4 = 0x04,
  OffsetExtended = 0x05,
  RestoreExtended = 0x06,
  Undefined = 0x07,
  SameValue = 0x08,
  Register = 0x09,
  RememberState = 0x0a,
  RestoreState = 0x0b,
  DefCfa = 0x0c,
  DefCfaRegister = 0x0d,
  DefCfaOffset = 0x0e,
  DefCfaExpression = 0x0f,
  Expression = 0x10,
  OffsetExtendedSigned = 0x11,
  DefCfaSigned = 0x12,
  DefCfaOffsetSigned = 0x13,
  ValOffset = 0x14,
  ValOffsetSigned = 0x15,
  /** These three hold their first operand in the low six bits. */
  AdvanceLoc = 0x40,
  Offset = 0x80,
  Restore = 0xc0,
}

/** Parts of a pointer's encoding in `.eh_frame`. */
export const enum Encoding {
  Format = 0x07,
  Signed4 = 0x0b,
  Application = 0x70,
  PcRelative = 0x10,
  Indirect = 0x80,
  Omitted = 0xff,
}

export interface Pointer {
  readonly encoding: number;
  readonly value: Value;
  readonly at: Position;
}

/** A place in the code at which new rules take effect. Those rules start at byte `from` of the procedure's rules. */
export interface Advance {
  readonly anchor: Fragment;
  readonly settledOffset: number;
  readonly from: number;
}

/** One `.cfi_startproc` block. A rule holds from the place that its section has reached. */
export class Procedure {
  readonly rules = new ByteBuffer();
  readonly advances: Advance[] = [];
  /** The length of the first rules, which hold on entry and can be shared with other procedures. */
  shared = 0;
  end: Sym;
  personality: Pointer | undefined = undefined;
  lsda: Pointer | undefined = undefined;
  isSignalFrame = false;
  /** The frame address's present offset from its register. */
  cfaOffset = 0;
  /** For a procedure that is made after layout, the offset in its section from which the next rules hold. */
  finalOffset: number | undefined = undefined;
  private readonly remembered: number[] = [];
  private isSharing = true;

  constructor(
    readonly start: Sym,
    readonly at: Position,
    /** Offsets are stored as multiples of this. */
    readonly dataAlignment: number,
    public returnColumn: number,
  ) {
    this.end = start;
  }

  close(end: Sym): void {
    this.end = end;
    this.stopSharing();
  }

  stopSharing(): void {
    if (this.isSharing) this.shared = this.rules.length;
    this.isSharing = false;
  }

  /** Starts a rule, with its first byte. */
  rule(opcode: number, shareable = true): void {
    const { advances, start } = this;
    const section = start.section as Section;
    const anchor = this.finalOffset === undefined ? section.last : section.fragments[0];
    const settledSize = this.finalOffset ?? section.settledSize;
    const latest = advances.length === 0 ? start : advances[advances.length - 1];
    const hasMoved = latest.settledOffset !== settledSize || latest.anchor !== anchor;
    if (hasMoved) advances.push({ anchor, settledOffset: settledSize, from: this.rules.length });
    if (hasMoved || !shareable) this.stopSharing();
    this.rules.byte(opcode);
  }

  operand(value: number, signed = false): void {
    appendLeb128(this.rules, value, signed);
  }

  private factored(offset: number): number {
    if (offset % this.dataAlignment === 0) return offset / this.dataAlignment || 0;
    throw new Problem("cfi-bad-argument", `the offset ${offset} is not a multiple of ${-this.dataAlignment}`);
  }

  /** Defines the frame address as a register plus an offset. If `register` is undefined, only the offset changes. */
  defineCfa(register: number | undefined, offset: number): void {
    const signed = offset < 0;
    const stored = signed ? this.factored(offset) : offset;
    if (register === undefined) {
      this.rule(signed ? Cfa.DefCfaOffsetSigned : Cfa.DefCfaOffset);
    } else {
      this.rule(signed ? Cfa.DefCfaSigned : Cfa.DefCfa);
      this.operand(register);
    }
    this.operand(stored, signed);
    this.cfaOffset = offset;
  }

  /** The register is saved at the frame address plus `offset`; with `isValue`, that sum is its value. */
  saveAt(register: number, offset: number, isValue = false): void {
    const stored = this.factored(offset);
    const signed = stored < 0;
    if (!isValue && !signed && register < 64) {
      this.rule(Cfa.Offset + register);
    } else {
      if (isValue) this.rule(signed ? Cfa.ValOffsetSigned : Cfa.ValOffset);
      else this.rule(signed ? Cfa.OffsetExtendedSigned : Cfa.OffsetExtended);
      this.operand(register);
    }
    this.operand(stored, signed);
  }

  remember(): void {
    this.rule(Cfa.RememberState, false);
    this.remembered.push(this.cfaOffset);
  }

  recall(): void {
    const offset = this.remembered.pop();
    if (offset === undefined) throw new Problem("cfi-misplaced", "this line has no `.cfi_remember_state` before it");
    this.rule(Cfa.RestoreState);
    this.cfaOffset = offset;
  }
}
