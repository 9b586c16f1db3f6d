import { Problem } from "../../diagnostics/problem.js";
import { nearest } from "../../diagnostics/suggest.js";
import { didYouMean } from "../../diagnostics/wording.js";
import type { ByteString } from "../../primitives/bytes.js";

/** A header has this many bytes for a segment's name, and as many for a section's. */
export const NAME_SIZE = 16;

/** The names of other Unix systems that stand for a Mach-O section. */
const STANDARD_NAMES: ReadonlyMap<ByteString, ByteString> = new Map([
  [".text", "__TEXT,__text"],
  [".rodata", "__DATA,__const"],
  [".data", "__DATA,__data"],
  [".bss", "__DATA,__bss"],
]);

export type SectionName = readonly [segment: ByteString, section: ByteString];

/** Splits a name as the source wrote it into the two that a header holds. Throws a `Problem` if it is not valid. */
export function splitSectionName(written: ByteString): SectionName {
  const name = STANDARD_NAMES.get(written) ?? written;
  const comma = name.indexOf(",");
  if (comma < 0) throw badName(`Mach-O has no section \`${name}\``, name, helpForUnknown(name));
  const parts: SectionName = [name.slice(0, comma), name.slice(comma + 1)];
  if (parts.includes("")) {
    throw badName(`\`${name}\` lacks a segment or a section`, name, "write `__SEGMENT,__section`, with no spaces");
  }
  const tooLong = parts.find((part) => part.length > NAME_SIZE);
  if (tooLong === undefined) return parts;
  const help = tooLong.includes(",") ? "attributes follow a space, as in `__TEXT,__stubs code`" : undefined;
  throw badName(`\`${tooLong}\` is longer than the ${NAME_SIZE} bytes that Mach-O has for a name`, tooLong, help);
}

function badName(message: ByteString, text: ByteString, help: string | undefined): Problem {
  return new Problem("bad-section-name", message, { focus: [{ text }], help });
}

function helpForUnknown(name: ByteString): string {
  if (name === ".note.GNU-stack") return "it is only for ELF: put it under `%ifidn __?OUTPUT_FORMAT?__, elf64`";
  const segment = /^\.?(text|init|fini)\b/.test(name) ? "__TEXT" : "__DATA";
  const section = `__${name.replace(/^[._]+/, "").replaceAll(".", "_")}`.slice(0, NAME_SIZE);
  const example = `${segment},${section}${segment === "__TEXT" ? " code" : ""}`;
  return didYouMean(nearest(name, STANDARD_NAMES.keys())) ?? `name a segment and a section, as in \`${example}\``;
}
