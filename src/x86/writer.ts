import { type Int, storeInt } from "../primitives/integer.js";
import { type Field, FieldKind } from "./fields.js";
import { type Operand, ValueKind } from "./instruction.js";

/** An instruction has at most a displacement and an immediate, or two immediates. */
const MAX_FIELDS = 2;

/** Puts one instruction's bytes into the caller's buffer, and notes the fields that it leaves open. */
export class Writer {
  out: Uint8Array = new Uint8Array(0);
  start = 0;
  at = 0;
  fieldCount = 0;
  readonly fields: Field[] = [];

  constructor() {
    for (let i = 0; i < MAX_FIELDS; i++)
      this.fields.push({ operand: 0, offset: 0, width: 0, kind: FieldKind.Absolute });
  }

  begin(out: Uint8Array, at: number): void {
    this.out = out;
    this.start = this.at = at;
    this.fieldCount = 0;
  }

  byte(value: number): void {
    this.out[this.at++] = value;
  }

  int(value: Int, width: number): void {
    if (width === 1 && typeof value === "number") this.out[this.at] = value;
    else storeInt(this.out, this.at, value, width);
    this.at += width;
  }

  field(position: number, width: number, kind: FieldKind): void {
    const field = this.fields[this.fieldCount++];
    field.operand = position;
    field.offset = this.at - this.start;
    field.width = width;
    field.kind = kind;
    for (let i = 0; i < width; i++) this.byte(0);
  }

  /** Writes an operand's value if it is known, and otherwise leaves a field for it. */
  value(operand: Operand, position: number, width: number, kind: FieldKind): void {
    if (operand.valueKind === ValueKind.Constant) this.int(operand.value, width);
    else this.field(position, width, kind);
  }
}
