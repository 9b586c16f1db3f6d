import { lowerCase } from "../../grammar/nasm/characters.js";
import type { Names } from "../../grammar/nasm/names.js";
import type { Token } from "../../grammar/nasm/token.js";
import { KEYWORDS, Role, Word } from "../../grammar/nasm/words.js";
import type { FormatDescription } from "../object/format.js";
import { FORMATS } from "../output/formats.js";

function markKeyword(keywords: readonly string[], token: Token): void {
  for (const name of keywords) {
    // The test of the length spares most names a copy in lower case.
    if (token.text.length === name.length && lowerCase(token.text) === name)
      token.word = new Word(Role.Directive, name);
  }
}

/** Makes keywords of the format's own directives. In any other format those words are free for labels. */
export function addFormatKeywords({ directives }: FormatDescription, names: Names): void {
  const bare = [...directives].filter(([name, { forms }]) => forms.includes("bare") && !KEYWORDS.has(name));
  const keywords = bare.map(([name]) => name);
  if (keywords.length > 0) names.onNew = markKeyword.bind(undefined, keywords);
}

/** The advice for a word that starts a statement only in other output formats. */
export function foreignDirectiveHelp(word: string): string | undefined {
  const owners = Object.values(FORMATS).filter(({ directives }) =>
    directives.get(lowerCase(word))?.forms.includes("bare"),
  );
  if (owners.length === 0) return undefined;
  return `it is a directive only with ${owners.map(({ name }) => `\`-f ${name}\``).join(" or ")}`;
}
