import type { DirectiveArguments, DirectiveTarget, FormatDirective } from "../../object/directives.js";
import type { FormatDescription, SymbolAttributes } from "../../object/format.js";
import { Binding, type Modifier, SymbolType, Visibility } from "../../object/model.js";
import { ElfFileAttributes } from "./attributes.js";
import { ElfSectionRules } from "./section-rules.js";

const MODIFIERS: readonly Modifier[] = ["plt", "got", "gotpc", "gotpcrel", "gotoff", "gottpoff", "tlsie", "sym"];

export const ELF_WRT_NAMES: ReadonlyMap<string, Modifier> = new Map(MODIFIERS.map((name) => [`..${name}`, name]));

export const ELF_SYMBOL_ATTRIBUTES: ReadonlyMap<string, SymbolAttributes> = new Map<string, SymbolAttributes>([
  ["function", { type: SymbolType.Function }],
  ["data", { type: SymbolType.Object }],
  ["object", { type: SymbolType.Object }],
  ["notype", { type: SymbolType.None }],
  ["gnu_ifunc", { type: SymbolType.IndirectFunction }],
  ["default", { visibility: Visibility.Default }],
  ["internal", { visibility: Visibility.Internal }],
  ["hidden", { visibility: Visibility.Hidden }],
  ["protected", { visibility: Visibility.Protected }],
  ["weak", { binding: Binding.Weak }],
  ["strong", { binding: Binding.Global }],
]);

function setOsAbi(args: DirectiveArguments, target: DirectiveTarget): void {
  const value = args.number();
  if (value < 0 || value > 255) throw args.wrong("a number from 0 to 255");
  target.native = new ElfFileAttributes(Number(value));
}

const SHARED = {
  aliases: [],
  families: ["elf"],
  extension: ".o",
  debugFormat: "dwarf",
  unwindFormat: "dwarf",
  isLinked: true,
  hasSymbolSizes: true,
  takesGnuSyntax: true,
  wrtNames: ELF_WRT_NAMES,
  symbolAttributes: ELF_SYMBOL_ATTRIBUTES,
  directives: new Map<string, FormatDirective>([["osabi", { forms: ["bare", "bracketed"], run: setOsAbi }]]),
} as const;

export const ELF64_DESCRIPTION: FormatDescription = {
  ...SHARED,
  name: "elf64",
  bits: 64,
  pointerSize: 8,
  callingConvention: "sysv64",
  sections: new ElfSectionRules(8),
};

export const ELF32_DESCRIPTION: FormatDescription = {
  ...SHARED,
  name: "elf32",
  aliases: ["elf"],
  bits: 32,
  pointerSize: 4,
  callingConvention: "cdecl",
  sections: new ElfSectionRules(4),
};

export const ELFX32_DESCRIPTION: FormatDescription = {
  ...SHARED,
  name: "elfx32",
  bits: 64,
  pointerSize: 4,
  callingConvention: "sysv64",
  sections: new ElfSectionRules(4),
};
