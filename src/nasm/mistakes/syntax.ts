import { PRECEDENCE } from "../../../grammar/nasm/ast.js";
import type { Mismatch } from "../../../grammar/nasm/rules.js";
import { Kind, type Token } from "../../../grammar/nasm/token.js";
import { canBeSymbol, keywordsWith, Role } from "../../../grammar/nasm/words.js";
import { Problem } from "../../diagnostics/problem.js";
import { nearest } from "../../diagnostics/suggest.js";
import { didYouMean } from "../../diagnostics/wording.js";
import { roleOf } from "../../lexicon/nasm.js";
import type { Settings } from "../../settings/settings.js";
import { findMnemonic, mnemonicNames } from "../../x86/mnemonics.js";
import { prefixNames } from "../../x86/prefixes.js";
import { explainForeignSyntax } from "./foreign-syntax.js";
import { explainMissingWord } from "./missing-words.js";
import { unclosedString } from "./tokens.js";
import { UnparsedLine } from "./unparsed-line.js";
import { takesOperands, type WrittenOperand, writtenOperands } from "./written-operands.js";

/** What the explanation of a syntax error may consult besides the line itself. */
export interface HintSources {
  readonly settings: Settings;
  macroNames(): string[];
  /** Says which other output formats have a directive of this name, if any does. */
  foreignDirectiveHelp?(name: string): string | undefined;
}

/** These mnemonics are preferred among suggestions that are equally close. */
const COMMONEST = "mov add sub call ret jmp cmp push pop lea xor and or test inc dec int syscall mul div".split(" ");

/** Returns the instruction, directive or macro that a word most likely misspells, given the operands that follow it. */
export function nearestStatement(
  text: string,
  { macroNames }: HintSources,
  operands: readonly WrittenOperand[] = [],
): string | undefined {
  const keywords = keywordsWith(Role.Data, Role.Reserve, Role.Equ, Role.Directive, Role.Times);
  const macros = macroNames();
  const suits = (name: string): boolean => {
    if (macros.includes(name)) return true;
    const mnemonic = findMnemonic(name);
    return mnemonic === undefined ? operands.length > 0 : takesOperands(mnemonic, operands);
  };
  return nearest(text, [...macros, ...COMMONEST, ...keywords, ...prefixNames(), ...mnemonicNames()], suits);
}

function tooDeep(settings: Settings): Problem {
  return new Problem(
    "expression-too-deep",
    `an expression nests too deeply; the limit is ${settings.limits.eval} levels`,
    {
      help: "name its parts with `equ` or `%assign`, or raise `--limit-eval`",
    },
  );
}

/** Says why a line did not parse, trying the most telling causes first. */
export function explainLine(tokens: readonly Token[], mismatch: Mismatch, hintSources: HintSources): Problem {
  if (mismatch.tooDeep) return tooDeep(hintSources.settings);
  const failure = new UnparsedLine(tokens, mismatch, true);
  return (
    wordProcessorDamage(failure) ??
    explainForeignSyntax(failure) ??
    explainMissingWord(failure) ??
    reservedName(failure) ??
    unknownStatement(failure, hintSources) ??
    misplacedWord(failure)
  );
}

export function explainExpression(tokens: readonly Token[], mismatch: Mismatch, { settings }: HintSources): Problem {
  if (mismatch.tooDeep) return tooDeep(settings);
  const failure = new UnparsedLine(tokens, mismatch, false);
  return wordProcessorDamage(failure) ?? misplacedWord(failure);
}

function wordProcessorDamage(failure: UnparsedLine): Problem | undefined {
  const { index } = failure;
  const { text } = failure.word(index);
  if (/^\xe2\x80[\x98-\x9f]$/.test(text)) {
    return failure.problem(
      "typographic-character",
      index,
      "this is a curly quote",
      "a string needs straight quotes: ' or \"",
    );
  }
  if (/^(\xe2\x80[\x90-\x95]|\xe2\x88\x92)$/.test(text)) {
    return failure.problem(
      "typographic-character",
      index,
      "this is a typographic dash or minus",
      "type the hyphen, `-`",
    );
  }
  return undefined;
}

const RESERVED_AS: ReadonlyMap<Role, string> = new Map([
  [Role.Register, "a register"],
  [Role.Segment, "a register"],
  [Role.Prefix, "a prefix"],
]);

function reservedName(failure: UnparsedLine): Problem | undefined {
  const { start, index } = failure;
  const isReserved = (at: number): boolean =>
    roleOf(failure.word(at)) !== Role.None && !canBeSymbol(roleOf(failure.word(at)));
  const follows = failure.word(start + 1);
  const isDefined = follows.kind === Kind.Colon || [Role.Data, Role.Reserve, Role.Equ].includes(roleOf(follows));
  let at: number | undefined;
  if (isDefined && index <= start + 1 && isReserved(start)) at = start;
  else if (index > start && isReserved(index) && expectsValue(failure)) at = index;
  else if (index > start + 1 && roleOf(failure.word(index - 1)) === Role.Qualifier && endsOperand(failure.word(index)))
    at = index - 1;
  if (at === undefined) return undefined;
  const word = failure.word(at);
  const message = `\`${word.text}\` is ${RESERVED_AS.get(roleOf(word)) ?? "a keyword"}`;
  return failure.problem("reserved-name", at, message, `to use it as a name, write \`$${word.text}\``);
}

const endsOperand = ({ kind }: Token): boolean =>
  kind === Kind.End || kind === Kind.Comma || kind === Kind.RightBracket;

