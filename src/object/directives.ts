/**
 * How a format reads its own part of NASM's syntax: the attributes of a `section` line, and its directives. The front
 * end implements these interfaces, so a format needs no tokens, expressions or unit.
 */

import type { Details, Problem } from "../diagnostics/problem.js";
import type { Reporter } from "../diagnostics/reporter.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { Position } from "../source/positions.js";
import type { ObjectSymbol, SectionAttributes } from "./model.js";

/** The arguments of a directive, or a part of them. A method throws a `Problem` if they are not what it reads. */
export interface DirectiveArguments {
  readonly text: ByteString;
  readonly isEmpty: boolean;
  /** The parts between commas. */
  parameters(): DirectiveArguments[];
  /** The parts between spaces. */
  words(): DirectiveArguments[];
  /** The value of an expression that must be known at this line. */
  number(): Int;
  /** The value of an expression whose symbols may be defined further down. */
  eventualNumber(): Int;
  /** A number that is a power of two. */
  alignment(): number;
  /** The symbol that they name. This counts as a use of it, so it must be defined or declared somewhere. */
  symbol(): ObjectSymbol;
  expectNone(): void;
  /** The error that says what the directive takes in their place. */
  wrong(wanted: string, help?: string): Problem;
}

/** The file that is being assembled, as far as a directive may see and change it. */
export interface DirectiveTarget {
  readonly reporter: Reporter;
  /** The line that is being read. */
  readonly at: Position;
  /** Becomes the object's `native`. */
  native: object | undefined;
  /** Lets the linker cut the sections at their exported labels, throughout the file. */
  divideIntoSubsections(): void;
}

export interface FormatDirective {
  /** How it may be written: as `name`, as `[name]`, or as `%pragma FAMILY name`. */
  readonly forms: readonly ("bare" | "bracketed" | "pragma")[];
  /** The advice for someone who uses it with a format that lacks it. */
  readonly helpElsewhere?: string;
  run(args: DirectiveArguments, target: DirectiveTarget): void;
}

/** One attribute on a `section` line, such as `exec`, `align=16` or `qword*2`. */
export interface WrittenAttribute {
  /** Its first word, as written. */
  readonly spelling: string;
  /** That word in lower case. */
  readonly word: string;
  /** Whether anything follows that word. */
  readonly hasValue: boolean;
  /** The number of bytes that the word stands for if it is a size keyword, and otherwise 0. */
  readonly size: number;
  /** What follows the word and the sign. Throws a `Problem` if the sign is not there. */
  valueAfter(sign: "=" | "*"): DirectiveArguments;
}

export interface SectionLine {
  /** The section's name as this line spells it. */
  readonly writtenName: ByteString;
  readonly attributes: readonly WrittenAttribute[];
  /** Whether this line is the first mention of the section. */
  readonly isFirst: boolean;
  /** Whether the section holds nothing yet. */
  readonly isEmpty: boolean;
  readonly target: DirectiveTarget;
  /** Warns that the attribute is ignored. `owner` completes "is no attribute of … section". */
  reportUnknown(attribute: WrittenAttribute, owner: string, knownWords: Iterable<string>, details?: Details): void;
  /** Warns that the line asks for other attributes than the section keeps. */
  reportRedeclared(): void;
}

export interface SectionIdentity {
  /** The name that the object gives the section. */
  readonly name: ByteString;
  /** Lines with the same key mean the same section. */
  readonly key: string;
}

/** A section whose attributes a format may still set. */
export interface OpenSection extends SectionAttributes {
  readonly name: ByteString;
}

export interface SectionRules {
  /** Whether `.text` is the first section even if the source names another before it. */
  readonly startsWithText: boolean;
  /** The attribute that makes a section executable, for messages. It is `exec` unless this says otherwise. */
  readonly codeAttribute?: string;
  /** Says which section a line means, for a format in which the name as written does not settle that. */
  identify?(name: ByteString, attributes: readonly WrittenAttribute[]): SectionIdentity;
  /** Gives a new section the attributes that its name implies. */
  applyDefaults(section: OpenSection): void;
  /** Obeys a `section` line, which may have no attributes. */
  applyLine(section: OpenSection, line: SectionLine): void;
  /** Called after `align` or `sectalign` has asked for an alignment of the section. */
  noteAlignment?(section: OpenSection, target: DirectiveTarget): void;
}
