import { Shape } from "../../../grammar/gnu/ast.js";
import { Problem } from "../../diagnostics/problem.js";
import type { ByteString } from "../../primitives/bytes.js";
import type { Int } from "../../primitives/integer.js";
import { writtenAt } from "../../source/locate.js";
import type { MacroDefinition } from "../../source/macro-observer.js";
import type { Position } from "../../source/positions.js";
import type { Arguments } from "../arguments.js";
import type { Context } from "../context.js";
import type { Action, Directives } from "../head.js";
import { bind, type Parameter, readParameters, readValues, splitName, squeeze, substitute } from "../macros.js";
import { directiveTable } from "./index.js";

const REPEATS = [".rept", ".rep", ".irp", ".irpc"];

function describeMacro(
  name: ByteString,
  at: Position,
  parameters: readonly Parameter[],
  body: ByteString,
): MacroDefinition {
  const most = parameters.at(-1)?.variadic ? Number.POSITIVE_INFINITY : parameters.length;
  return {
    name,
    at,
    isMultiLine: true,
    ignoresCase: true,
    parameters: parameters.map((parameter) => parameter.name),
    argumentRange: [parameters.filter(({ required }) => required).length, most],
    body: () => body.replace(/^\n|\s+$/g, ""),
  };
}

function macro({ input, heads, knownLines, unit, run }: Context, { text }: Arguments): void {
  const body = input.takeBody(/^[^\s,]*/.exec(text)?.[0] ?? "", [".macro"], ".endm");
  const [name, rest] = splitName(".macro", text);
  if (heads.hasMacro(name) || directiveTable().has(name.toLowerCase())) {
    throw new Problem("gnu-bad-argument", `\`${name}\` is already a ${heads.hasMacro(name) ? "macro" : "directive"}`, {
      focus: [{ text: name }],
      help: heads.hasMacro(name) ? "remove it first with `.purgem`" : undefined,
    });
  }
  const parameters = readParameters(rest);
  knownLines.forget();
  run.observer.macroDefinition?.(describeMacro(name, writtenAt(run.sources, unit.at), parameters, body.text));
  heads.setMacro(name, (_, args) => {
    run.observer.macroReference?.(args.head, writtenAt(run.sources, unit.at));
    const rounds = [substitute(body.text, bind(name, parameters, args.text), input.macrosCalled++)];
    input.expand(body, () => rounds.pop(), unit.at, 1);
  });
}

function purge({ heads }: Context, args: Arguments): void {
  args.expect(1, Infinity);
  for (let i = 0; i < args.count; i++) {
    if (!heads.hasMacro(args.name(i).text)) throw args.wrong(i, "the name of a macro");
    heads.setMacro(args.name(i).text, undefined);
  }
}

function exitMacro({ input, conditions }: Context): void {
  input.leaveMacro();
  conditions.closeBeyond(input.depth, true);
}

function rept({ input, unit }: Context, args: Arguments): void {
  const body = input.takeBody(".rept", REPEATS, ".endr");
  args.expect(1);
  let count = args.number(0, 0, 2 ** 53);
  const limit = unit.settings.limits.rep;
  if (count > limit) input.giveUp(unit.at, `the count is ${count}, and the limit is ${limit}`, "rep");
  input.expand(body, () => (count-- > 0 ? body.text : undefined), unit.at, count);
}

function forEachValue(directive: string, split: (text: ByteString) => ByteString[]): readonly [Shape, Action] {
  const run = ({ input, unit }: Context, { text }: Arguments): void => {
    const body = input.takeBody(directive, REPEATS, ".endr");
    const [name, rest] = splitName(directive, text);
    const values = (rest === "" ? [""] : split(rest)).reverse();
    const round = (value: ByteString | undefined): ByteString | undefined =>
      value === undefined ? undefined : substitute(body.text, new Map([[name, value]]));
    input.expand(body, () => round(values.pop()), unit.at, values.length);
  };
  return [Shape.Text, run];
}

const characters = (text: ByteString): ByteString[] => [...(/^"(.*)"$/s.exec(text)?.[1] ?? text.replace(/[ \t]/g, ""))];

type Test = (context: Context, args: Arguments) => boolean;

const condition =
  (test: Test, wanted = true): Action =>
  (context: Context, args: Arguments): void =>
    context.conditions.begin(() => test(context, args) === wanted);

const numeric =
  (holds: (value: Int) => boolean): Test =>
  (_: Context, args: Arguments): boolean => {
    args.expect(1);
    return holds(args.constant(0));
  };

const isNonZero = numeric((value) => value !== 0);
const isPositive = numeric((value) => value > 0);
const isNegative = numeric((value) => value < 0);
const isBlank = (_: Context, { text }: Arguments): boolean => text === "";

function isDefined({ scope }: Context, args: Arguments): boolean {
  args.expect(1);
  const { symbol, register, text } = args.name(0);
  if (register !== undefined && register.name !== text.toLowerCase()) return true;
  return symbol !== undefined && (symbol.isDefined || scope.formulas.has(symbol) || symbol.size > 0);
}

function areSameText(_: Context, args: Arguments): boolean {
  const [, left, right] = /^('[^']*'|[^,]*),(.*)$/s.exec(squeeze(args.text)) ?? [];
  if (left === undefined)
    throw new Problem("gnu-bad-argument", `\`${args.head}\` takes two texts, with a comma between`);
  return left.trim() === right.trim();
}

function areSameStrings(_: Context, args: Arguments): boolean {
  args.expect(2);
  return args.string(0) === args.string(1);
}

const unmatched =
  (opener: string): Action =>
  (_: Context, { head }: Arguments): void => {
    throw new Problem("gnu-unmatched", `\`${head}\` has no \`${opener}\` before it`);
  };

export const blockDirectives = (): Directives => ({
  ".macro": [Shape.Text, macro],
  ".endm": unmatched(".macro"),
  ".exitm": exitMacro,
  ".purgem": purge,
  ".rept .rep": rept,
  ".irp": forEachValue(".irp", readValues),
  ".irpc": forEachValue(".irpc", characters),
  ".endr": unmatched(".rept"),

  ".if .ifne": condition(isNonZero),
  ".ifeq": condition(isNonZero, false),
  ".ifgt": condition(isPositive),
  ".ifle": condition(isPositive, false),
  ".iflt": condition(isNegative),
  ".ifge": condition(isNegative, false),
  ".ifdef": condition(isDefined),
  ".ifndef .ifnotdef": condition(isDefined, false),
  ".ifb": [Shape.Text, condition(isBlank)],
  ".ifnb": [Shape.Text, condition(isBlank, false)],
  ".ifc": [Shape.Text, condition(areSameText)],
  ".ifnc": [Shape.Text, condition(areSameText, false)],
  ".ifeqs": condition(areSameStrings),
  ".ifnes": condition(areSameStrings, false),
  ".elseif": (context, args) => context.conditions.otherwise(args.head, () => isNonZero(context, args)),
  ".else": ({ conditions }, args) => {
    conditions.otherwise(args.head, undefined);
    args.expect(0);
  },
  ".endif .endc": ({ conditions }, args) => conditions.end(args.head),
});
