import type { DirectiveArguments, DirectiveTarget, FormatDirective } from "../../object/directives.js";
import type { FormatDescription, SymbolAttributes } from "../../object/format.js";
import { Binding, type Modifier, SymbolType, Visibility } from "../../object/model.js";
import { ownNative } from "../../object/parts.js";
import { MachOFileAttributes } from "./attributes.js";
import { parseBuildVersion } from "./build-version.js";
import { MACHO_SECTION_RULES } from "./section-rules.js";

function setBuildVersion(args: DirectiveArguments, target: DirectiveTarget): void {
  ownNative(target, MachOFileAttributes).buildVersion = parseBuildVersion(args.text);
}

function keepSymbols(args: DirectiveArguments, target: DirectiveTarget): void {
  const { keptSymbols } = ownNative(target, MachOFileAttributes);
  for (const parameter of args.parameters()) {
    for (const name of parameter.words()) keptSymbols.set(name.symbol(), target.at);
  }
}

function divideAtSymbols(args: DirectiveArguments, target: DirectiveTarget): void {
  args.expectNone();
  target.divideIntoSubsections();
}

const directive = (name: string, run: FormatDirective["run"]): [string, FormatDirective] => [
  name,
  { forms: ["bare", "pragma"], helpElsewhere: `write \`%pragma macho ${name}\`, which other formats ignore`, run },
];

export const MACHO64_DESCRIPTION: FormatDescription = {
  name: "macho64",
  aliases: [],
  families: ["macho"],
  extension: ".o",
  bits: 64,
  pointerSize: 8,
  callingConvention: "sysv64",
  debugFormat: "dwarf",
  unwindFormat: "dwarf",
  unwindsThroughGot: true,
  isLinked: true,
  takesGnuSyntax: false,
  relocatesByNearestLabel: true,
  sections: MACHO_SECTION_RULES,
  wrtNames: new Map<string, Modifier>([
    ["..gotpcrel", "gotpcrel"],
    ["..tlvp", "tlvp"],
  ]),
  // NASM has only `private_extern` here. The others are those of ELF's keywords that mean the same in Mach-O.
  symbolAttributes: new Map<string, SymbolAttributes>([
    ["private_extern", { visibility: Visibility.Hidden }],
    ["hidden", { visibility: Visibility.Hidden }],
    ["weak", { binding: Binding.Weak }],
    ["function", { type: SymbolType.Function }],
    ["data", { type: SymbolType.Object }],
  ]),
  directives: new Map([
    directive("build_version", setBuildVersion),
    directive("no_dead_strip", keepSymbols),
    directive("subsections_via_symbols", divideAtSymbols),
  ]),
};
