import type { Code } from "../../diagnostics/catalogue/index.js";
import {
  Binding,
  Home,
  isRelative,
  type Modifier,
  type ObjectFile,
  type ObjectSection,
  type Relocation,
  SectionFlag,
} from "../../object/model.js";
import { focusOnTarget, targetName } from "../../object/parts.js";
import type { WriterContext } from "../../object/writer-context.js";
import { ByteBuffer } from "../../primitives/bytes.js";
import { add, fitsField, fitsUnsigned, type Int, storeInt, subtract } from "../../primitives/integer.js";
import { impliedModifier } from "./attributes.js";
import { writeEntry } from "./relocation-entries.js";
import type { SectionTable } from "./sections.js";
import type { SymbolTable } from "./symbol-table.js";
import { Machine, type Target } from "./targets.js";

/** Turns a section's relocations into COFF's entries. Those have no addend, so it goes into the field itself. */
export class Relocator {
  constructor(
    private readonly object: ObjectFile,
    private readonly target: Target,
    private readonly sections: SectionTable,
    private readonly symbols: SymbolTable,
    private readonly context: WriterContext,
  ) {}

  translate(section: ObjectSection): Uint8Array {
    const entries = new ByteBuffer();
    const implied = impliedModifier(section.name, this.target);
    for (const relocation of section.relocations) {
      if (relocation.modifier === "symtab") {
        this.storeSymbolIndex(relocation, section);
        continue;
      }
      const type = isRelative(relocation.kind)
        ? this.relativeType(relocation)
        : this.absoluteType(relocation, relocation.modifier ?? implied, section);
      if (type === undefined) continue;
      writeEntry(entries, relocation.offset, this.symbolIndexOf(relocation, section), type);
      this.storeAddend(relocation, section);
    }
    return entries.view();
  }

  private symbolIndexOf(relocation: Relocation, section: ObjectSection): number {
    const { target } = relocation;
    if (target === undefined) return this.symbols.zeroIndex;
    return this.namesSection(relocation, section)
      ? this.symbols.indexOfSection(target.section)
      : this.symbols.indexOf(target);
  }

  /**
   * As in NASM, a symbol that is defined here is reached through its section, even if it is global. The relocations of
   * debug information name the symbol itself, as its readers expect. So does one into a section that the linker may
   * replace with another object's copy, since only the name leads to the copy that is kept.
   */
  private namesSection({ target, modifier }: Relocation, section: ObjectSection): boolean {
    if (target?.section === undefined) return false;
    if (target.name === "") return true;
    if (modifier === "secrel32" || modifier === "secidx") return false;
    return target.binding === Binding.Local || !this.sections.mayReplace(target.section, section);
  }

  private relativeType(relocation: Relocation): number | undefined {
    const { width, modifier, target } = relocation;
    const { name, machine, isWindows, relocations } = this.target;
    if (width !== 4) {
      const help = "it has only distances of 32 bits: a near call or jump, a RIP-relative address, or `dd`";
      return this.refuse(
        relocation,
        `${name} has no relocation for the distance to ${describeField(relocation)}`,
        help,
      );
    }
    if (target === undefined && isWindows && machine === Machine.I386) {
      const help = "load the address into a register, and call or jump through that";
      return this.refuse(relocation, `${name} has no relocation for the distance to a plain number`, help);
    }
    if (modifier === "imagebase") {
      const message = `\`wrt ..imagebase\` has no effect here, as the field holds the distance to ${targetName(relocation)}`;
      this.report(
        "ignored-wrt",
        relocation,
        message,
        "use it in data, an immediate, or an address that has a register",
      );
    } else if (modifier !== undefined) {
      return this.refuse(relocation, `${name} has no \`wrt ..${modifier}\` for a relative field`);
    }
    return relocations.relative;
  }

  private absoluteType(
    relocation: Relocation,
    modifier: Modifier | undefined,
    section: ObjectSection,
  ): number | undefined {
    const { width } = relocation;
    const { name, relocations } = this.target;
    if (modifier === undefined) return this.addressType(relocation, section);
    const special = relocations.special[modifier];
    if (special === undefined) return this.refuse(relocation, `${name} has no \`wrt ..${modifier}\``);
    if (special.width === width) return special.type;
    const subject = relocation.modifier === undefined ? `an address in \`${section.name}\`` : `\`wrt ..${modifier}\``;
    const help = `write \`${special.width === 2 ? "dw" : "dd"}\`, or use a ${8 * special.width}-bit operand`;
    return this.refuse(relocation, `${subject} has ${8 * special.width} bits, but this field has ${8 * width}`, help);
  }

