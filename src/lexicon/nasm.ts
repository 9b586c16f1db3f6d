import { lowerCase } from "../../grammar/nasm/characters.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { KEYWORDS, type Lexicon, PLAIN, type Qualifier, Role, Word } from "../../grammar/nasm/words.js";
import { cfiDirectives } from "../unwind/directives.js";
import { OperandFlag } from "../x86/instruction.js";
import { findMnemonic, type Mnemonic } from "../x86/mnemonics.js";
import { findPrefix } from "../x86/prefixes.js";
import { findRegister, type Register } from "../x86/registers.js";

declare module "../../grammar/nasm/token.js" {
  interface SlotTypes {
    register: Register;
    mnemonic: Mnemonic;
  }
}

const QUALIFIER_FLAGS: Readonly<Record<Qualifier, OperandFlag>> = {
  strict: OperandFlag.Strict,
  short: OperandFlag.Short,
  near: OperandFlag.Near,
  far: OperandFlag.Far,
  to: OperandFlag.To,
  rel: OperandFlag.Rel,
  abs: OperandFlag.Abs,
  nosplit: OperandFlag.NoSplit,
};

function classify(text: string): Word {
  if (text.startsWith(".cfi_") && cfiDirectives().has(text)) return new Word(Role.Directive, text);
  if (text[0] === "." || text[0] === "$") return PLAIN;
  const name = lowerCase(text);
  const keyword = KEYWORDS.get(name);
  if (keyword !== undefined) {
    return new Word(keyword[0], name, keyword[0] === Role.Qualifier ? QUALIFIER_FLAGS[name as Qualifier] : keyword[1]);
  }
  const register = findRegister(name);
  if (register !== undefined) {
    return new Word(/^[c-gs]s$/.test(name) ? Role.Segment : Role.Register, name, 0, register);
  }
  const prefix = findPrefix(name);
  if (prefix !== undefined) return new Word(Role.Prefix, name, prefix);
  const mnemonic = findMnemonic(name);
  return mnemonic === undefined ? PLAIN : new Word(Role.Mnemonic, name, 0, undefined, mnemonic);
}

/** Returns what a `Kind.Name` token means to the assembler, and caches that on the token. */
export function wordOf(token: Token): Word {
  token.word ??= classify(token.text);
  return token.word;
}

export const roleOf = (token: Token): Role => (token.kind === Kind.Name ? wordOf(token).role : Role.None);

/** What names mean in NASM's syntax for x86. */
export const LEXICON: Lexicon = { wordOf, roleOf };
