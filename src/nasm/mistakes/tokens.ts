import type { Token } from "../../../grammar/nasm/token.js";
import { Problem } from "../../diagnostics/problem.js";

export function badNumber({ text }: Token): Problem {
  return new Problem("bad-number", `\`${text}\` is not a number`, { focus: [{ text }], help: numberHelp(text) });
}

function numberHelp(text: string): string | undefined {
  if (/^0x[\da-f]+h$/i.test(text)) return `write either \`0x\` or \`h\`: \`${text.slice(0, -1)}\``;
  if (/^(0x[\da-f]+|\d+)(ul*|l+u?)$/i.test(text))
    return `numbers take no C suffix: write \`${text.replace(/[ul]+$/i, "")}\``;
  if (/^[\d.]+f$/.test(text) && text.includes(".")) return `floats take no C suffix: write \`${text.slice(0, -1)}\``;
  if (/^\d[bf]$/.test(text)) return "numeric labels are GNU's; here a local label is written `.name`";
  if (/^[\da-f]+$/i.test(text)) return `for hexadecimal, write \`0x${text}\``;
  return /^\d+[a-z_]\w*$/i.test(text) ? "a name cannot start with a digit" : undefined;
}

export function misplacedFloat({ text }: Token): Problem {
  return new Problem("misplaced-float", "a floating-point constant can only be an item of data, alone or with a sign", {
    focus: [{ text }],
    help: `for its bits as an integer, write \`__?float32?__(${text})\` or \`__?float64?__(${text})\``,
  });
}

export function unclosedString({ text }: Token): Problem {
  return new Problem("unclosed-string", `this string has no closing ${text[0]}`, { focus: [{ text }] });
}
