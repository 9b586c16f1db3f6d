import { Problem } from "../../diagnostics/problem.js";
import type {
  DirectiveTarget,
  OpenSection,
  SectionIdentity,
  SectionLine,
  SectionRules,
  WrittenAttribute,
} from "../../object/directives.js";
import { SectionFlag } from "../../object/model.js";
import { ownNative } from "../../object/parts.js";
import type { ByteString } from "../../primitives/bytes.js";
import {
  ASSOCIATIVE,
  CoffFileAttributes,
  CoffSectionAttributes,
  type Comdat,
  isUnwindTable,
  LINKER_OPTIONS_SECTION,
  MAX_ALIGN,
  reportLargeAlignment,
  type SectionKind,
} from "./attributes.js";
import type { Target } from "./targets.js";

const KINDS: ReadonlyMap<string, SectionKind> = new Map([
  ["code", "code"],
  ["text", "code"],
  ["data", "data"],
  ["rdata", "rdata"],
  ["bss", "bss"],
  ["info", "info"],
]);

const FLAGS: Readonly<Record<SectionKind, number>> = {
  code: SectionFlag.Loaded | SectionFlag.Executable,
  data: SectionFlag.Loaded | SectionFlag.Writable,
  rdata: SectionFlag.Loaded,
  bss: SectionFlag.Loaded | SectionFlag.Writable,
  info: 0,
};

/** Sources that also build as OMF keep these on their lines. A COFF section is public and flat without them. */
const OMF_ATTRIBUTES = ["public", "flat", "use32", "use64", "class"];

const LAST_SELECTION = 7;

/** Reads `section` lines as NASM does for COFF. */
export class CoffSectionRules implements SectionRules {
  readonly startsWithText = false;
  readonly codeAttribute = "code";

  constructor(private readonly target: Target) {}

  /** One name may stand for many COMDAT sections, which their symbols tell apart. */
  identify(name: ByteString, attributes: readonly WrittenAttribute[]): SectionIdentity {
    const comdat = comdatIn(attributes);
    if (comdat === undefined) return { name, key: name };
    return { name, key: `${name} ${comdat.selection === ASSOCIATIVE ? "with" : "of"} ${comdat.symbol}` };
  }

  applyDefaults(section: OpenSection): void {
    setKind(section, this.defaultKind(section.name));
  }

  /** Any name that is not listed here gives code, even `.rodata` or `.data$1`. */
  private defaultKind(name: ByteString): SectionKind {
    if (name === ".data") return "data";
    if (name === ".bss") return "bss";
    if (name === ".rdata") return this.target.isWindows ? "rdata" : "data";
    return isUnwindTable(name, this.target) ? "rdata" : "code";
  }

  applyLine(section: OpenSection, line: SectionLine): void {
    const native = ownNative(section, CoffSectionAttributes);
    // An `export` further up has in effect made this section already.
    let kind =
      line.isFirst && section.name === LINKER_OPTIONS_SECTION && hasExports(line.target) ? "info" : native.kind;
    for (const attribute of line.attributes) {
      const named = attribute.hasValue ? undefined : KINDS.get(attribute.word);
      if (named !== undefined) {
        kind = this.checkKind(named, attribute);
      } else if (attribute.word === "align") {
        native.declaredAlign = readAlignment(attribute, native.declaredAlign);
      } else if (attribute.word !== "comdat" && !OMF_ATTRIBUTES.includes(attribute.word)) {
        line.reportUnknown(attribute, "a COFF", [...KINDS.keys(), "align", "comdat"], { peersAreSilent: true });
      }
    }
    const comdat = comdatIn(line.attributes);
    if (line.isFirst) {
      setKind(section, kind);
      native.comdat = comdat;
    } else if (kind !== native.kind || comdat?.selection !== native.comdat?.selection) {
      line.reportRedeclared();
    }
  }

  private checkKind(kind: SectionKind, { spelling }: WrittenAttribute): SectionKind {
    if (this.target.isWindows || (kind !== "rdata" && kind !== "info")) return kind;
    throw new Problem("bad-argument", `DJGPP's COFF has no \`${kind}\` sections`, {
      focus: [{ text: spelling }],
      help: "for Windows, pass `-f win32`",
    });
  }

  noteAlignment(section: OpenSection, { reporter, at }: DirectiveTarget): void {
    if (section.align <= MAX_ALIGN) return;
    reportLargeAlignment(reporter, at, section.align);
    section.align = MAX_ALIGN;
  }
}

const hasExports = ({ native }: DirectiveTarget): boolean =>
  native instanceof CoffFileAttributes && native.exports.length > 0;

function setKind(section: OpenSection, kind: SectionKind): void {
  ownNative(section, CoffSectionAttributes).kind = kind;
  section.flags = FLAGS[kind];
  section.isZeroFilled = kind === "bss";
}

/** Gives the larger of the attribute's alignment and an earlier one. An alignment of 0 asks for nothing. */
function readAlignment(attribute: WrittenAttribute, earlier: number | undefined): number | undefined {
  const value = attribute.valueAfter("=");
  if (value.number() === 0) return earlier;
  if (value.alignment() > MAX_ALIGN) throw value.wrong(`an alignment of at most ${MAX_ALIGN} in COFF`);
  return Math.max(value.alignment(), earlier ?? 1);
}

/** Reads `comdat=SELECTION:NAME`. */
function comdatIn(attributes: readonly WrittenAttribute[]): Comdat | undefined {
  const value = attributes.findLast(({ word }) => word === "comdat")?.valueAfter("=");
  if (value === undefined) return undefined;
  const [, digits, symbol] = /^(\w+):(\S+)$/.exec(value.text) ?? [];
  const selection = Number(digits);
  if (selection >= 1 && selection <= LAST_SELECTION) return { selection, symbol };
  throw value.wrong(`a selection from 1 to ${LAST_SELECTION} and a name, as in \`comdat=2:name\``);
}
