/** The text that `[map]` asks for. It is laid out exactly as NASM's is, because builds read addresses from it. */

import type { ObjectFile } from "../../object/model.js";
import { groupBySection, inDefinitionOrder } from "../../object/symbols.js";
import type { ByteString } from "../../primitives/bytes.js";
import { type Int, unsigned } from "../../primitives/integer.js";
import { MapPart } from "./attributes.js";
import type { Placed, Plan } from "./place.js";

const LINE_WIDTH = 79;

const hex = (value: Int): string => unsigned(value).toString(16).toUpperCase();
const column = (value: Int): string => hex(value).padStart(16);
const eightDigits = (value: Int): string => hex(value).padStart(8, "0");
const heading = (depth: number, title: ByteString): ByteString =>
  `${`${"-".repeat(depth)} ${title} `.padEnd(LINE_WIDTH, "-")}\n\n`;

/** Returns the map's text. `parts` is a set of `MapPart` bits. */
export function mapText(object: ObjectFile, plan: Plan, parts: number, outputName: ByteString): ByteString {
  // NASM's manual says that the default is `all`, but NASM itself writes the brief map.
  const wanted = parts || MapPart.Summary;
  const regions = [...plan.loaded, ...plan.regions.filter(({ reserved }) => reserved)];
  let text = `\n${heading(1, "NASM Map file")}Source file:  ${object.sourceName ?? ""}\nOutput file:  ${outputName}\n\n`;
  if (wanted & MapPart.Summary) text += summary(plan.origin, regions);
  if (wanted & MapPart.Sections) text += heading(2, "Sections (detailed)") + regions.map(sectionDetails).join("");
  if (wanted & MapPart.Symbols) text += symbolList(object, regions);
  return text;
}

const classOf = ({ reserved }: Placed): string => (reserved ? "nobits" : "progbits");

function summary(origin: bigint, regions: readonly Placed[]): ByteString {
  const rows = regions.map((region) => {
    const { vstart, start, size, name } = region;
    const addresses = [vstart, start, start + size].map(column);
    return `${[...addresses, eightDigits(size), classOf(region).padEnd(8), name].join("  ")}\n`;
  });
  const titles = "Vstart            Start             Stop              Length    Class     Name\n";
  return `${heading(2, "Program origin")}${eightDigits(origin)}\n\n${heading(2, "Sections (summary)")}${titles}${rows.join("")}\n`;
}

function sectionDetails(region: Placed): ByteString {
  const { size, start, align, follows, vstart, valign, vfollows } = region;
  const fields = { class: classOf(region), length: size, start, align, follows, vstart, valign, vfollows };
  const rows = Object.entries(fields).map(([name, value = "not defined"]) => {
    return `${`${name}:`.padEnd(11)}${typeof value === "string" ? value : column(value)}\n`;
  });
  return `${heading(4, `Section ${region.name}`)}${rows.join("")}\n`;
}

function symbolList(object: ObjectFile, regions: readonly Placed[]): ByteString {
  const bySection = groupBySection(inDefinitionOrder(object));
  let text = heading(2, "Symbols");
  const constants = bySection.get(undefined)?.map(({ name, value }) => `${eightDigits(value)}  ${name}\n`);
  if (constants !== undefined) text += `${heading(4, "No Section")}Value     Name\n${constants.join("")}\n\n`;
  for (const { section, start, vstart } of regions) {
    const rows = bySection.get(section)?.map(({ name, value }) => {
      return `${column(start + BigInt(value))}  ${column(vstart + BigInt(value))}  ${name}\n`;
    });
    if (rows === undefined) continue;
    text += `${heading(4, `Section ${section.name}`)}Real              Virtual           Name\n${rows.join("")}\n`;
  }
  return text;
}
