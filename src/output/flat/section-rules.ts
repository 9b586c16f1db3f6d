import { Problem } from "../../diagnostics/problem.js";
import type { OpenSection, SectionLine, SectionRules, WrittenAttribute } from "../../object/directives.js";
import { ownNative } from "../../object/parts.js";
import { Placement } from "./attributes.js";

const KNOWN_WORDS = ["progbits", "nobits", "align", "valign", "start", "vstart", "follows", "vfollows"];

/** Reads `section` lines as NASM does for a flat binary. */
export const FLAT_SECTION_RULES: SectionRules = {
  startsWithText: true,

  applyDefaults(section: OpenSection): void {
    section.isZeroFilled = section.name === ".bss";
  },

  applyLine(section: OpenSection, line: SectionLine): void {
    let { isZeroFilled } = section;
    for (const attribute of line.attributes) {
      if (attribute.word === "progbits" || attribute.word === "nobits") isZeroFilled = attribute.word === "nobits";
      else if (!readPlacement(attribute, ownNative(section, Placement))) {
        line.reportUnknown(attribute, "a flat binary's", KNOWN_WORDS);
      }
    }
    if (line.isEmpty) section.isZeroFilled = isZeroFilled;
    else if (isZeroFilled !== section.isZeroFilled) line.reportRedeclared();
  },

  /** A section has a default alignment only until one is asked for, even an alignment of 1. */
  noteAlignment(section: OpenSection): void {
    ownNative(section, Placement).align ??= 1;
  },
};

/** Says whether the attribute is one of a placement. */
function readPlacement(attribute: WrittenAttribute, placement: Placement): boolean {
  const { word } = attribute;
  if (word === "align" || word === "valign") {
    placement[word] = Math.max(placement[word] ?? 1, attribute.valueAfter("=").alignment());
  } else if (word === "start" || word === "vstart") {
    setOnce(placement, word, attribute.valueAfter("=").eventualNumber());
  } else if (word === "follows" || word === "vfollows") {
    setOnce(placement, word, attribute.valueAfter("=").text);
  } else {
    return false;
  }
  return true;
}

function setOnce<K extends keyof Placement>(placement: Placement, key: K, value: Placement[K]): void {
  if (placement[key] !== undefined && placement[key] !== value) {
    throw new Problem("bad-argument", `the section already has \`${key}=${placement[key]}\``, {
      focus: [{ text: key }],
    });
  }
  placement[key] = value;
}
