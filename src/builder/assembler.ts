import type { Format } from "../object/format.js";
import { Binding, type ObjectFile, SectionFlag, SymbolType, Visibility } from "../object/model.js";
import { WIN32, WIN64 } from "../output/coff/index.js";
import { ELF32, ELF64 } from "../output/elf/index.js";
import { FlatFileAttributes } from "../output/flat/attributes.js";
import { BIN } from "../output/flat/index.js";
import { MachOFileAttributes } from "../output/macho/attributes.js";
import { parseBuildVersion } from "../output/macho/build-version.js";
import { MACHO64 } from "../output/macho/index.js";
import { encodeUtf8 } from "../primitives/bytes.js";
import { belongsInObject } from "../resolve/symbols.js";
import { SourceMap } from "../source/positions.js";
import type { Section } from "../unit/section.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import { Builder } from "./builder.js";
import type { Constant } from "./constants.js";
import { AssemblerError, expected } from "./errors.js";
import { checkName, type Target } from "./label.js";
import { field, natural, within } from "./numbers.js";
import { BUILDER_OPTIONS, type BuilderOptions, refuseUnknownOptions, warnOfMisspeltOptions } from "./options.js";
import { publicError } from "./public-error.js";

export interface AssemblerOptions extends BuilderOptions {
  /** The processor's mode. 64 by default. */
  readonly bits?: 16 | 32 | 64;
}

/** An option that is left out has NASM's default for the section's name. */
export interface SectionOptions {
  readonly executable?: boolean;
  readonly writable?: boolean;
  /** It only reserves space, as `.bss` does. */
  readonly nobits?: boolean;
}

export interface ExportOptions {
  readonly type?: "function" | "object";
  readonly visibility?: "default" | "hidden" | "protected";
  readonly weak?: boolean;
  /** The label just past it, which gives the symbol its size. */
  readonly end?: Target;
}

export interface MachOOptions {
  /** The platform and its oldest version, as after NASM's `build_version`. It is `"macos, 10, 9"` by default. */
  readonly buildVersion?: string;
}

const TYPES = { function: SymbolType.Function, object: SymbolType.Object };
const VISIBILITIES = { default: Visibility.Default, hidden: Visibility.Hidden, protected: Visibility.Protected };

/** Builds code in memory, and gives it as flat bytes or as an object file. It starts in `.text`. */
export class Assembler extends Builder {
  private readonly sections = new Map<string, Section>();
  /** Each exported symbol, with the label that marks its end. */
  private readonly exported = new Map<Sym, Target | undefined>();

  constructor(options: AssemblerOptions = {}) {
    warnOfMisspeltOptions("Assembler", options, ["bits", ...BUILDER_OPTIONS]);
    super(checkBits(options.bits ?? 64), options);
    this.sections.set(".text", this.emitter.sectionBuilder.section);
  }

  /** Goes on at the end of a section, which is made if it is new. */
  section(name: string, options: SectionOptions = {}): void {
    const { emitter } = this;
    emitter.checkOutsidePatch("section");
    warnOfMisspeltOptions("section", options, ["executable", "writable", "nobits"]);
    const known = this.sections.get(name);
    const section = known ?? emitter.addSection(encodeUtf8(checkName(name)));
    const defaults = known === undefined ? defaultsBeyondElf(name) : {};
    const flags = withFlag(
      withFlag(section.flags, SectionFlag.Executable, options.executable ?? defaults.executable),
      SectionFlag.Writable,
      options.writable ?? defaults.writable,
    );
    const isZeroFilled = Boolean(options.nobits ?? defaults.nobits ?? section.isZeroFilled);
    if (known !== undefined && (flags !== known.flags || isZeroFilled !== known.isZeroFilled)) {
      throw new AssemblerError("invalid-argument", `the section \`${name}\` exists already, with other options`);
    }
    section.flags = flags;
    section.isZeroFilled = isZeroFilled;
    this.sections.set(name, section);
    emitter.enter(section);
  }

  /** Lets other objects refer to a global label, which may be defined before or after. */
  export(name: string, options: ExportOptions = {}): void {
    warnOfMisspeltOptions("export", options, ["type", "visibility", "weak", "end"]);
    const type = choose(TYPES, options.type) ?? SymbolType.None;
    const visibility = choose(VISIBILITIES, options.visibility) ?? Visibility.Default;
    if (options.end !== undefined) this.emitter.labels.definable(options.end);
    const symbol = this.emitter.labels.global(name);
    symbol.binding = options.weak ? Binding.Weak : Binding.Global;
    symbol.type = type;
    symbol.visibility = visibility;
    this.exported.set(symbol, options.end);
  }

  /** Declares a global label that another object defines. */
  extern(name: string): void {
    const symbol = this.emitter.labels.global(name);
    this.emitter.labels.declareExtern(symbol);
    if (symbol.binding === Binding.Local) symbol.binding = Binding.Global;
  }

