import { PRECEDENCE } from "../../grammar/nasm/ast.js";
import { lowerCase } from "../../grammar/nasm/characters.js";
import { Kind } from "../../grammar/nasm/token.js";
import { Role } from "../../grammar/nasm/words.js";
import type { Details } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import { roleOf, wordOf } from "../lexicon/nasm.js";
import type { WrittenAttribute } from "../object/directives.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Section } from "../unit/section.js";
import type { Unit } from "../unit/unit.js";
import type { NasmArguments } from "./directive-context.js";

/** Implements the `section` directive. The format decides what a name implies and what each attribute means. */
export class Sections {
  private readonly byKey = new Map<string, Section>();

  constructor(private readonly unit: Unit) {}

  /** The section that a line with this name and these attributes means. It is made if this is its first mention. */
  named(written: ByteString, attributes: readonly Attribute[] = []): Section {
    const rules = this.unit.format.sections;
    const { name, key } = rules.identify?.(written, attributes) ?? { name: written, key: written };
    let section = this.byKey.get(key);
    if (section === undefined) {
      section = this.unit.addSection(name, key);
      this.byKey.set(key, section);
      rules.applyDefaults(section);
    }
    return section;
  }

  enter(args: NasmArguments): void {
    if (args.isEmpty) throw args.wrong("a name, such as `.text`");
    const { unit } = this;
    const space = args.tokens.findIndex(({ kind }) => kind === Kind.Space);
    const attributes = space < 0 ? [] : splitAttributes(args.slice(space)).map((part) => new Attribute(part));
    const knownCount = this.byKey.size;
    const writtenName = (space < 0 ? args : args.slice(0, space)).text;
    const section = this.named(writtenName, attributes);
    unit.section = section;
    unit.format.sections.applyLine(section, {
      writtenName,
      attributes,
      isFirst: this.byKey.size > knownCount,
      isEmpty: section.settledSize === 0,
      target: unit,
      reportUnknown: (...details) => this.reportUnknown(...details),
      reportRedeclared: () => this.reportRedeclared(section),
    });
  }

  private reportRedeclared({ name, at }: Section): void {
    const message = `\`${name}\` keeps the attributes that it already has`;
    this.unit.reporter.report("section-redeclared", this.unit.at, message, {
      notes: [{ message: "the section starts here", at }],
    });
  }

  private reportUnknown(
    { spelling }: WrittenAttribute,
    owner: string,
    knownWords: Iterable<string>,
    details?: Details,
  ): void {
    const message = `\`${spelling}\` is no attribute of ${owner} section, and is ignored`;
    this.unit.reporter.report("unknown-attribute", this.unit.at, message, {
      ...details,
      focus: [{ text: spelling }],
      help: didYouMean(nearest(spelling, knownWords)),
    });
  }
}

class Attribute implements WrittenAttribute {
  readonly spelling: string;
  readonly word: string;
  readonly hasValue: boolean;
  readonly size: number;

  constructor(private readonly args: NasmArguments) {
    const [first] = args.tokens;
    this.spelling = first.text;
    this.word = lowerCase(first.text);
    this.hasValue = args.tokens.length > 1;
    this.size = roleOf(first) === Role.Size ? wordOf(first).code : 0;
  }

  valueAfter(sign: "=" | "*"): NasmArguments {
    const rest = this.args.slice(1);
    if (rest.tokens[0]?.kind === (sign === "*" ? Kind.Star : Kind.Equal)) return rest.slice(1);
    throw this.args.wrong(`attributes such as \`${this.spelling}${sign === "*" ? "*2" : "=16"}\``);
  }
}

/** Splits a section's attributes. One starts at each name after a space, unless that continues an expression. */
function splitAttributes(args: NasmArguments): NasmArguments[] {
  const { tokens } = args;
  const attributes: NasmArguments[] = [];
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
