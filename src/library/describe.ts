// Turns what a run has made into the plain data of `AssembleResult`.
import { Reporter } from "../diagnostics/reporter.js";
import {
  Binding,
  Home,
  isRelative,
  type LineRecord,
  type Modifier,
  type ObjectFile,
  type ObjectSection,
  type ObjectSymbol,
  RelocationKind,
} from "../object/model.js";
import { place } from "../output/flat/place.js";
import { FORMATS } from "../output/formats.js";
import { decodeUtf8 } from "../primitives/bytes.js";
import { add } from "../primitives/integer.js";
import type { FormatName } from "../settings/format-name.js";
import type { Settings } from "../settings/settings.js";
import { backtrace, fileOf, locate, writtenAt } from "../source/locate.js";
import type { Position, SourceMap } from "../source/positions.js";
import type { ListedLine, RelocationInfo, SymbolInfo } from "./results.js";

const NEWLINE = 0x0a;

const KINDS = {
  [Home.Section]: "label",
  [Home.Absolute]: "constant",
  [Home.Common]: "common",
  [Home.Undefined]: "extern",
} as const;

export function describeSymbol({ name, home, section, value, binding }: ObjectSymbol): SymbolInfo {
  return {
    name: decodeUtf8(name),
    kind: KINDS[home],
    section: home === Home.Section && section !== undefined ? decodeUtf8(section.name) : undefined,
    value: home === Home.Section || home === Home.Absolute ? value : 0,
    global: binding !== Binding.Local,
  };
}

const RELOCATION_KINDS = {
  [RelocationKind.Absolute]: "absolute",
  [RelocationKind.Signed]: "signed",
  [RelocationKind.Relative]: "relative",
  [RelocationKind.Branch]: "branch",
} as const;

/** The assembler refines some modifiers for the linker's sake. Each of those is given as the source wrote it. */
const writtenModifier = (modifier: Modifier): string => modifier.replace(/^(rex|code\d)|(?<=got|gotpcrel)x$/g, "");

export function describeRelocations({ sections, symbols }: ObjectFile, format: FormatName): RelocationInfo[] {
  const listed = new Set<ObjectSymbol | undefined>(symbols);
  return sections.flatMap(({ name, relocations }) => {
    const section = decodeUtf8(name);
    return relocations.map(({ offset, width, kind, target, addend, modifier }) => {
      // A label that the symbol table lacks, such as `$`, is given as an offset in its section.
      const home = listed.has(target) ? undefined : target?.section;
      const implied = isRelative(kind) ? undefined : FORMATS[format].impliedModifier?.(name);
      return {
        section,
        offset,
        size: width,
        kind: RELOCATION_KINDS[kind],
        symbol: target && decodeUtf8((home ?? target).name),
        addend: home === undefined ? addend : add(addend, (target as ObjectSymbol).value),
        modifier: modifier === undefined ? implied : writtenModifier(modifier),
      };
    });
  });
}

/** The line of a file that a position is on, or from which its macro was called. */
export function describePlace(sources: SourceMap, at: Position): { file: string; line: number } {
  const outside = backtrace(sources, at).findLast(({ macro }) => macro === undefined);
  const location = locate(sources, outside?.at ?? at);
  return { file: location?.name ?? "", line: location?.line ?? 0 };
}

export function describeLines(
  lines: readonly LineRecord[],
  object: ObjectFile,
  sources: SourceMap,
  settings: Settings,
): ListedLine[] {
  const regions = FORMATS[settings.format].isLinked ? [] : (place(object, new Reporter(settings))?.regions ?? []);
  const starts = new Map<ObjectSection, bigint>(regions.map(({ section, vstart }) => [section, vstart]));
  return lines.map(({ at, section, offset, size, text }) => {
    const address = (starts.get(section) ?? 0n) + BigInt(offset);
    return {
      ...describePlace(sources, at),
      text: (text === undefined ? writtenText(sources, at) : decodeUtf8(text)).trim(),
      section: decodeUtf8(section.name),
      offset,
      address: address > Number.MAX_SAFE_INTEGER ? address : Number(address),
      size,
      bytes: section.bytes.slice(offset, offset + size),
    };
  });
}

function writtenText(sources: SourceMap, at: Position): string {
  const position = writtenAt(sources, at);
  const file = fileOf(sources, position);
  if (file === undefined) return "";
  const end = file.bytes.indexOf(NEWLINE, position - file.base);
  return new TextDecoder().decode(file.bytes.subarray(position - file.base, end < 0 ? undefined : end));
}
