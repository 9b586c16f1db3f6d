import { lowerCase } from "../../grammar/nasm/characters.js";
import type { Names } from "../../grammar/nasm/names.js";
import type { Token } from "../../grammar/nasm/token.js";
import { KEYWORDS, Role, Word } from "../../grammar/nasm/words.js";
import type { FormatDescription } from "../object/format.js";

/** Makes keywords of the format's own directives. In any other format those words are free for labels. */
export function addFormatKeywords({ directives }: FormatDescription, names: Names): void {
  const keywords = [...directives].filter(([name, { forms }]) => forms.includes("bare") && !KEYWORDS.has(name));
  if (keywords.length === 0) return;
  names.onNew = (token: Token): void => {
    for (const [name] of keywords) {
      // The test of the length spares most names a copy in lower case.
      if (token.text.length === name.length && lowerCase(token.text) === name)
        token.word = new Word(Role.Directive, name);
    }
  };
}
