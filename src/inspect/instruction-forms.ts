import { findSpelling } from "../gnu/spellings.js";
import type { ByteString } from "../primitives/bytes.js";
import { type Form, FormFlag } from "../x86/form.js";
import { findMnemonic } from "../x86/mnemonics.js";
import type { Syntax } from "./statement-cache.js";

/** The forms that a mnemonic has in a syntax, as `--explain` lists them. A word that is none has no forms. */
export function formsOf(word: ByteString, syntax: Syntax): Form[] {
  const name = word.toLowerCase();
  const mnemonic = syntax === "gnu" ? findSpelling(name)?.mnemonic : findMnemonic(name);
  const foreign = syntax === "gnu" ? FormFlag.Nasm : FormFlag.Gnu;
  return mnemonic?.forms.filter(({ shorthand, flags }) => !shorthand && (flags & foreign) === 0) ?? [];
}

export const formText = ({ mnemonic, syntax }: Form): string => `${mnemonic} ${syntax}`.trimEnd();
