import { PRECEDENCE } from "../../grammar/nasm/ast.js";
import { lowerCase } from "../../grammar/nasm/characters.js";
import { Kind } from "../../grammar/nasm/token.js";
import { Role } from "../../grammar/nasm/words.js";
import { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import { roleOf, wordOf } from "../lexicon/nasm.js";
import { type Placement, SectionFlag, SectionType } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import { pointerSize } from "../settings/settings.js";
import type { Section } from "../unit/section.js";
import type { Unit } from "../unit/unit.js";
import type { Arguments } from "./context.js";
import { applyDefaults } from "./section-defaults.js";

const TYPES: ReadonlyMap<string, SectionType> = new Map([
  ["progbits", SectionType.Progbits],
  ["nobits", SectionType.Nobits],
  ["note", SectionType.Note],
  ["preinit_array", SectionType.PreinitArray],
  ["init_array", SectionType.InitArray],
  ["fini_array", SectionType.FiniArray],
]);

/** Each may also be written with `no` in front. */
const FLAGS: ReadonlyMap<string, SectionFlag> = new Map([
  ["alloc", SectionFlag.Alloc],
  ["exec", SectionFlag.Exec],
  ["write", SectionFlag.Write],
  ["tls", SectionFlag.Tls],
  ["merge", SectionFlag.Merge],
  ["strings", SectionFlag.Strings],
]);

const FLAT_ATTRIBUTES = ["progbits", "nobits", "align", "valign", "start", "vstart", "follows", "vfollows"];

/** Without its dot, each is only read-only data. Code in such a section has a warning of its own. */
const DOTLESS = ["data", "bss"];

/** What one `section` line asks for. */
interface Request {
  type?: SectionType;
  set: number;
  clear: number;
  align?: number;
  entrySize?: number;
  entryAlign?: number;
}

/** The `section` directive. */
export class Sections {
  private readonly byName = new Map<ByteString, Section>();

  constructor(private readonly unit: Unit) {}

  named(name: ByteString): Section {
    let section = this.byName.get(name);
    if (section === undefined) {
      section = applyDefaults(this.unit.addSection(name), this.unit.settings.format);
      this.byName.set(name, section);
    }
    return section;
  }

  enter(args: Arguments): void {
    if (args.isEmpty) throw args.wrong("a name, such as `.text`");
    const space = args.tokens.findIndex(({ kind }) => kind === Kind.Space);
    const name = (space < 0 ? args : args.slice(0, space)).text;
    const isNew = !this.byName.has(name);
    const section = this.named(name);
    this.unit.section = section;
    if (space < 0 && isNew && section.placement === undefined && DOTLESS.includes(name)) this.reportDotless(name);
    if (space < 0) return;
    const request: Request = { set: 0, clear: 0 };
    for (const attribute of splitAttributes(args.slice(space))) {
      const word = lowerCase(attribute.tokens[0].text);
      const known = section.placement
        ? this.flatAttribute(section.placement, word, attribute, request)
        : this.elfAttribute(word, attribute, request);
      if (!known) this.reportUnknown(attribute.tokens[0].text);
    }
    if (isNew || (section.placement !== undefined && section.raw === 0)) declare(section, request);
    else this.redeclare(section, request);
  }

  private elfAttribute(word: string, attribute: Arguments, request: Request): boolean {
    const [first, second] = attribute.tokens.filter(({ kind }) => kind !== Kind.Space);
    const size =
      word === "pointer"
        ? pointerSize(this.unit.settings.format)
        : roleOf(first) === Role.Size
          ? wordOf(first).code
          : 0;
    if (size !== 0) {
      request.entrySize = size * (second === undefined ? 1 : Number(valueAfter(attribute, Kind.Star).number()));
      request.entryAlign = size & -size;
    } else if (word === "align") {
      const value = valueAfter(attribute, Kind.Equal);
      if (value.number() !== 0) request.align = value.alignment();
    } else if (second !== undefined) {
      return false;
    } else if (TYPES.has(word)) {
      request.type = TYPES.get(word);
      if (word.endsWith("_array")) request.entryAlign ??= pointerSize(this.unit.settings.format);
    } else {
      const [, no, name] = /^(no)?(.*)$/s.exec(word === "readonly" ? "nowrite" : word) as string[];
      const flag = FLAGS.get(name);
      if (flag === undefined) return false;
      request.clear |= flag;
      request.set = no ? request.set & ~flag : request.set | flag;
    }
    return true;
  }

  private flatAttribute(placement: Placement, word: string, attribute: Arguments, request: Request): boolean {
    if (word === "progbits" || word === "nobits") {
      request.type = TYPES.get(word);
    } else if (word === "align" || word === "valign") {
      placement[word] = Math.max(placement[word] ?? 1, valueAfter(attribute, Kind.Equal).alignment());
    } else if (word === "start" || word === "vstart") {
      place(placement, word, valueAfter(attribute, Kind.Equal).eventualNumber());
    } else if (word === "follows" || word === "vfollows") {
      place(placement, word, valueAfter(attribute, Kind.Equal).text);
    } else {
      return false;
    }
    return true;
  }

  private redeclare(section: Section, { type = section.type, set, clear, align = 1, entrySize }: Request): void {
    section.align = Math.max(section.align, align);
    const differs =
      type !== section.type ||
      (section.flags & clear) !== set ||
      (entrySize ?? section.entrySize) !== section.entrySize;
    if (!differs) return;
    this.unit.reporter.report(
      "section-redeclared",
      this.unit.at,
      `\`${section.name}\` keeps the attributes that it already has`,
      {
        notes: [{ message: "the section starts here", at: section.at }],
      },
    );
  }

  private reportDotless(name: ByteString): void {
    this.unit.reporter.report(
      "section-without-dot",
      this.unit.at,
      `\`${name}\` is not \`.${name}\`, and is read-only`,
      {
        focus: [{ text: name }],
        help: `write \`section .${name}\``,
      },
    );
  }

  private reportUnknown(text: ByteString): void {
    const isFlat = this.unit.settings.format === "bin";
    const flags = [...FLAGS.keys()].flatMap((name) => [name, `no${name}`]);
    const guess = nearest(text, isFlat ? FLAT_ATTRIBUTES : [...TYPES.keys(), ...flags, "align"]);
    const message = `\`${text}\` is no attribute of ${isFlat ? "a flat binary's" : "an ELF"} section, and is ignored`;
    this.unit.reporter.report("unknown-attribute", this.unit.at, message, {
      focus: [{ text }],
      help: didYouMean(guess),
    });
  }
}

function declare(section: Section, request: Request): void {
  section.type = request.type ?? section.type;
  section.flags = (section.flags & ~request.clear) | request.set;
  section.entrySize = request.entrySize ?? (section.flags & SectionFlag.Strings ? 1 : 0);
  // As in NASM, any attribute at all cancels the alignment that the section's name would give it.
  if (section.placement === undefined) section.align = request.align ?? request.entryAlign ?? 1;
  if (section.flags & SectionFlag.Merge && section.entrySize <= 0) {
    throw new Problem("bad-argument", "`merge` needs `strings`, or an entry size such as `qword`", {
      focus: [{ text: "merge" }],
    });
  }
}

function place<K extends keyof Placement>(placement: Placement, key: K, value: Placement[K]): void {
  if (placement[key] !== undefined && placement[key] !== value) {
    throw new Problem("bad-argument", `the section already has \`${key}=${placement[key]}\``, {
      focus: [{ text: key }],
    });
  }
  placement[key] = value;
}

function valueAfter(attribute: Arguments, sign: Kind): Arguments {
  const rest = attribute.slice(1);
  if (rest.tokens[0]?.kind === sign) return rest.slice(1);
  throw attribute.wrong(`attributes such as \`${attribute.tokens[0].text}${sign === Kind.Star ? "*2" : "=16"}\``);
}

/** An attribute starts at a name that follows a space, unless an expression is still open there. */
function splitAttributes(args: Arguments): Arguments[] {
  const { tokens } = args;
  const attributes: Arguments[] = [];
  let [start, depth] = [0, 0];
  let open = false;
  for (const [i, { kind }] of tokens.entries()) {
    if (kind === Kind.Space) continue;
    const isBreak = kind === Kind.Name && tokens[i - 1]?.kind === Kind.Space && !open;
    if (depth === 0 && (isBreak || kind === Kind.Comma)) {
      attributes.push(args.slice(start, i));
      start = kind === Kind.Comma ? i + 1 : i;
    }
    depth += kind === Kind.LeftParen ? 1 : kind === Kind.RightParen ? -1 : 0;
    open = PRECEDENCE[kind] > 0;
  }
  return [...attributes, args.slice(start)].filter((attribute) => !attribute.isEmpty);
}
