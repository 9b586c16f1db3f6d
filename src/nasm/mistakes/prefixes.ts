import { Kind, type Token } from "../../../grammar/nasm/token.js";
import { Role } from "../../../grammar/nasm/words.js";
import { roleOf } from "../../lexicon/nasm.js";
import type { Unit } from "../../unit/unit.js";

/**
 * Repairs two kinds of line that NASM accepts and the grammar does not: a prefix before data, as in `es db 0`, is
 * dropped, and a prefix before `times` is moved to the instruction. Returns undefined for any other line.
 */
export function mendPrefix(line: readonly Token[], { reporter, at }: Unit): Token[] | undefined {
  const end = line.findIndex(({ kind }) => kind === Kind.End);
  const words = line.slice(0, end + 1).filter(({ kind }) => kind !== Kind.Space);
  const start = words[1]?.kind === Kind.Colon ? 2 : 0;
  const prefix = words[start];
  if (roleOf(prefix) !== Role.Prefix && roleOf(prefix) !== Role.Segment) return undefined;
  const next = roleOf(words[start + 1]);
  words.splice(start, 1);
  if (next === Role.Data || next === Role.Reserve) {
    reporter.report("ignored-prefix", at, `\`${prefix.text}\` is a prefix, and before data it has no effect`, {
      focus: [{ text: prefix.text }],
      help: `to use it as a name, write \`$${prefix.text}\``,
    });
    return words;
  }
  const mnemonic = words.findIndex((word, i) => i > start && roleOf(word) === Role.Mnemonic);
  if (next !== Role.Times || mnemonic < 0) return undefined;
  words.splice(mnemonic, 0, prefix);
  return words;
}
