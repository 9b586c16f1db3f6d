import {
  Home,
  isRelative,
  type Modifier,
  type ObjectFile,
  type ObjectSection,
  type ObjectSymbol,
  type Relocation,
  RelocationKind,
} from "../../object/model.js";
import { focusOnTarget, makeSymbol, targetName } from "../../object/parts.js";
import type { WriterContext } from "../../object/writer-context.js";
import { add, fitsField, fitsSigned, type Int, storeInt } from "../../primitives/integer.js";
import type { Cursor } from "./cursor.js";
import { checkPositionIndependence, reportNoType } from "./relocation-errors.js";
import {
  type Choice,
  type RelocationPolicy,
  SectionRelativePolicy,
  SymbolRelativePolicy,
} from "./relocation-policy.js";
import type { RelocationRow } from "./relocation-types.js";
import type { Slot, SymbolTable } from "./symbol-table.js";
import { Machine, type Target } from "./targets.js";

/** The relocation entries of all sections, as an array for each field. Debug information has very many of them. */
export class RelocationEntries {
  count = 0;
  private readonly offsets: Float64Array;
  private readonly types: Uint8Array;
  private readonly slots: Slot[];
  private readonly addends: Int[];

  constructor(capacity: number) {
    this.offsets = new Float64Array(capacity);
    this.types = new Uint8Array(capacity);
    this.slots = new Array(capacity);
    this.addends = new Array(capacity);
  }

  add(offset: number, type: number, slot: Slot, addend: Int): void {
    const index = this.count++;
    this.offsets[index] = offset;
    this.types[index] = type;
    this.slots[index] = slot;
    this.addends[index] = addend;
  }

  write(out: Cursor, { explicitAddends }: Target, start: number, end: number): void {
    for (let i = start; i < end; i++) {
      out.word(this.offsets[i]);
      if (out.wide) {
        out.u32(this.types[i]);
        out.u32(this.slots[i].index);
      } else {
        out.u32((this.slots[i].index << 8) | this.types[i]);
      }
      if (explicitAddends) out.word(this.addends[i]);
    }
  }
}

/** Gives each relocation its type, its symbol and its addend. */
export class Relocator {
  readonly entries: RelocationEntries;
  private readonly policy: RelocationPolicy;
  private readonly choice: Choice = {
    modifier: undefined,
    symbol: makeSymbol("", undefined),
    addend: 0,
    namesSymbol: false,
  };

  constructor(
    private readonly object: ObjectFile,
    private readonly target: Target,
    private readonly symbols: SymbolTable,
    private readonly context: WriterContext,
  ) {
    this.entries = new RelocationEntries(object.sections.reduce((sum, { relocations }) => sum + relocations.length, 0));
    this.policy = object.conventions.relocatesGlobalsBySection
      ? new SectionRelativePolicy(object, target, context.settings, context.reporter)
      : new SymbolRelativePolicy(object, target, symbols);
  }

  /** Appends the section's relocations to `entries`. */
  translate(section: ObjectSection): void {
    const { choice, entries } = this;
    for (const relocation of section.relocations) {
      const { target: symbol } = relocation;
      if (symbol === undefined && this.leavesUnrelocated(relocation, section)) continue;
      choice.modifier = relocation.modifier;
      choice.addend = relocation.addend;
      const slot = symbol === undefined ? this.symbols.none : this.chooseSlot(symbol, relocation, section);
      entries.add(relocation.offset, this.typeOf(relocation, choice.modifier), slot, choice.addend);
      if (this.target.wordSize === 4) this.narrowAddend(choice.addend, relocation, section);
    }
  }

  finish(): void {
    this.policy.finish?.();
  }

  /** In 64-bit ELF, NASM takes a branch to a plain number for a distance. Its users get its bytes, and are told. */
  private leavesUnrelocated({ kind, offset, addend, width, at }: Relocation, section: ObjectSection): boolean {
    const { settings, reporter } = this.context;
    const mimicsNasm =
      this.object.conventions.takesBranchNumberAsDistance && !settings.strict && this.target.machine === Machine.X86_64;
    if (!mimicsNasm || kind !== RelocationKind.Branch) return false;
    storeInt(section.bytes, offset, addend, width);
    reporter.report("unrelocated-branch", at, "as in NASM, this number is taken as a distance, not as an address", {
      focus: [{ operand: 0 }],
      help: "to reach a fixed address, load it into a register; `--strict` leaves the distance to the linker",
    });
    return true;
  }

  private chooseSlot(symbol: ObjectSymbol, relocation: Relocation, section: ObjectSection): Slot {
    const { choice, context } = this;
    choice.symbol = symbol;
    this.policy.choose(choice, relocation);
    if (context.settings.pie && choice.modifier !== "gotpc" && symbol.home !== Home.Absolute) {
      checkPositionIndependence(context.reporter, relocation, section, this.target, this.object.conventions.wording);
    }
    if (choice.namesSymbol) return this.symbols.slotOf(choice.symbol);
    choice.addend = add(choice.addend, symbol.value);
    return this.symbols.slotOfSection(symbol.section as ObjectSection);
  }

  private typeOf(relocation: Relocation, modifier: Modifier | undefined): number {
    const row = this.rowOf(modifier);
    const { kind, width } = relocation;
    const type = isRelative(relocation.kind)
      ? row?.relative?.[width]
      : ((kind === RelocationKind.Signed ? row?.signed?.[width] : undefined) ?? row?.absolute?.[width]);
    return type ?? this.substitute(relocation, row);
  }

  private rowOf(modifier: Modifier | undefined): RelocationRow | undefined {
    const { relocations, machine } = this.target;
    if (modifier === undefined) return relocations.plain;
    // On i386 this relocation gives the negated offset, which code written for `..gottpoff` would not expect.
    const misleading =
      modifier === "gottpoff" && machine === Machine.I386 && !this.object.conventions.hasNegatedThreadOffsets;
    return misleading ? undefined : relocations[modifier];
  }

  /** Reports a field for which there is no type, and gives a narrower type where NASM does so. */
  private substitute(relocation: Relocation, row: RelocationRow | undefined): number {
    const { reporter } = this.context;
    const lowHalf = row?.absolute?.[4];
    const isWideAddress =
      relocation.width === 8 && !isRelative(relocation.kind) && this.target.machine === Machine.I386;
    if (!isWideAddress || lowHalf === undefined) {
      reportNoType(reporter, relocation, row, this.target, this.object.conventions.wording);
      return 0;
    }
    const message = `elf32 has no 64-bit relocation, so only the low 32 bits of ${targetName(relocation)} are filled in`;
    reporter.report("zero-extended-address", relocation.at, message, { focus: focusOnTarget(relocation) });
    return lowHalf;
  }

  /** The 32-bit formats have less room for an addend: the field itself, or 32 bits of the entry. */
  private narrowAddend(addend: Int, relocation: Relocation, section: ObjectSection): void {
    const { offset, width, at } = relocation;
    const { explicitAddends } = this.target;
    const room = explicitAddends ? 4 : width;
    if (room === 0) return;
    if (!explicitAddends) storeInt(section.bytes, offset, addend, width);
    if (width > room ? fitsSigned(addend, room) : fitsField(addend, room)) return;
    const message = `the offset ${addend} from ${targetName(relocation)} does not fit the ${8 * room} bits that ${this.target.name} has for it`;
    this.context.reporter.report("addend-overflow", at, message, { focus: focusOnTarget(relocation) });
  }
}