  /** The code so far, with its sections end to end, to be loaded at `origin`. More may be added afterwards. */
  toBytes(options: { readonly origin?: number | bigint } = {}): Uint8Array {
    this.emitter.checkOutsidePatch("toBytes");
    warnOfMisspeltOptions("toBytes", options, ["origin"]);
    const attributes = new FlatFileAttributes();
    attributes.origin = field(within(options.origin ?? 0, 0, 2n ** 64n - 1n, "an origin"), 8);
    return this.write(BIN, attributes);
  }

  /** The code so far as a relocatable object: ELF64 in 64-bit mode, and otherwise ELF32. */
  toElf(): Uint8Array {
    this.emitter.checkOutsidePatch("toElf");
    return this.write(this.emitter.bits === 64 ? ELF64 : ELF32, undefined);
  }

  /** The code so far as an object for Windows linkers: win64 in 64-bit mode, and otherwise win32. */
  toCoff(): Uint8Array {
    this.emitter.checkOutsidePatch("toCoff");
    return this.write(this.emitter.bits === 64 ? WIN64 : WIN32, undefined);
  }

  /** The code so far as a relocatable object for macOS, which takes only 64-bit code. */
  toMachO(options: MachOOptions = {}): Uint8Array {
    this.emitter.checkOutsidePatch("toMachO");
    refuseUnknownOptions("toMachO", options, ["buildVersion"]);
    if (this.emitter.bits !== 64) throw expected("64 bits for a Mach-O object", this.emitter.bits);
    const attributes = new MachOFileAttributes();
    try {
      if (options.buildVersion !== undefined) attributes.buildVersion = parseBuildVersion(options.buildVersion);
    } catch (error) {
      throw publicError(error, "invalid-argument");
    }
    return this.write(MACHO64, attributes);
  }

  private write(format: Format, native: object | undefined): Uint8Array {
    const { unit, labels } = this.emitter;
    this.resolveSections();
    for (const { section, alignment, defaultAlignment } of this.emitter.sectionBuilders.values()) {
      section.align = format.isLinked ? Math.max(alignment, defaultAlignment) : alignment;
    }
    const symbols = [...labels.globals.values()].filter(belongsInObject);
    const object: ObjectFile = {
      sections: unit.sections,
      symbols,
      sourceName: undefined,
      conventions: unit.conventions.object,
      native,
      lines: [],
    };
    try {
      return format.write(object, {
        settings: { ...unit.settings, format: format.name, reproducible: true },
        sources: new SourceMap(),
        reporter: unit.reporter,
      });
    } catch (error) {
      throw publicError(error, "invalid-reference");
    }
  }

  /** @internal */
  protected resolveSections(): void {
    const { labels, sectionBuilders, constants } = this.emitter;
    const missing = [...this.exported.keys()].filter(
      (symbol) => symbol.state !== SymbolState.Label && !labels.externs.has(symbol),
    );
    if (missing.length > 0) throw labels.undefinedLabels(missing);
    constants?.flush((pending) => this.placeConstants(pending));
    for (const sectionBuilder of sectionBuilders.values()) sectionBuilder.section.size = sectionBuilder.settle();
    for (const sectionBuilder of sectionBuilders.values()) {
      const { section } = sectionBuilder;
      labels.checkDefined(section.fixups);
      sectionBuilder.resolve(section.fixups);
      // A writer may patch the fields of relocations in place.
      section.bytes = section.relocations.length > 0 ? section.settled.view().slice() : section.settled.view();
    }
    for (const [symbol, end] of this.exported) if (end !== undefined) symbol.size = this.sizeOf(symbol, end);
  }

  private placeConstants(constants: readonly Constant[]): void {
    const { emitter } = this;
    const { section } = emitter.sectionBuilder;
    try {
      this.section(".rodata");
      emitter.checkTakesContents();
      for (const { label, bytes, alignment, itemSize, note } of constants) {
        this.align(alignment);
        this.label(label);
        emitter.addBytes(bytes, itemSize, () => note);
      }
    } finally {
      emitter.enter(section);
    }
  }

  private sizeOf(symbol: Sym, end: Target): number {
    const offset = this.offsetOf(end);
    if (this.emitter.labels.symbolOf(end).section !== symbol.section)
      throw expected("an end in the symbol's section", end);
    return natural(offset - symbol.offset, "a symbol's size");
  }
}

function checkBits(bits: unknown): 16 | 32 | 64 {
  if (bits === 16 || bits === 32 || bits === 64) return bits;
  throw expected("16, 32 or 64 bits", bits);
}

/** Gives the defaults for the section names of Windows and macOS, which ELF's rules would make read-only data. */
function defaultsBeyondElf(name: string): SectionOptions {
  if (name.startsWith(".text$") || name === "__TEXT,__text") return { executable: true };
  return name.startsWith("__DATA,") ? { writable: true, nobits: name === "__DATA,__bss" } : {};
}

function withFlag(flags: number, flag: number, wanted: boolean | undefined): number {
  return wanted === undefined ? flags : wanted ? flags | flag : flags & ~flag;
}

function choose<T>(choices: Record<string, T>, name: string | undefined): T | undefined {
  if (name === undefined || Object.hasOwn(choices, name)) return choices[name as string];
  throw expected(`one of ${Object.keys(choices).join(", ")}`, name);
}
