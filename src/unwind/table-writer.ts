import { RelocationKind, SectionFlag } from "../object/model.js";
import type { ByteBuffer } from "../primitives/bytes.js";
import { storeInt } from "../primitives/integer.js";
import { Operator } from "../unit/arithmetic.js";
import { appendLeb128 } from "../unit/leb128.js";
import type { Section } from "../unit/section.js";
import type { Unit } from "../unit/unit.js";
import { addendOf, isInt, Modified, operate, symbolOf, type Value } from "../unit/value.js";
import { Cfa, Encoding, type Pointer, type Procedure } from "./procedure.js";

const CODE_POINTER = Encoding.PcRelative | Encoding.Signed4;

/** How many earlier CIEs are searched for one that a procedure can share. */
const MAX_CANDIDATES = 100;

interface Cie {
  readonly offset: number;
  /** The procedure whose first rules the CIE holds. */
  readonly owner: Procedure;
}

function startsLike(procedure: Procedure, { rules, shared }: Procedure): boolean {
  if (shared > procedure.shared) return false;
  for (let i = 0; i < shared; i++) if (rules.bytes[i] !== procedure.rules.bytes[i]) return false;
  return true;
}

/** Writes `.eh_frame` or `.debug_frame`: an FDE for each procedure, and a CIE for each different start. */
export class TableWriter {
  readonly section: Section;
  private readonly out: ByteBuffer;
  private readonly addressSize: number;
  private readonly unwindsThroughGot: boolean;
  /** The CIEs written so far, by a key that covers all of their contents but the rules. */
  private readonly cies = new Map<string, Cie[]>();
  private readonly personalities = new Map<Value, number>();

  constructor(
    unit: Unit,
    private readonly isEh: boolean,
  ) {
    const name = isEh ? ".eh_frame" : ".debug_frame";
    this.section = unit.sections.find((section) => section.name === name) ?? unit.addSection(name);
    this.out = this.section.settled;
    this.addressSize = unit.format.pointerSize;
    this.unwindsThroughGot = unit.format.unwindsThroughGot ?? false;
    this.section.flags = isEh ? this.section.flags | SectionFlag.Loaded : 0;
    this.section.align = Math.max(this.section.align, this.addressSize);
  }

  private get offset(): number {
    return this.section.settledSize + this.section.last.totalSize;
  }

  write(procedures: readonly Procedure[]): void {
    const alignment = this.isEh ? 4 : this.addressSize;
    for (const procedure of procedures) {
      const key = this.keyOf(procedure);
      const similar = this.cies.get(key) ?? [];
      let cie = similar.findLast(({ owner }) => startsLike(procedure, owner));
      if (cie === undefined) {
        cie = { offset: this.offset, owner: procedure };
        this.cies.set(key, [...similar.slice(-MAX_CANDIDATES), cie]);
        this.close(this.writeCie(procedure), alignment);
      }
      this.close(this.writeFde(procedure, cie), procedure === procedures.at(-1) ? this.addressSize : alignment);
    }
  }

  private keyOf({ personality, lsda, returnColumn, isSignalFrame }: Procedure): string {
    let key = `${returnColumn} ${isSignalFrame} `;
    if (this.isEh && lsda !== undefined) key += `L${lsda.encoding} `;
    if (this.isEh && personality !== undefined) {
      const symbol = symbolOf(personality.value);
      const identity = symbol ?? personality.value;
      if (!this.personalities.has(identity)) this.personalities.set(identity, this.personalities.size);
      key += `P${personality.encoding} ${this.personalities.get(identity)} ${symbol && addendOf(personality.value)} `;
    }
    return key;
  }

  /** Leaves room for an entry's length, and gives where that is. */
  private open(): number {
    this.out.int(0, 4);
    return this.out.length - 4;
  }

  /** Pads the entry with zeros, which are no-ops, and fills in its length. */
  private close(start: number, alignment: number): void {
    const { out } = this;
    while (this.offset % alignment !== 0) out.byte(0);
    storeInt(out.bytes, start, out.length - start - 4, 4);
  }