/** Whether parsing stopped where a value should start. */
function expectsValue({ index, words }: UnparsedLine): boolean {
  const before = words[index - 1];
  if (before === undefined) return true;
  if (before.kind !== Kind.Name) {
    return (
      PRECEDENCE[before.kind] > 0 ||
      [Kind.Comma, Kind.LeftParen, Kind.LeftBracket, Kind.Tilde, Kind.Bang].includes(before.kind)
    );
  }
  return ![Role.Plain, Role.Register, Role.Segment].includes(roleOf(before));
}

function unknownStatement(failure: UnparsedLine, hintSources: HintSources): Problem | undefined {
  const { start, index } = failure;
  const isPlain = (at: number): boolean => roleOf(failure.word(at)) === Role.Plain;
  const afterPrefix = roleOf(failure.word(index - 1)) === Role.Prefix;
  // Without a colon, the first word was taken for a label: either it or the second is the misspelt one.
  const asLabel =
    start === 0 && isPlain(0) && (index === 1 || (index === 2 && roleOf(failure.word(1)) === Role.Segment));
  const candidates = asLabel
    ? [0, 1].filter(isPlain)
    : (index === start || afterPrefix) && isPlain(index)
      ? [index]
      : [];
  if (candidates.length === 0) return undefined;
  if (failure.word(candidates[0] + 1).kind === Kind.Colon) {
    return failure.problem("syntax", candidates[0], "a line has only one label", "put this one on a line of its own");
  }
  const guesses = candidates.map((at) =>
    nearestStatement(failure.word(at).text, hintSources, writtenOperands(failure.words, at + 1)),
  );
  // In `count dbb 1` the second word is the typo, but in `mvo count, 1` it is the first.
  const secondIsTypo =
    candidates.length === 2 &&
    guesses[0] === undefined &&
    failure.word(2).kind !== Kind.End &&
    failure.word(2).kind !== Kind.Comma;
  const [at, guess] = secondIsTypo ? [1, guesses[1]] : [candidates[0], guesses[0]];
  const { text } = failure.word(at);
  const help =
    hintSources.foreignDirectiveHelp?.(text) ?? didYouMean(guess) ?? "a macro must be defined above its first use";
  return failure.problem("unknown-instruction", at, `\`${text}\` is no instruction, directive or macro`, help);
}

const PAIRS: readonly (readonly [Kind, Kind, string, string])[] = [
  [Kind.LeftParen, Kind.RightParen, "(", ")"],
  [Kind.LeftBracket, Kind.RightBracket, "[", "]"],
  [Kind.LeftBrace, Kind.RightBrace, "{", "}"],
];

function unbalanced(failure: UnparsedLine): Problem | undefined {
  for (const [left, right, opener, closer] of PAIRS) {
    const open: number[] = [];
    for (const [i, { kind }] of failure.words.entries()) {
      if (kind === left) open.push(i);
      else if (kind === right && open.pop() === undefined)
        return failure.problem("syntax", i, `this \`${closer}\` has no \`${opener}\``);
    }
    if (open.length > 0)
      return failure.problem("syntax", open[open.length - 1], `this \`${opener}\` has no \`${closer}\``);
  }
  return undefined;
}

function misplacedWord(failure: UnparsedLine): Problem {
  const { index, start } = failure;
  const [before, word] = [failure.word(index - 1), failure.word(index)];
  const say = (message: string, help?: string): Problem => failure.problem("syntax", index, message, help);
  const unclosed = failure.words.find(({ kind, value }) => kind === Kind.String && value === undefined);
  if (unclosed !== undefined) return unclosedString(unclosed);
  if (word.kind === Kind.Other) return say(`\`${word.text}\` has no meaning here`);
  const unpaired = unbalanced(failure);
  if (unpaired !== undefined) return unpaired;
  if (failure.isWholeLine && index <= start) {
    const isDefinition = roleOf(failure.word(index + 1)) === Role.Equ;
    const madeByMacro = isDefinition
      ? `; a name that \`%define\` or \`-D\` made \`${word.text}\` cannot be defined again`
      : "";
    return say(
      "a line starts with a label, an instruction or a directive",
      word.kind === Kind.Number ? `a name cannot start with a digit${madeByMacro}` : undefined,
    );
  }
  if (expectsValue(failure)) {
    if (word.kind === Kind.LeftBracket)
      return say("an address in brackets is a whole operand", "the assembler cannot read memory: load the value first");
    const missing = before.kind === Kind.End ? "a value is missing" : `a value is missing after \`${before.text}\``;
    return say(
      word.kind === Kind.End || word.kind === Kind.Comma ? missing : `${missing}, and \`${word.text}\` is none`,
    );
  }
  if (before.kind === Kind.RightBracket && word.kind !== Kind.Name && word.kind !== Kind.Number) {
    return say(
      "nothing can be added to an address outside its brackets",
      "put the whole sum in one pair, as in `[rbx+rcx+4]`",
    );
  }
  if (word.kind === Kind.LeftParen)
    return say(
      "`(` follows a value",
      "an address goes in square brackets, as in `[rbx+8]`; a macro must be defined above its use",
    );
  if (roleOf(word) === Role.Mnemonic)
    return say("a line has only one instruction", "put this one on a line of its own");
  if (word.kind === Kind.End) return say("the line ends too soon");
  const isValue = [Kind.Name, Kind.Number, Kind.Float, Kind.String, Kind.LeftBracket].includes(word.kind);
  return say(
    isValue ? `a comma or an operator is missing before \`${word.text}\`` : `\`${word.text}\` does not belong here`,
  );
}
