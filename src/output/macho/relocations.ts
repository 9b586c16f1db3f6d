import type { Reporter } from "../../diagnostics/reporter.js";
import {
  Binding,
  Home,
  isRelative,
  type ObjectFile,
  type ObjectSection,
  type ObjectSymbol,
  type Relocation,
  RelocationKind,
  SectionFlag,
} from "../../object/model.js";
import type { WriterContext } from "../../object/writer-context.js";
import { add, fitsSigned, type Int, storeInt, subtract } from "../../primitives/integer.js";
import { LabelIndex } from "./label-index.js";
import {
  checkExpressible,
  reportBranchToNumber,
  reportLargeAddend,
  reportOffsetFromEntry,
} from "./relocation-errors.js";
import { isGeneratedDebugSection, type SectionHeader, type SectionHeaders, UNWIND_TABLE } from "./sections.js";
import type { SymbolTable } from "./symbol-table.js";

/** The `X86_64_RELOC_…` numbers. */
export const enum RelocationType {
  Unsigned = 0,
  Signed = 1,
  Branch = 2,
  /** A `mov` from the GOT, which the linker may turn into a `lea`. */
  GotLoad = 3,
  Got = 4,
  /** Subtracts its symbol from that of the `Unsigned` entry which follows it. */
  Subtractor = 5,
  ThreadLocal = 9,
}

export interface RelocationEntry {
  readonly offset: number;
  readonly width: number;
  readonly type: RelocationType;
  /** A symbol, or the number of a section. */
  readonly target: ObjectSymbol | number;
}

/** The linker counts a relative field from its end, whatever follows it in the instruction. */
const RELATIVE_WIDTH = 4;

/** Turns the object model's relocations into Mach-O's entries. An entry has no addend, so that goes into the field. */
export class Relocator {
  private readonly labels: LabelIndex;
  private readonly reporter: Reporter;
  private readonly standsInForNasm: boolean;

  constructor(
    private readonly object: ObjectFile,
    private readonly headers: SectionHeaders,
    private readonly symbols: SymbolTable,
    { reporter, settings }: WriterContext,
  ) {
    this.reporter = reporter;
    this.standsInForNasm = settings.standsInFor === "nasm";
    this.labels = new LabelIndex(object);
  }

  /** Patches a section's fields, and returns its entries by falling offset, as Apple's assembler orders them. */
  relocate(section: ObjectSection): RelocationEntry[] {
    const isDebug = isGeneratedDebugSection(section);
    return section.relocations
      .map((relocation) =>
        isDebug && relocation.target?.section
          ? this.convertInDebugSection(relocation, section)
          : this.convert(relocation, section),
      )
      .reverse()
      .flat();
  }

  private convert(relocation: Relocation, section: ObjectSection): RelocationEntry[] {
    if (!checkExpressible(this.reporter, relocation)) return [];
    const { offset, width, kind, modifier, target, addend } = relocation;
    const symbol = this.chooseSymbol(relocation, section);
    if (symbol === undefined) return [];
    const distance = symbol === target ? addend : add(addend, subtract(target?.value ?? 0, symbol.value));
    if (!isRelative(kind)) {
      storeInt(section.bytes, offset, distance, width);
      return [{ offset, width, type: RelocationType.Unsigned, target: symbol }];
    }
    // Linkers take a relative entry only for 32 bits, and in the unwind table only for an entry of the GOT.
    const isInUnwindTable = section.name === UNWIND_TABLE;
    if (width !== RELATIVE_WIDTH || (isInUnwindTable && modifier === undefined)) {
      // The linker cuts the unwind table into its records, and takes no label in the middle of one.
      const base = this.labelBefore(section, isInUnwindTable ? 0 : offset);
      storeInt(section.bytes, offset, subtract(distance, offset - Number(base.value)), width);
      return [
        { offset, width, type: RelocationType.Subtractor, target: base },
        { offset, width, type: RelocationType.Unsigned, target: symbol },
      ];
    }
    const stored = add(distance, RELATIVE_WIDTH);
    if (!fitsSigned(stored, width)) reportLargeAddend(this.reporter, relocation);
    storeInt(section.bytes, offset, stored, width);
    return [{ offset, width, type: relativeType(relocation, section, this.standsInForNasm), target: symbol }];
  }

