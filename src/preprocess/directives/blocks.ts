import { END } from "../../../grammar/nasm/lexeme.js";
import { readInteger } from "../../../grammar/nasm/literals.js";
import { Kind, type Token } from "../../../grammar/nasm/token.js";
import { Problem } from "../../diagnostics/problem.js";
import { plural } from "../../diagnostics/wording.js";
import type { Directive, DirectiveHandler } from "../directive.js";
import { FrameKind } from "../frames.js";
import { checkCount, limitExceeded } from "../limits.js";
import type { Block, PreparedLine } from "../lines.js";
import { describeMacro } from "../macro-events.js";
import { ANY_NUMBER, Macro, type MacroSignature, upperBound } from "../macros.js";
import type { Preprocessor } from "../preprocessor.js";
import { focusOn, type Phrase, skipSpaces, type Tokens } from "../tokens.js";
import { expected, readName, warnOfTrailing } from "./operands.js";

const NO_LIST = /\.nolist$/i;

const isNoList = ({ text }: Token): boolean => text.length === ".nolist".length && NO_LIST.test(text);

/** Reads a number of parameters. It may be a float token, because `1.nolist` scans as one. */
function readCount(token: Token, keyword: Token): number {
  const value = token.kind === Kind.Float ? readInteger(token.text.replace(NO_LIST, "")) : token.value;
  if ((token.kind !== Kind.Number && token.kind !== Kind.Float) || typeof value !== "number" || value < 0) {
    throw expected(keyword, "the number of parameters", token);
  }
  return Math.min(value, ANY_NUMBER);
}

/** Reads `1`, `1-3`, `1-*` or `2+`, and any `.nolist`, from expanded tokens. */
export function readSignature(tokens: Tokens, keyword: Token): MacroSignature & { end: number } {
  let at = skipSpaces(tokens, 0);
  const take = (): Token => {
    const token = tokens[at];
    if (token !== END) at = skipSpaces(tokens, at + 1);
    return token;
  };
  const least = readCount(take(), keyword);
  let most = least;
  if (tokens[at].kind === Kind.Minus) {
    take();
    const token = take();
    most = token.kind === Kind.Star ? ANY_NUMBER : readCount(token, keyword);
    if (most < least)
      throw new Problem("directive-syntax", `the range of parameters ${least}-${most} runs backwards`, focusOn(token));
  }
  const greedy = tokens[at].kind === Kind.Plus;
  if (greedy) take();
  if (isNoList(tokens[at])) take();
  return { least, most, greedy, end: at };
}

export const overlap = (a: MacroSignature, b: MacroSignature): boolean =>
  a.least <= upperBound(b) && b.least <= upperBound(a);

function readDefaults(
  pp: Preprocessor,
  tokens: Tokens,
  start: number,
  { least, most, greedy }: MacroSignature,
): Phrase[] {
  if (tokens[start] === END) return [];
  const { args } = pp.frames.next();
  args.read(tokens, start);
  if (args.endsEmpty && !pp.macros.keepsEmptyArguments) args.dropLast();
  const room = most - least;
  if (args.count > room && greedy) args.mergeSurplus(tokens, room);
  else if (args.count > room) {
    pp.report(
      "too-many-defaults",
      `the macro has ${plural(args.count, "default")} for ${plural(room, "optional parameter")}`,
    );
  }
  const defaults: Phrase[] = [];
  for (let number = 1; number <= args.count; number++) defaults.push(args.phrase(number));
  return defaults;
}

/**
 * Reports a `%macro` without a parameter count. The macro is still defined, so that its calls give no further errors.
 */
function missingSignature(pp: Preprocessor, name: Token, rest: Tokens): MacroSignature & { end: number } {
  const help = `for a macro that has none, write \`%macro ${name.text} 0\``;
  pp.report("directive-syntax", "the number of parameters is missing", { ...focusOn(END), help });
  return { least: 0, most: ANY_NUMBER, greedy: false, end: rest.indexOf(END) };
}

const isListed = (tokens: Tokens, end: number): boolean => !tokens.slice(0, end).some(({ text }) => NO_LIST.test(text));

