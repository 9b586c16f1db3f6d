import type { Reporter } from "../diagnostics/reporter.js";
import type { FormatName } from "../settings/format-name.js";
import type { Bits } from "../settings/settings.js";
import type { FormatDirective, SectionRules } from "./directives.js";
import type { Modifier, ObjectFile, ObjectSection, ObjectSymbol } from "./model.js";
import type { WriterContext } from "./writer-context.js";

/** What a keyword after the colon of `global name:keyword` sets. */
export type SymbolAttributes = Partial<Pick<ObjectSymbol, "type" | "visibility" | "binding">>;

/** All that the stages before the writer need to know of an output format. They ask this, and never test its name. */
export interface FormatDescription {
  readonly name: FormatName;
  /** Other names that `-f` takes for it. */
  readonly aliases: readonly string[];
  /** The names beside its own by which a `%pragma` addresses it and its relatives, such as `elf`. */
  readonly families: readonly string[];
  /** The extension of an output file whose name is not given. */
  readonly extension: string;
  /** The mode in which a source starts. */
  readonly bits: Bits;
  readonly pointerSize: 4 | 8;
  /** How the platform's C functions are called, where the format implies a platform. */
  readonly callingConvention: "sysv64" | "win64" | "cdecl" | undefined;
  /** What `-g` writes, under the name that `-F` takes. */
  readonly debugFormat: "dwarf" | "cv8" | undefined;
  /** The tables that the platform's unwinder reads: `.eh_frame`, or `.pdata` and `.xdata`. */
  readonly unwindFormat: "dwarf" | "windows" | undefined;
  /** Whether an indirect pointer in `.eh_frame` names the function, and the linker supplies the slot that holds it. */
  readonly unwindsThroughGot?: boolean;
  /** Whether a linker completes the file. If none does, there are no externs, entry point or access rights. */
  readonly isLinked: boolean;
  /** Whether a source in GNU's syntax can be assembled to it. jas knows only ELF's directives of that syntax. */
  readonly takesGnuSyntax: boolean;
  /** Whether its symbol table has a type and a size for each symbol. */
  readonly hasSymbolSizes?: boolean;
  /** Whether a relocation names the nearest label, so that labels which nothing refers to still affect the object. */
  readonly relocatesByNearestLabel?: boolean;
  readonly sections: SectionRules;
  /** The names that may follow `wrt`, such as `..plt`. */
  readonly wrtNames: ReadonlyMap<string, Modifier>;
  /** The special relocations that even a plain number may take. */
  readonly numberModifiers?: readonly Modifier[];
  /** By keyword, in lower case. */
  readonly symbolAttributes: ReadonlyMap<string, SymbolAttributes>;
  /** The directives and pragmas that only this format has, by their names in lower case. */
  readonly directives: ReadonlyMap<string, FormatDirective>;
  /** Whether the writer defines a symbol of this name, so that a source may use it without declaring it. */
  providesSymbol?(name: string): boolean;
}

/** An entry in the record of formats. */
export interface Format extends FormatDescription {
  /** Gives the output file's bytes. Errors go to the reporter, and the bytes then mean nothing. */
  write(object: ObjectFile, context: WriterContext): Uint8Array;
  /** The modifier that an absolute address in the named section gets if the source gives it none. */
  impliedModifier?(section: string): Modifier | undefined;
  /** Where each section runs, for a format that decides that itself and does not leave it to a linker. */
  sectionAddresses?(object: ObjectFile, reporter: Reporter): ReadonlyMap<ObjectSection, bigint>;
}