  /** Debug information stays in the object, so its offsets are final, and its addresses are those of the object. */
  private convertInDebugSection(relocation: Relocation, section: ObjectSection): RelocationEntry[] {
    const { offset, width, target, addend } = relocation;
    const { section: home, value } = target as ObjectSymbol;
    const { number, address } = this.headers.get(home as ObjectSection) as SectionHeader;
    const isOffset = isGeneratedDebugSection(home as ObjectSection);
    storeInt(section.bytes, offset, add(add(value, addend), isOffset ? 0 : address), width);
    return isOffset ? [] : [{ offset, width, type: RelocationType.Unsigned, target: number }];
  }

  /** Returns the symbol that the entry is to name, or undefined after reporting that none will do. */
  private chooseSymbol(relocation: Relocation, section: ObjectSection): ObjectSymbol | undefined {
    const { target, modifier, addend, bias } = relocation;
    if (target === undefined) {
      return this.labels.atOrBefore(undefined, add(addend, bias)) ?? reportBranchToNumber(this.reporter, relocation);
    }
    const home = target.section;
    if (home === undefined || target.home !== Home.Section || target.binding === Binding.Weak) return target;
    if (modifier !== undefined) {
      // A table entry belongs to a symbol, so a label must stand exactly at the address.
      const extra = isDifference(relocation) ? 0 : add(addend, bias);
      return (
        this.labelAt(home, add(target.value, extra), extra === 0) ??
        reportOffsetFromEntry(this.reporter, relocation, extra)
      );
    }
    if (section.name === UNWIND_TABLE) return this.labelAt(home, target.value, true);
    // Where the linker may move subsections, the label must be in the same one as that which the source named.
    const nearest = this.object.hasSubsections ? undefined : this.labels.atOrBefore(home, addressSought(relocation));
    return nearest ?? this.labelBefore(home, target.value);
  }

  private labelAt(section: ObjectSection, offset: Int, mayAdd: boolean): ObjectSymbol | undefined {
    const label = this.labels.atOrBefore(section, offset);
    if (label?.value === offset) return label;
    return mayAdd ? this.symbols.temporaryAt(section, Number(offset)) : undefined;
  }

  private labelBefore(section: ObjectSection, offset: Int): ObjectSymbol {
    const label = this.labels.atOrBefore(section, offset);
    if (label !== undefined && !this.object.hasSubsections) return label;
    // A weak symbol starts a subsection but is not in the index, so only a label at the very place is certain to be in it.
    const isCertain = label?.value === offset;
    return isCertain ? label : this.symbols.temporaryAt(section, this.object.hasSubsections ? Number(offset) : 0);
  }
}

/** Whether the source subtracted an address, as in `dd target - $`, and did not write a RIP-relative operand. */
const isDifference = ({ kind, bias }: Relocation): boolean => kind === RelocationKind.Relative && bias === 0;

/** The offset for which NASM looks up a label. In a difference, that is what remains after the subtraction. */
function addressSought(relocation: Relocation): Int {
  const { target, addend, bias, offset, kind } = relocation;
  const address = add(target?.value ?? 0, addend);
  return isDifference(relocation) ? subtract(address, offset) : add(address, isRelative(kind) ? bias : 0);
}

/** The linker may rewrite the opcode before the field, so the type follows from those bytes, as it does in NASM. */
function relativeType(
  { offset, modifier, target }: Relocation,
  { bytes, flags }: ObjectSection,
  standsInForNasm: boolean,
): RelocationType {
  if (target === undefined) return RelocationType.Signed;
  if (modifier === "tlvp") return RelocationType.ThreadLocal;
  const isCode = (flags & SectionFlag.Executable) !== 0;
  const [third, second, last] = [bytes[offset - 3], bytes[offset - 2], bytes[offset - 1]];
  if (modifier !== undefined) {
    const isWideLoad = (third & 0xf8) === 0x48 && second === 0x8b && (last & 0xc7) === 0x05;
    return isCode && isWideLoad ? RelocationType.GotLoad : RelocationType.Got;
  }
  // NASM takes a 0F that ends the previous instruction for part of a call's opcode. Such a call cannot reach a library.
  const isCallOrJump = (last === 0xe8 || last === 0xe9) && !(standsInForNasm && second === 0x0f);
  const isBranch = isCallOrJump || (second === 0x0f && (last & 0xf0) === 0x80);
  return isCode && isBranch ? RelocationType.Branch : RelocationType.Signed;
}
