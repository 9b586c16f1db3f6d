import { Shape } from "../../../grammar/gnu/ast.js";
import { readNumber } from "../../../grammar/gnu/literals.js";
import { Problem } from "../../diagnostics/problem.js";
import { ElfFlag, ElfType } from "../../output/elf/attributes.js";
import type { Arguments } from "../arguments.js";
import type { AssemblyState } from "../assembly-state.js";
import type { Action, Directives } from "../handler.js";
import type { Attributes, Group } from "../sections.js";

// biome-ignore format: a table
const FLAGS: Readonly<Record<string, number | undefined>> = {
  a: ElfFlag.Alloc, w: ElfFlag.Write, x: ElfFlag.Exec, M: ElfFlag.Merge, S: ElfFlag.Strings,
  T: ElfFlag.Tls, o: ElfFlag.LinkOrder, R: ElfFlag.Retain, e: ElfFlag.Exclude, l: ElfFlag.Large,
  // The writer sets the flag of a group's members.
  G: 0, "?": 0,
};

// biome-ignore format: a table
const TYPES: ReadonlyMap<string | undefined, number> = new Map([
  ["progbits", ElfType.Progbits], ["nobits", ElfType.Nobits], ["note", ElfType.Note],
  ["init_array", ElfType.InitArray], ["fini_array", ElfType.FiniArray],
  ["preinit_array", ElfType.PreinitArray], ["unwind", 0x7000_0001],
]);

function badFlag(args: Arguments, letter: string): Problem {
  if (letter !== "d") return args.wrong(1, `flags from \`${Object.keys(FLAGS).join("")}\``);
  return new Problem("gnu-unsupported", `jas does not implement the section flag \`${letter}\``);
}

/** Flags and types may be given as numbers, which are written as in C. */
const NUMBER = /^(?:0x[\da-f]+|\d+)/i;

function numberIn(text: string): number | undefined {
  const number = NUMBER.exec(text)?.[0] === text ? readNumber(text) : undefined;
  return typeof number === "number" && number < 2 ** 32 ? number : undefined;
}

function readFlags(args: Arguments, letters: string): number {
  let flags = 0;
  for (let rest = letters; rest !== ""; ) {
    const item = rest[0] > "9" ? rest[0] : (NUMBER.exec(rest)?.[0] ?? rest[0]);
    const flag = FLAGS[item] ?? numberIn(item);
    if (flag === undefined) throw badFlag(args, item);
    flags |= flag;
    rest = rest.slice(item.length);
  }
  return flags;
}

function readType(args: Arguments, index: number): number {
  const word = args.word(index) ?? "";
  const type = TYPES.get(word) ?? numberIn(word);
  if (type === undefined) throw args.wrong(index, "a type such as `@progbits` or `@nobits`");
  return type;
}

/**
 * Reads `"flags", @type, entry size, linked symbol, group, comdat, unique, number`. The flags say which of the others
 * are present.
 */
function readAttributes({ sections, unit }: AssemblyState, args: Arguments): Attributes {
  const attributes: Attributes = {
    flags: 0,
    type: undefined,
    entrySize: undefined,
    linkedTo: undefined,
    group: undefined,
    unique: undefined,
  };
  if (args.count === 1) return attributes;
  const letters = args.string(1);
  attributes.flags = readFlags(args, letters);
  let next = 2;
  if (args.has(next) && args.word(next) !== "unique") attributes.type = readType(args, next++);
  if (attributes.flags & ElfFlag.Merge) attributes.entrySize = args.number(next++, 0, 2 ** 31);
  if (attributes.flags & ElfFlag.LinkOrder && args.has(next)) {
    // A 0 in place of the symbol links the section to none.
    if (args.at(next) !== 0) attributes.linkedTo = args.name(next);
    next++;
  }
  if (letters.includes("G")) {
    const signature = args.symbol(next++);
    const isComdat = args.word(next) === "comdat";
    if (isComdat) next++;
    attributes.group = sections.group(signature, isComdat);
  } else if (letters.includes("?")) {
    attributes.group = unit.section.group as Group | undefined;
  }
  if (args.word(next) === "unique") {
    attributes.unique = args.number(next + 1, 0, 2 ** 32);
    next += 2;
  }
  if (next < args.count) throw args.wrong(next, "nothing more");
  return attributes;
}

function checkSubsection(args: Arguments, index: number): void {
  if (!args.has(index) || args.constant(index) === 0) return;
  throw new Problem("gnu-unsupported", "jas does not implement subsections", {
    help: "put these lines in a section of their own, with `.pushsection` and `.popsection`",
  });
}

function section(state: AssemblyState, args: Arguments): void {
  if (args.string(0) === "" || args.string(0).includes("\0")) throw args.wrong(0, "a section's name");
  state.sections.enter(state.sections.find(args.string(0), readAttributes(state, args)));
}

function pushSection(state: AssemblyState, args: Arguments): void {
  state.sections.push();
  if (args.has(1) && !args.isString(1)) {
    checkSubsection(args, 1);
    args.list = args.list.toSpliced(1, 1);
  }
  section(state, args);
}

const standard =
  (name: string): Action =>
  ({ sections }: AssemblyState, args: Arguments): void => {
    args.expect(0, 1);
    checkSubsection(args, 0);
    sections.enter(sections.find(name));
  };

/** `.struct`: labels name offsets, up to the next change of section. */
function struct({ unit, sections }: AssemblyState, args: Arguments): void {
  args.expect(1);
  const base = args.constant(0);
  sections.leave();
  unit.enterAbsolute(base);
}

function ident({ sections, unit }: AssemblyState, args: Arguments): void {
  args.expect(1);
  if (!unit.format.isLinked) return;
  const { settled } = sections.find(".comment", { flags: ElfFlag.Merge | ElfFlag.Strings, entrySize: 1 });
  settled.text(`${settled.length === 0 ? "\0" : ""}${args.string(0)}\0`);
}

export const sectionDirectives = (): Directives => ({
  ".section .sect": [Shape.Section, section],
  ".pushsection": [Shape.Section, pushSection],
  ".popsection": ({ sections }) => sections.pop(),
  ".previous": ({ sections }) => sections.swap(),
  ".subsection": (_, args) => checkSubsection(args, 0),
  ".text": standard(".text"),
  ".data": standard(".data"),
  ".bss": standard(".bss"),
  ".struct .offset": struct,
  ".ident": ident,
});
