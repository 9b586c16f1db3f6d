import { keywordNames as gnuKeywords } from "../../grammar/gnu/words.js";
import { keywordsWith, Role } from "../../grammar/nasm/words.js";
import { registerNamed } from "../gnu/assembly-state.js";
import { directiveTable } from "../gnu/directives/index.js";
import { findPrefixAction } from "../gnu/prefixes.js";
import { directiveNames } from "../preprocess/directives/table.js";
import { type ByteString, decodeUtf8 } from "../primitives/bytes.js";
import { cfiDirectives } from "../unwind/directives.js";
import { mnemonicNames } from "../x86/mnemonics.js";
import { prefixNames } from "../x86/prefixes.js";
import { registerNames } from "../x86/registers.js";
import type { Entity, NameIndex } from "./name-index.js";
import type { Point, Range } from "./places.js";
import type { SourceText } from "./source-text.js";
import { createLineParser, type Syntax } from "./statement-cache.js";
import type { NameKind } from "./written-definitions.js";

export interface Completion {
  readonly text: string;
  readonly kind: NameKind | "mnemonic" | "directive" | "register" | "keyword";
}

export interface Completions {
  /** The part of a word before the cursor, which a completion replaces. */
  readonly range: Range;
  /** Those that start with the word's first character, in either case, or all if there is no word yet. */
  readonly items: readonly Completion[];
}

const WORD_BEFORE_CURSOR = { nasm: /(?:%[%$]?)?[\w.?@$#~\x80-\xff]*$/, gnu: /[\w.$\x80-\xff]*$/ };

const asKind = (kind: Completion["kind"], names: Iterable<string>): Completion[] =>
  Array.from(names, (text) => ({ text, kind }));

function statementWords(syntax: Syntax): Completion[] {
  const isGnu = syntax === "gnu";
  const directives = isGnu
    ? directiveTable().keys()
    : [
        ...keywordsWith(Role.Data, Role.Reserve, Role.Equ, Role.Times, Role.Directive),
        ...cfiDirectives().keys(),
        ...directiveNames().map((name) => `%${name}`),
      ];
  const prefixes = prefixNames().filter((name) => !isGnu || findPrefixAction(name) !== undefined);
  return [...asKind("mnemonic", mnemonicNames()), ...asKind("directive", directives), ...asKind("keyword", prefixes)];
}

function operandWords(syntax: Syntax): Completion[] {
  if (syntax === "gnu")
    return [
      ...asKind("register", registerNames().filter(registerNamed)),
      ...asKind(
        "keyword",
        gnuKeywords().filter((name) => name.length > 1),
      ),
    ];
  return [
    ...asKind("register", registerNames()),
    ...asKind("keyword", keywordsWith(Role.Size, Role.Qualifier, Role.Wrt, Role.Dup)),
  ];
}

const isMultiLine = ({ sites }: Entity): boolean => sites.some(({ macro }) => macro?.isMultiLine !== false);

function macroWords(names: NameIndex, keeps: (macro: Entity) => boolean): Completion[] {
  const spelt = ({ sites, name }: Entity): string => decodeUtf8(sites[0]?.macro?.name ?? name);
  return asKind(
    "macro",
    [...names.macros.values()].filter((macro) => keeps(macro) && !macro.name.startsWith("..@")).map(spelt),
  );
}

/** A local label of the present scope is offered as `.name`, and the others by their full names. */
function symbolWords(names: NameIndex, scope: Entity | undefined): Completion[] {
  return [...names.symbols.values()].flatMap(({ kind, name, ownName, parent }) => {
    if (kind === undefined || name.startsWith("..@")) return [];
    return { kind, text: decodeUtf8(parent === scope && ownName[0] === "." ? ownName : name) };
  });
}

/** What may be written after this much of a line, which is found by parsing it with a word in that place. */
function placeAfter(names: NameIndex, before: ByteString): "statement" | "operand" | undefined {
  const parse = createLineParser(names.run.syntax, (name) => names.macroNamed(name) !== undefined);
  const statement = parse(`${before}nop`).at(-1);
  const role = statement?.tokens.at(-1)?.role;
  if (role === "comment" || role === "string" || role === "number") return undefined;
  return statement?.keyword?.start === before.length ? "statement" : "operand";
}

export function completionsAt(names: NameIndex, file: SourceText, point: Point): Completions {
  const { syntax } = names.run;
  const line = file.line(point.line);
  const cursor = file.offsetAt(point);
  const before = file.text.slice(line.offset, cursor);
  const word = WORD_BEFORE_CURSOR[syntax].exec(before.slice(-200))?.[0] ?? "";
  const place = placeAfter(names, before.slice(0, before.length - word.length));
  let all: Completion[] = [];
  if (place === "statement") all = [...statementWords(syntax), ...macroWords(names, () => true)];
  else if (place === "operand") {
    const macros = macroWords(names, (macro) => !isMultiLine(macro) || macro.sites[0]?.macro === undefined);
    all = [...symbolWords(names, names.scopeAt(file, line.first)), ...operandWords(syntax), ...macros];
  }
  const first = decodeUtf8(word).slice(0, 1).toLowerCase();
  const seen = new Set<string>();
  const items = all.filter(({ text }) => text.toLowerCase().startsWith(first) && !seen.has(text) && seen.add(text));
  return { range: file.rangeOf({ start: cursor - word.length, end: cursor }), items };
}
