import type { DirectiveArguments, DirectiveTarget, FormatDirective } from "../../object/directives.js";
import type { FormatDescription, SymbolAttributes } from "../../object/format.js";
import { type Modifier, SymbolType } from "../../object/model.js";
import { ownNative } from "../../object/parts.js";
import { CoffFileAttributes } from "./attributes.js";
import { CoffSectionRules } from "./section-rules.js";
import { TARGETS } from "./targets.js";

/** The linker gets the text as it stands, so it may be `name,DATA` or `outer=inner` too. */
function addExport(args: DirectiveArguments, target: DirectiveTarget): void {
  if (!/^\S+$/.test(args.text)) throw args.wrong("one name, with no spaces");
  ownNative(target, CoffFileAttributes).exports.push(args.text);
}

function addExceptionHandler(args: DirectiveArguments, target: DirectiveTarget): void {
  ownNative(target, CoffFileAttributes).exceptionHandlers.push({ symbol: args.symbol(), at: target.at });
}

const EXPORT: FormatDirective = { forms: ["bare", "bracketed"], run: addExport };
const SAFESEH: FormatDirective = {
  forms: ["bare", "bracketed"],
  helpElsewhere: "only `-f win32` has a table of safe exception handlers",
  run: addExceptionHandler,
};

const wrtNames = (...names: Modifier[]): Map<string, Modifier> => new Map(names.map((name) => [`..${name}`, name]));

const SHARED = {
  aliases: [],
  isLinked: true,
  takesGnuSyntax: false,
  symbolAttributes: new Map<string, SymbolAttributes>([["function", { type: SymbolType.Function }]]),
  numberModifiers: ["imagebase", "symtab"],
  directives: new Map([["export", EXPORT]]),
} as const;

const WINDOWS = {
  ...SHARED,
  families: ["win", "coff"],
  extension: ".obj",
  debugFormat: "cv8",
  wrtNames: wrtNames("imagebase", "secidx", "secrel32", "symtab"),
} as const;

export const WIN64_DESCRIPTION: FormatDescription = {
  ...WINDOWS,
  name: "win64",
  bits: 64,
  pointerSize: 8,
  callingConvention: "win64",
  unwindFormat: "windows",
  sections: new CoffSectionRules(TARGETS.win64),
};

export const WIN32_DESCRIPTION: FormatDescription = {
  ...WINDOWS,
  name: "win32",
  aliases: ["win"],
  bits: 32,
  pointerSize: 4,
  callingConvention: "cdecl",
  unwindFormat: undefined,
  sections: new CoffSectionRules(TARGETS.win32),
  directives: new Map([...SHARED.directives, ["safeseh", SAFESEH]]),
};

export const COFF_DESCRIPTION: FormatDescription = {
  ...SHARED,
  name: "coff",
  families: [],
  extension: ".o",
  bits: 32,
  pointerSize: 4,
  callingConvention: "cdecl",
  debugFormat: undefined,
  unwindFormat: undefined,
  sections: new CoffSectionRules(TARGETS.coff),
  wrtNames: wrtNames("symtab"),
};