  private addressType(relocation: Relocation, section: ObjectSection): number | undefined {
    const { width } = relocation;
    const { name, machine, relocations } = this.target;
    const type = relocations.absolute[width];
    if (type === undefined && width === 8) {
      const message = `${name} has no 64-bit relocation, so only the low 32 bits of ${targetName(relocation)} are filled in`;
      this.report("zero-extended-address", relocation, message);
      return relocations.absolute[4];
    }
    if (type === undefined) {
      const help = `it fits a field of ${machine === Machine.Amd64 ? "32 or 64" : "32"} bits`;
      return this.refuse(relocation, `${name} has no relocation for the address of ${describeField(relocation)}`, help);
    }
    if (this.context.settings.pie && machine === Machine.Amd64 && width === 4) this.reportFixed(relocation, section);
    return type;
  }

  /** Windows may load a 64-bit image anywhere, and its loader patches whole addresses in any section. */
  private reportFixed(relocation: Relocation, { flags }: ObjectSection): void {
    if ((flags & SectionFlag.Loaded) === 0) return;
    const help = this.object.conventions.wording.positionIndependenceHelp({
      name: relocation.target?.name ?? "",
      isInCode: (flags & SectionFlag.Executable) !== 0,
      isNarrow: true,
      hasRelativeAddresses: true,
    });
    const message = `the absolute address of ${targetName(relocation)} cannot go here in a position-independent executable`;
    this.report("absolute-in-pie", relocation, message, help);
  }

  private storeAddend(relocation: Relocation, section: ObjectSection): void {
    const { offset, width, at } = relocation;
    const addend = this.addendOf(relocation, section);
    storeInt(section.bytes, offset, addend, width);
    if (fitsField(addend, width)) return;
    const message = `the offset ${relocation.addend} from ${targetName(relocation)} does not fit the ${8 * width} bits that ${this.target.name} has for it`;
    this.context.reporter.report("addend-overflow", at, message, { focus: focusOnTarget(relocation) });
  }

  /** What the field must hold for the linker to arrive at the right value. */
  private addendOf(relocation: Relocation, section: ObjectSection): Int {
    const { target, addend, offset, kind, modifier } = relocation;
    // The number of a section does not depend on the place in it.
    if (modifier === "secidx") return 0;
    const { isWindows } = this.target;
    let value = target !== undefined && this.namesSection(relocation, section) ? add(addend, target.value) : addend;
    // DJGPP's linker subtracts a common symbol's value in this file, which is its size.
    if (!isWindows && target?.home === Home.Common) value = add(value, target.size);
    if (!isRelative(kind)) return value;
    // Windows counts a distance from the end of the field, and DJGPP from the start of the section.
    return isWindows ? add(value, 4) : subtract(value, offset);
  }

  /** `wrt ..symtab` needs no relocation, as the index is known here. */
  private storeSymbolIndex(relocation: Relocation, section: ObjectSection): void {
    const { target, addend, offset, width, kind } = relocation;
    const index = this.symbols.indexAt(target, addend);
    if (isRelative(kind)) {
      this.refuse(relocation, `${this.target.name} has no \`wrt ..symtab\` for a relative field`);
    } else if (index === undefined) {
      this.refuse(relocation, "`wrt ..symtab` gives the index of a symbol, and there is none at this address");
    } else if (!fitsUnsigned(index, width)) {
      this.refuse(relocation, `the index of ${targetName(relocation)}, ${index}, does not fit in ${8 * width} bits`);
    } else {
      storeInt(section.bytes, offset, index, width);
    }
  }

  private refuse(relocation: Relocation, message: string, help?: string): undefined {
    this.report("unsupported-relocation", relocation, message, help);
    return undefined;
  }

  private report(code: Code, relocation: Relocation, message: string, help?: string): void {
    this.context.reporter.report(code, relocation.at, message, { focus: focusOnTarget(relocation), help });
  }
}

const describeField = (relocation: Relocation): string =>
  `${targetName(relocation)} in this ${8 * relocation.width}-bit field`;