export function defineMacro(pp: Preprocessor, operands: Tokens, line: PreparedLine, body: Block): void {
  const { keyword } = line;
  const { name, end } = readName(pp, operands, keyword);
  const rest = pp.expand(operands, end);
  const signature = rest[skipSpaces(rest, 0)] === END ? missingSignature(pp, name, rest) : readSignature(rest, keyword);
  const defaults = readDefaults(pp, rest, signature.end, signature);
  const { ignoresCase } = line.directive as Directive;
  for (let old = pp.macros.holderOf(name, ignoresCase).macro; old !== undefined; old = old.older) {
    if (!overlap(old, signature)) continue;
    const notes = [{ message: "the earlier definition is here", at: old.definedAt }];
    pp.report("macro-redefined", `the macro \`${name.text}\` is defined again`, { ...focusOn(name), notes });
    break;
  }
  const macro = new Macro(
    name,
    signature,
    defaults,
    body,
    pp.sources.addMacro(name.text, isListed(rest, signature.end)),
    pp.frames.writtenAt(),
  );
  checkCount(pp.limits, "macros", macro.id);
  pp.macros.add(macro, ignoresCase);
  pp.observer.macroDefinition?.(describeMacro(macro, ignoresCase));
  pp.runawayGuard.noteMacro(body);
}

export function undefineMacro(ignoreCase: boolean): DirectiveHandler<void> {
  return (pp, operands, keyword) => {
    const { name, end } = readName(pp, operands, keyword);
    const { least, most, greedy } = readSignature(pp.expand(operands, end), keyword);
    const holder = pp.macros.holderOf(name, ignoreCase);
    const kept: Macro[] = [];
    for (let macro = holder.macro; macro !== undefined; macro = macro.older) {
      if (macro.least !== least || macro.most !== most || macro.greedy !== greedy) kept.push(macro);
    }
    for (let i = 0; i < kept.length; i++) kept[i].older = kept[i + 1];
    holder.macro = kept[0];
  };
}

/** Starts a `%rep` and returns its number of rounds. No frame is pushed if that is 0. */
export function startRepeat(pp: Preprocessor, operands: Tokens, body: Block): number {
  const line = operands.slice(0, operands.indexOf(END) + 1);
  const count = pp.evaluate(line.some(isNoList) ? line.filter((token) => !isNoList(token)) : line);
  if (count > pp.limits.rep)
    throw limitExceeded("rep", `the count of ${count} is more than the limit of ${pp.limits.rep}`);
  if (count < 0) pp.report("negative-repeat", `the count is ${count}, so nothing is repeated`);
  if (count <= 0 || body.end === body.start) return 0;
  pp.frames.pushRepeat(body, Number(count), pp.conditionals.depth);
  return Number(count);
}

function outside(keyword: Token, opening: string): Problem {
  return new Problem(
    "outside-macro",
    `\`${keyword.text}\` has a meaning only inside a \`${opening}\``,
    focusOn(keyword),
  );
}

/** Makes the handler of `%exitmacro` or `%exitrep`, which leaves the innermost frame of the given kind. */
export function exit(kind: FrameKind): DirectiveHandler<void> {
  return (pp, operands, keyword) => {
    const frame = pp.frames.innermost(kind);
    if (frame === undefined) throw outside(keyword, kind === FrameKind.Call ? "%macro" : "%rep");
    warnOfTrailing(pp, keyword, operands, 0);
    pp.conditionals.closeTo(frame.conditionalDepth);
    while (pp.frames.top.depth >= frame.depth) pp.frames.pop();
  };
}

export const rotate: DirectiveHandler<void> = (pp, operands, keyword) => {
  const { call } = pp.frames.top;
  if (call === undefined) throw outside(keyword, "%macro");
  const places = pp.evaluate(operands);
  const { args } = call;
  if (args.count === 0) throw new Problem("outside-macro", "this call has no arguments to rotate", focusOn(keyword));
  const turn = typeof places === "number" ? places % args.count : Number(places % BigInt(args.count));
  args.rotation = ((args.rotation + turn + args.count) % args.count) | 0;
};
