import { type Form, FormFlag, type Opcode, Scheme } from "./form.js";
import { type Instruction, Rounding } from "./instruction.js";
import { NO_FLAGS } from "./notation/opcode.js";
import { Prefix } from "./prefixes.js";
import type { Writer } from "./writer.js";

/** Gives the `pp` field, in which VEX and EVEX encode a mandatory prefix. */
function prefixField({ repeatPrefix, prefix66, operandSize }: Opcode): number {
  if (repeatPrefix !== 0) return repeatPrefix === 0xf3 ? 2 : 3;
  return prefix66 || operandSize === 16 ? 1 : 0;
}

/**
 * The register numbers of one instruction, and the prefixes that carry their bits 3 and 4: REX, REX2, VEX, XOP and
 * EVEX. The bit layouts are in the comments, highest bit first, with `~` for an inverted field.
 */
export class ExtensionPrefix {
  reg = 0;
  /** The number of the register in ModRM.r/m or in the opcode, or of an address's base. */
  base = 0;
  index = 0;
  vvvv = 0;
  /** Whether `base` and `index` are vector registers, whose bit 4 EVEX keeps elsewhere. */
  vectorBase = false;
  vectorIndex = false;
  broadcast = false;

  constructor(private readonly writer: Writer) {}

  /** Bit 3 of `reg`, `index` and `base`, as the bits `R X B` of a REX prefix. */
  get rxb(): number {
    return ((this.reg & 8) >> 1) | ((this.index & 8) >> 2) | ((this.base & 8) >> 3);
  }

  /** Writes `D5`, then `M0 R4 X4 B4 W R X B`. */
  writeRex2(map: number, wrxb: number): void {
    this.writer.byte(0xd5);
    this.writer.byte((map << 7) | ((this.reg & 16) << 2) | ((this.index & 16) << 1) | (this.base & 16) | wrxb);
  }

  hasTwoByteVex({ scheme, map, w }: Opcode): boolean {
    return scheme === Scheme.Vex && map === 1 && !w && (this.rxb & 3) === 0;
  }

  /** Writes `C5`, then `~R ~vvvv L pp`; or `C4` (`8F` for XOP), then `~R ~X ~B mmmmm`, then `W ~vvvv L pp`. */
  writeVex(opcode: Opcode, prefixes: number): void {
    const { writer } = this;
    const last = ((~this.vvvv & 15) << 3) | (opcode.length === 32 ? 4 : 0) | prefixField(opcode);
    if (this.hasTwoByteVex(opcode) && !(prefixes & Prefix.Vex3)) {
      writer.byte(0xc5);
      writer.byte(((~this.reg & 8) << 4) | last);
      return;
    }
    writer.byte(opcode.scheme === Scheme.Vex ? 0xc4 : 0x8f);
    writer.byte(((~this.rxb & 7) << 5) | opcode.map);
    writer.byte((opcode.w ? 0x80 : 0) | last);
  }

  /** Writes `62`, then `~R ~X ~B ~R4 B4 mmm`, then `W ~vvvv ~X4 pp`, then `z LL b ~V4 aaa`. */
  writeEvex(form: Form, instruction: Instruction, defaultFlags: number): void {
    const { writer } = this;
    const { opcode } = form;
    const rxb = this.rxb | (this.vectorBase ? (this.base & 16) >> 3 : 0);
    const b4 = this.vectorBase ? 0 : this.base & 16;
    const x4 = this.vectorIndex ? 0 : this.index & 16;
    const v4 = (this.vectorIndex ? this.index : this.vvvv) & 16;
    // A conditional compare keeps its default flags in vvvv and its condition in V4 and aaa, neither inverted.
    const conditional = form.nibble >= 0;
    writer.byte(0x62);
    writer.byte(((~rxb & 7) << 5) | (~this.reg & 16) | (b4 >> 1) | opcode.map);
    const vvvv = conditional ? defaultFlags : ~this.vvvv & 15;
    writer.byte((opcode.w ? 0x80 : 0) | (vvvv << 3) | (x4 ? 0 : 4) | prefixField(opcode));
    writer.byte(opcode.apxBits | (conditional || v4 ? 0 : 8) | this.evexControls(form, instruction));
  }

  private evexControls(form: Form, { prefixes, mask, zeroing, rounding }: Instruction): number {
    if (form.opcode.apx) return prefixes & Prefix.NoFlags && form.flags & FormFlag.NoFlags ? NO_FLAGS : 0;
    const masking = (zeroing ? 0x80 : 0) | (mask === undefined ? 0 : mask.number);
    if (rounding === Rounding.None) return masking | ((form.opcode.length >> 5) << 5) | (this.broadcast ? 0x10 : 0);
    // With register operands, b turns the length field into the rounding mode.
    return masking | 0x10 | (rounding === Rounding.Suppress ? 0 : (rounding - Rounding.Nearest) << 5);
  }
}
