import { Kind } from "../../../grammar/nasm/token.js";
import { Role } from "../../../grammar/nasm/words.js";
import type { Problem } from "../../diagnostics/problem.js";
import { roleOf } from "../../lexicon/nasm.js";
import type { UnparsedLine } from "./unparsed-line.js";

/** Says what to write instead of a lone word such as `section.text` or `global_start`. */
export function adviceForMissingSpace(text: string): string | undefined {
  const [, directive, argument] =
    /^(section|segment|global|extern|bits|org|int)([._].+|(?<=bits|org|int)\d.*)$/i.exec(text) ?? [];
  return directive && `a space is missing: write \`${directive} ${argument}\``;
}

/** Recognises a word that is left out, or stands in the wrong place. */
export function explainMissingWord(failure: UnparsedLine): Problem | undefined {
  return brokenLabel(failure) ?? bareData(failure) ?? misplacedPart(failure);
}

function brokenLabel(failure: UnparsedLine): Problem | undefined {
  const { words } = failure;
  const colon = words.findIndex(({ kind }) => kind === Kind.Colon);
  const parts = words.slice(0, Math.max(colon, 0));
  const isPart = parts.every((word, i) => roleOf(word) === Role.Plain || (i > 0 && word.kind === Kind.Minus));
  // A colon with a value after it is not a label's: it may be the far address of a misspelt jump.
  const next = failure.word(colon + 1);
  const endsLabel = next.kind === Kind.End || ![Role.Plain, Role.None].includes(roleOf(next));
  if (parts.length < 2 || !isPart || !endsLabel) return undefined;
  const name = failure.text(0, colon).replace(/[\s-]+/g, "_");
  return failure.problem("syntax", 0, "a label is one word, with no space or hyphen", `write \`${name}:\``);
}

function bareData(failure: UnparsedLine): Problem | undefined {
  const { index, start } = failure;
  const isValue = [Kind.String, Kind.Number, Kind.Float].includes(failure.word(index).kind);
  const followsLabel = start > 0 && index === start && failure.word(index + 1).kind !== Kind.Colon;
  const followsCount =
    roleOf(failure.word(start)) === Role.Times &&
    failure.words.slice(start + 1, index).every((word) => [Role.None, Role.Plain].includes(roleOf(word)));
  if (!isValue || !(followsLabel || followsCount)) return undefined;
  const directive = failure.word(index).kind === Kind.Float ? "dq" : "db";
  const help = `write \`${failure.text(0, index)} ${directive} ${failure.text(index)}\``;
  return failure.problem("syntax", index, "data needs `db`, `dw`, `dd` or `dq` before it", help);
}

function misplacedPart(failure: UnparsedLine): Problem | undefined {
  const { index, start } = failure;
  const [before, word] = [failure.word(index - 1), failure.word(index)];
  const say = (message: string, help?: string): Problem => failure.problem("syntax", index, message, help);
  if (roleOf(word) === Role.Size && before.kind === Kind.RightBracket)
    return say("a size stands before its operand", `write \`${word.text} [address]\``);
  if (word.kind === Kind.LeftBracket && roleOf(before) === Role.Reserve)
    return say("a count takes no brackets", `write \`${before.text} ${failure.text(index).replace(/[[\]]/g, "")}\``);
  if (word.kind === Kind.Equal && roleOf(before) === Role.Equ) return say("`equ` takes no `=`");
  const [keyword, name] = [failure.word(start), failure.word(start + 1)];
  if (roleOf(keyword) !== Role.Equ || roleOf(name) !== Role.Plain) return undefined;
  return failure.problem("unnamed-equ", start, "the name stands before `equ`", `write \`${name.text} equ VALUE\``);
}
