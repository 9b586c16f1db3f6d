import { Problem } from "../../diagnostics/problem.js";
import type { OpenSection, SectionLine, SectionRules, WrittenAttribute } from "../../object/directives.js";
import type { ByteString } from "../../primitives/bytes.js";
import { ElfFlag, ElfType, elfFlagsOf, elfTypeOf, entrySizeOf, setElfAttributes } from "./attributes.js";

/** Stands for the size of a pointer in the table below. */
const POINTER = 0;

type Defaults = readonly [type: ElfType, flags: number, align: number];

const DEFAULTS: ReadonlyMap<ByteString, Defaults> = new Map([
  [".text", [ElfType.Progbits, ElfFlag.Alloc | ElfFlag.Exec, 16]],
  [".rodata", [ElfType.Progbits, ElfFlag.Alloc, 4]],
  [".lrodata", [ElfType.Progbits, ElfFlag.Alloc, 4]],
  [".data", [ElfType.Progbits, ElfFlag.Alloc | ElfFlag.Write, 4]],
  [".ldata", [ElfType.Progbits, ElfFlag.Alloc | ElfFlag.Write, 4]],
  [".bss", [ElfType.Nobits, ElfFlag.Alloc | ElfFlag.Write, 4]],
  [".lbss", [ElfType.Nobits, ElfFlag.Alloc | ElfFlag.Write, 4]],
  [".tdata", [ElfType.Progbits, ElfFlag.Alloc | ElfFlag.Write | ElfFlag.Tls, 4]],
  [".tbss", [ElfType.Nobits, ElfFlag.Alloc | ElfFlag.Write | ElfFlag.Tls, 4]],
  [".comment", [ElfType.Progbits, 0, 1]],
  [".preinit_array", [ElfType.PreinitArray, ElfFlag.Alloc, POINTER]],
  [".init_array", [ElfType.InitArray, ElfFlag.Alloc, POINTER]],
  [".fini_array", [ElfType.FiniArray, ElfFlag.Alloc, POINTER]],
  [".note", [ElfType.Note, 0, 4]],
]);

const TYPES: ReadonlyMap<string, ElfType> = new Map([
  ["progbits", ElfType.Progbits],
  ["nobits", ElfType.Nobits],
  ["note", ElfType.Note],
  ["preinit_array", ElfType.PreinitArray],
  ["init_array", ElfType.InitArray],
  ["fini_array", ElfType.FiniArray],
]);

/** Each may also be written with `no` in front. */
const FLAGS: ReadonlyMap<string, ElfFlag> = new Map([
  ["alloc", ElfFlag.Alloc],
  ["exec", ElfFlag.Exec],
  ["write", ElfFlag.Write],
  ["tls", ElfFlag.Tls],
  ["merge", ElfFlag.Merge],
  ["strings", ElfFlag.Strings],
]);

const knownWords = (): string[] => [
  ...TYPES.keys(),
  ...[...FLAGS.keys()].flatMap((name) => [name, `no${name}`]),
  "align",
];

/** Without its dot, each of these names gives read-only data. Code in such a section has a warning of its own. */
const DOTLESS = ["data", "bss"];

/** What one `section` line asks for. */
interface Request {
  type?: ElfType;
  /** The flags that the line turns on. */
  set: number;
  /** The flags that the line turns on or off. */
  mentioned: number;
  align?: number;
  entrySize?: number;
  entryAlign?: number;
}

/** Reads `section` lines as NASM does for ELF. */
export class ElfSectionRules implements SectionRules {
  readonly startsWithText = false;

  constructor(private readonly pointerSize: number) {}

  applyDefaults(section: OpenSection): void {
    const [type, flags, align] = DEFAULTS.get(section.name) ?? [ElfType.Progbits, ElfFlag.Alloc, 1];
    setElfAttributes(section, type, flags, 0);
    section.align = align === POINTER ? this.pointerSize : align;
  }

  applyLine(section: OpenSection, line: SectionLine): void {
    if (line.attributes.length === 0) {
      if (line.isFirst && DOTLESS.includes(section.name)) reportDotless(section.name, line);
      return;
    }
    const request: Request = { set: 0, mentioned: 0 };
    for (const attribute of line.attributes) {
      if (!this.read(attribute, request)) line.reportUnknown(attribute, "an ELF", knownWords());
    }
    if (line.isFirst) declare(section, request);
    else redeclare(section, request, line);
  }

  /** Adds the attribute to the request, and says whether it is known. */
  private read(attribute: WrittenAttribute, request: Request): boolean {
    const { word, hasValue } = attribute;
    const size = word === "pointer" ? this.pointerSize : attribute.size;
    if (size !== 0) {
      request.entrySize = size * (hasValue ? Number(attribute.valueAfter("*").number()) : 1);
      request.entryAlign = size & -size;
    } else if (word === "align") {
      const value = attribute.valueAfter("=");
      if (value.number() !== 0) request.align = value.alignment();
    } else if (hasValue) {
      return false;
    } else if (TYPES.has(word)) {
      request.type = TYPES.get(word);
      if (word.endsWith("_array")) request.entryAlign ??= this.pointerSize;
    } else {
      const [, no, name] = /^(no)?(.*)$/s.exec(word === "readonly" ? "nowrite" : word) as string[];
      const flag = FLAGS.get(name);
      if (flag === undefined) return false;
      request.mentioned |= flag;
      request.set = no ? request.set & ~flag : request.set | flag;
    }
    return true;
  }
}

function declare(section: OpenSection, request: Request): void {
  const flags = (elfFlagsOf(section) & ~request.mentioned) | request.set;
  const entrySize = request.entrySize ?? (flags & ElfFlag.Strings ? 1 : 0);
  setElfAttributes(section, request.type ?? elfTypeOf(section), flags, entrySize);
  // As in NASM, any attribute at all cancels the alignment that the section's name would give it.
  section.align = request.align ?? request.entryAlign ?? 1;
  if (flags & ElfFlag.Merge && entrySize <= 0) {
    throw new Problem("bad-argument", "`merge` needs `strings`, or an entry size such as `qword`", {
      focus: [{ text: "merge" }],
    });
  }
}

function redeclare(section: OpenSection, request: Request, line: SectionLine): void {
  const { type = elfTypeOf(section), entrySize = entrySizeOf(section), set, mentioned, align = 1 } = request;
  section.align = Math.max(section.align, align);
  if (type !== elfTypeOf(section) || (elfFlagsOf(section) & mentioned) !== set || entrySize !== entrySizeOf(section)) {
    line.reportRedeclared();
  }
}

function reportDotless(name: ByteString, { target }: SectionLine): void {
  target.reporter.report("section-without-dot", target.at, `\`${name}\` is not \`.${name}\`, and is read-only`, {
    focus: [{ text: name }],
    help: `write \`section .${name}\``,
  });
}
