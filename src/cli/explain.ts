import { type Code, catalogue } from "../diagnostics/catalogue/index.js";
import { describeLevel } from "../diagnostics/levels.js";
import { nearest } from "../diagnostics/suggest.js";
import { warningsNamed } from "../diagnostics/warnings.js";
import { didYouMean } from "../diagnostics/wording.js";
import { explainInstruction } from "../reference/explain.js";
import { mnemonicNames } from "../x86/mnemonics.js";
import { refusal } from "./invocation.js";
import { wrapLines } from "./wrap.js";

const WIDTH = 80;

const wrap = (text: string): string => `${wrapLines(text, WIDTH).join("\n")}\n`;

function explainMessage(code: Code): string {
  return `${code}\n\n${wrap(catalogue[code].explanation)}\n${wrap(describeLevel(code))}`;
}

/** What `--explain` prints: about a message, one of NASM's warning classes or an instruction. */
export function explainName(name: string | undefined): string {
  const codes = (Object.keys(catalogue) as Code[]).sort();
  if (name === undefined) return codes.map((code) => `${code.padEnd(32)} ${catalogue[code].level}\n`).join("");
  const word = name.toLowerCase().replace(/^\[(.*)\]$/, "$1");
  const exact = codes.find((code) => code === word);
  const text = exact === undefined ? explainInstruction(word) : explainMessage(exact);
  if (text !== undefined) return text;
  const texts = warningsNamed(word).map(explainMessage);
  if (texts.length > 0) return texts.join("\n");
  const guess = nearest(word, [...codes, ...mnemonicNames()]);
  const help = didYouMean(guess) ?? "`--explain` alone lists the messages";
  throw refusal("unknown-topic", `no message or instruction is named \`${name}\``, help);
}
