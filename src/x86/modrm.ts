import type { Problem } from "../diagnostics/problem.js";
import { fitsField, fitsSigned } from "../primitives/integer.js";
import { Address, wantsRelative } from "./address.js";
import { FieldKind } from "./fields.js";
import { type Form, FormFlag, MemoryKind } from "./form.js";
import { type Operand, OperandFlag, ValueKind } from "./instruction.js";
import { low32 } from "./match-operand.js";
import {
  displacementOverflow,
  displacementSizeIgnored,
  relOfConstant,
  relWithRegister,
} from "./messages/encoding-warnings.js";
import type { Writer } from "./writer.js";

const enum Mod {
  NoDisplacement = 0x00,
  Byte = 0x40,
  Full = 0x80,
}

/** In ModRM.r/m this number means that a SIB byte follows. In SIB.index it means that there is no index. */
const SIB = 4;
/** With mod 00, this number in ModRM.r/m or SIB.base means a disp32 and no base. */
const NO_BASE = 5;
const NO_BASE_16 = 6;

/** Writes the ModRM byte, the SIB byte and the displacement of a memory operand. */
export class AddressWriter extends Address {
  constructor(
    private readonly writer: Writer,
    private readonly warnings: Problem[],
  ) {
    super();
  }

  /** `reg` is ModRM.reg, already shifted. */
  write(operand: Operand, form: Form, reg: number, bits: number): void {
    const { base, index, writer } = this;
    const kind = form.operands[form.rm].memory;
    if (base === undefined && index === undefined) {
      this.writeDirect(operand, form, reg, bits);
      return;
    }
    if (operand.flags & (OperandFlag.Rel | OperandFlag.RawRip) && bits === 64) {
      this.warnings.push(relWithRegister(this.position, base, index, this.scale));
    }
    if (operand.displacementSize > 1 && operand.displacementSize !== (this.size === 16 ? 2 : 4)) {
      throw this.invalid(`a ${this.size}-bit address cannot have a ${operand.displacementSize * 8}-bit displacement`);
    }
    const scaledIndex =
      index === undefined ? SIB << 3 : ((31 - Math.clz32(this.scale)) << 6) | ((index.number & 7) << 3);
    if (base === undefined && this.size !== 16) {
      writer.byte(reg | SIB);
      writer.byte(scaledIndex | NO_BASE);
      this.writeFull(operand, form);
      return;
    }
    const rm = this.size === 16 || base === undefined ? this.rm16 : base.number & 7;
    const unit = operand.broadcast === 0 ? form.disp8Scale : form.operands[form.rm].broadcastSize;
    const mod = this.chooseMod(operand, rm, unit);
    if (this.size !== 16 && (index !== undefined || rm === SIB || kind === MemoryKind.Sib)) {
      writer.byte(mod | reg | SIB);
      writer.byte(scaledIndex | rm);
    } else writer.byte(mod | reg | rm);
    if (mod === Mod.Byte) this.writeByte(operand, form, unit);
    else if (mod === Mod.Full) this.writeFull(operand, form);
    else if (operand.value !== 0) this.checkRange(operand, form, true);
  }

  /** Writes a `moffs`, the absolute address that follows an opcode with no ModRM byte. */
  writeOffset(operand: Operand): void {
    const width = this.size >> 3;
    if (!fitsField(operand.value, width))
      this.warnings.push(displacementOverflow(this.position, operand.value, width, false));
    this.writer.value(operand, this.position, width, FieldKind.Absolute);
  }

  /** The displacement as the processor adds it: addresses wrap at their size. */
  private displacement({ value }: Operand): number {
    return this.size === 16 ? (low32(value) << 16) >> 16 : low32(value);
  }

  /** Picks the shortest displacement. Under EVEX the processor multiplies a disp8 by `unit`. */
  private chooseMod(operand: Operand, rm: number, unit: number): Mod {
    if (operand.displacementSize !== 0) return operand.displacementSize === 1 ? Mod.Byte : Mod.Full;
    if (operand.valueKind !== ValueKind.Constant) return Mod.Full;
    const displacement = this.displacement(operand);
    // With mod 00, bp, rbp and r13 in this field mean "no base", so they need a zero disp8.
    if (displacement === 0 && rm !== (this.size === 16 ? NO_BASE_16 : NO_BASE)) return Mod.NoDisplacement;
    const fits = (displacement & (unit - 1)) === 0 && displacement >= -128 * unit && displacement < 128 * unit;
    return fits ? Mod.Byte : Mod.Full;
  }

  private writeByte(operand: Operand, form: Form, unit: number): void {
    const displacement = this.displacement(operand);
    if (unit > 1 && (displacement & (unit - 1) || operand.valueKind === ValueKind.Address)) {
      throw this.invalid(`a byte displacement here must be a constant multiple of ${unit}`, "leave out `byte`");
    }
    if (operand.valueKind !== ValueKind.Constant) {
      this.writer.field(this.position, 1, FieldKind.Signed);
      return;
    }
    const scaled = displacement >> (31 - Math.clz32(unit));
    if (scaled < -128 || scaled > 127) this.warnings.push(displacementOverflow(this.position, operand.value, 1, true));
    else if (displacement !== operand.value) this.checkRange(operand, form, true);
    this.writer.byte(scaled);
  }

  private writeFull(operand: Operand, form: Form): void {
    this.checkRange(operand, form, false);
    const kind = this.size === 64 ? FieldKind.Signed : FieldKind.Absolute;
    this.writer.value(operand, this.position, this.size === 16 ? 2 : 4, kind);
  }

  /** `isShortened` says that the value wraps around to a byte or to zero, which NASM accepts in silence. */
  private checkRange({ value }: Operand, form: Form, isShortened: boolean): void {
    const width = this.size === 16 ? 2 : 4;
    // A `lea` into 32 bits drops the half of the sum that sign extension changes.
    const signed = this.size === 64 && !(form.flags & FormFlag.AddressOnly && form.opcode.operandSize < 64);
    if (signed ? fitsSigned(value, width) : fitsField(value, width)) return;
    this.warnings.push(displacementOverflow(this.position, value, width, signed, isShortened));
  }

  private writeDirect(operand: Operand, form: Form, reg: number, bits: number): void {
    const { writer } = this;
    const kind = form.operands[form.rm].memory;
    if (operand.displacementSize !== 0 && operand.displacementSize !== (this.size === 16 ? 2 : 4)) {
      this.warnings.push(displacementSizeIgnored(this.position));
    }
    if (wantsRelative(operand, bits)) {
      const raw = (operand.flags & OperandFlag.RawRip) !== 0;
      if (raw || operand.valueKind !== ValueKind.Constant) {
        if (kind === MemoryKind.Mib || kind === MemoryKind.Sib)
          throw this.invalid("this address cannot be RIP-relative");
        writer.byte(reg | NO_BASE);
        if (raw) this.writeFull(operand, form);
        else writer.field(this.position, 4, FieldKind.RipRelative);
        return;
      }
      if (operand.flags & OperandFlag.Rel) this.warnings.push(relOfConstant(this.position));
    }
    if (bits === 64) {
      // The short form means RIP-relative here, so an absolute address needs a SIB byte with no registers.
      writer.byte(reg | SIB);
      writer.byte((SIB << 3) | NO_BASE);
    } else writer.byte(reg | (this.size === 16 ? NO_BASE_16 : NO_BASE));
    this.writeFull(operand, form);
  }
}
