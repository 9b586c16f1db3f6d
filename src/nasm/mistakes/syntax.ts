import { TOO_DEEP } from "../../../grammar/nasm/parser.js";
import type { Mismatch } from "../../../grammar/nasm/rules.js";
import { Kind, type Token } from "../../../grammar/nasm/token.js";
import { keywordsWith, Role, roleOf } from "../../../grammar/nasm/words.js";
import { Problem } from "../../diagnostics/problem.js";
import { nearest } from "../../diagnostics/suggest.js";
import type { Settings } from "../../settings.js";
import { mnemonicNames } from "../../x86/mnemonics.js";

export function nearestStatement(text: string): string | undefined {
  const keywords = keywordsWith(Role.Data, Role.Reserve, Role.Equ, Role.Directive, Role.Times);
  return nearest(text.toLowerCase(), [...keywords, ...mnemonicNames()]);
}

export function tooDeep(settings: Settings): Problem {
  return new Problem(
    "expression-too-deep",
    `an expression nests too deeply; the limit is ${settings.limits.eval} levels`,
    {
      help: "name its parts with `equ` or `%assign`, or raise `--limit-eval`",
    },
  );
}

export function explainLine(tokens: readonly Token[], mismatch: Mismatch, settings: Settings): Problem {
  const words = tokens.slice(0, mismatch.index + 1).filter(({ kind }) => kind !== Kind.Space);
  const name = words[1]?.kind === Kind.Colon ? words[2] : words.length === 2 ? words[0] : undefined;
  if (name !== undefined && roleOf(name) === Role.Plain) {
    const guess = nearestStatement(name.text);
    return new Problem("unknown-instruction", `\`${name.text}\` is no instruction, directive or macro`, {
      focus: [{ text: name.text }],
      help: guess && `did you mean \`${guess}\`?`,
    });
  }
  return explainExpression(tokens, mismatch, settings);
}

export function explainExpression(tokens: readonly Token[], { index, rules }: Mismatch, settings: Settings): Problem {
  if (rules[0] === TOO_DEEP) return tooDeep(settings);
  const { kind, text } = tokens[index];
  if (kind === Kind.End) return new Problem("syntax", "the line ends too soon", { focus: [{ endOfLine: true }] });
  const skip = tokens.slice(0, index).filter((token) => token.text === text).length;
  return new Problem("syntax", `\`${text}\` does not belong here`, { focus: [{ text, skip }] });
}