  private writeCie({
    personality,
    lsda,
    returnColumn,
    isSignalFrame,
    dataAlignment,
    rules,
    shared,
  }: Procedure): number {
    const { out, isEh } = this;
    const start = this.open();
    out.int(isEh ? 0 : -1, 4);
    // Version 1 has only a byte for the return address's column.
    out.byte(returnColumn > 0xff ? 3 : 1);
    if (isEh) out.text(`z${personality ? "P" : ""}${lsda ? "L" : ""}R`);
    out.text(isSignalFrame ? "S\0" : "\0");
    out.byte(1);
    appendLeb128(out, dataAlignment, true);
    if (returnColumn > 0xff) appendLeb128(out, returnColumn, false);
    else out.byte(returnColumn);
    if (isEh) {
      out.byte((personality ? 1 + this.sizeOf(personality) : 0) + (lsda ? 1 : 0) + 1);
      if (personality !== undefined) {
        out.byte(personality.encoding);
        this.writePointer(personality);
      }
      if (lsda !== undefined) out.byte(lsda.encoding);
      out.byte(CODE_POINTER);
    }
    this.copy(rules, 0, shared);
    return start;
  }

  private writeFde(procedure: Procedure, cie: Cie): number {
    const { out, isEh } = this;
    const { start: code, end, lsda, rules, at } = procedure;
    const start = this.open();
    if (isEh) out.int(this.offset - cie.offset, 4);
    else this.writePointer({ encoding: 3, value: operate(Operator.Add, this.section.start, cie.offset), at });
    this.writePointer({ encoding: isEh ? CODE_POINTER : 0, value: code, at });
    out.int(end.offset - code.offset, isEh ? 4 : this.addressSize);
    if (isEh) out.byte(lsda === undefined ? 0 : this.sizeOf(lsda));
    if (isEh && lsda !== undefined) this.writePointer(lsda);

    let copied = cie.owner.shared;
    let location = code.offset;
    for (let i = 0; i < procedure.advances.length; i++) {
      const { anchor, settledOffset, from } = procedure.advances[i];
      this.copy(rules, copied, from);
      this.advance(settledOffset + anchor.totalSize - location);
      copied = from;
      location = settledOffset + anchor.totalSize;
    }
    this.copy(rules, copied, rules.length);
    return start;
  }

  private copy(rules: ByteBuffer, from: number, to: number): void {
    const { out } = this;
    out.ensure(to - from);
    for (let i = from; i < to; i++) out.bytes[out.length++] = rules.bytes[i];
  }

  private advance(distance: number): void {
    const { out } = this;
    if (distance >= 64) {
      const width = distance < 0x100 ? 1 : distance < 0x10000 ? 2 : 4;
      out.byte(width === 1 ? Cfa.AdvanceLoc1 : width === 2 ? Cfa.AdvanceLoc2 : Cfa.AdvanceLoc4);
      out.int(distance, width);
    } else if (distance > 0) {
      out.byte(Cfa.AdvanceLoc + distance);
    }
  }

  private sizeOf({ encoding }: Pointer): number {
    const format = encoding & Encoding.Format;
    return format === 0 ? this.addressSize : 1 << (format - 1);
  }

  private writePointer(pointer: Pointer): void {
    const { encoding, at } = pointer;
    const isInGot = this.unwindsThroughGot && (encoding & Encoding.Indirect) !== 0 && !isInt(pointer.value);
    const value = isInGot ? new Modified("gotpcrel", pointer.value) : pointer.value;
    const width = this.sizeOf(pointer);
    const kind = encoding & Encoding.PcRelative ? RelocationKind.Relative : RelocationKind.Absolute;
    const isFinal = isInt(value) && kind === RelocationKind.Absolute;
    if (!isFinal) this.section.addFixup(this.section.settledSize, width, kind, 0, value, at);
    this.out.int(isFinal ? value : 0, width);
  }
}
