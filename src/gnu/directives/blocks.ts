import { Shape } from "../../../grammar/gnu/ast.js";
import { Problem } from "../../diagnostics/problem.js";
import type { ByteString } from "../../primitives/bytes.js";
import type { Int } from "../../primitives/integer.js";
import { writtenAt } from "../../source/locate.js";
import type { MacroDefinition } from "../../source/macro-observer.js";
import type { Position } from "../../source/positions.js";
import type { Arguments } from "../arguments.js";
import type { AssemblyState } from "../assembly-state.js";
import type { Action, Directives } from "../handler.js";
import { bind, dropInnerBlanks, type Parameter, readParameters, readValues, splitName, substitute } from "../macros.js";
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

function macro({ input, handlers, knownLines, unit, run }: AssemblyState, { text }: Arguments): void {
  const body = input.takeBody(/^[^\s,]*/.exec(text)?.[0] ?? "", [".macro"], ".endm");
  const [name, rest] = splitName(".macro", text);
  if (handlers.hasMacro(name) || directiveTable().has(name.toLowerCase())) {
    throw new Problem(
      "gnu-bad-argument",
      `\`${name}\` is already a ${handlers.hasMacro(name) ? "macro" : "directive"}`,
      {
        focus: [{ text: name }],
        help: handlers.hasMacro(name) ? "remove it first with `.purgem`" : undefined,
      },
    );
  }
  const parameters = readParameters(rest);
  knownLines.forget();
  run.observer.macroDefinition?.(describeMacro(name, writtenAt(run.sources, unit.at), parameters, body.text));
  handlers.setMacro(name, (_, args) => {
    run.observer.macroReference?.(args.firstWord, writtenAt(run.sources, unit.at));
    const rounds = [substitute(body.text, bind(name, parameters, args.text), input.macrosCalled++)];
    input.expand(body, () => rounds.pop(), unit.at, 1);
  });
}

function purge({ handlers }: AssemblyState, args: Arguments): void {
  args.expect(1, Infinity);
  for (let i = 0; i < args.count; i++) {
    if (!handlers.hasMacro(args.name(i).text)) throw args.wrong(i, "the name of a macro");
    handlers.setMacro(args.name(i).text, undefined);
  }
}

function exitMacro({ input, conditionals }: AssemblyState): void {
  input.leaveMacro();
  conditionals.closeBeyond(input.depth, true);
}

function rept({ input, unit }: AssemblyState, args: Arguments): void {
  const body = input.takeBody(".rept", REPEATS, ".endr");
  args.expect(1);
  let count = args.number(0, 0, 2 ** 53);
  const limit = unit.settings.limits.rep;
  if (count > limit) input.giveUp(unit.at, `the count is ${count}, and the limit is ${limit}`, "rep");
  input.expand(body, () => (count-- > 0 ? body.text : undefined), unit.at, count);
}

function forEachValue(directive: string, split: (text: ByteString) => ByteString[]): readonly [Shape, Action] {
  const run = ({ input, unit }: AssemblyState, { text }: Arguments): void => {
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

type Test = (state: AssemblyState, args: Arguments) => boolean;

const condition =
  (test: Test, wanted = true): Action =>
  (state: AssemblyState, args: Arguments): void =>
    state.conditionals.begin(() => test(state, args) === wanted);

const numeric =
  (holds: (value: Int) => boolean): Test =>
  (_: AssemblyState, args: Arguments): boolean => {
    args.expect(1);
    return holds(args.constant(0));
  };

const isNonZero = numeric((value) => value !== 0);
const isPositive = numeric((value) => value > 0);
const isNegative = numeric((value) => value < 0);
const isBlank = (_: AssemblyState, { text }: Arguments): boolean => text === "";

function isDefined({ scope }: AssemblyState, args: Arguments): boolean {
  args.expect(1);
  const { symbol, register, text } = args.name(0);
  if (register !== undefined && register.name !== text.toLowerCase()) return true;
  return symbol !== undefined && (symbol.isDefined || scope.formulas.has(symbol) || symbol.size > 0);
}

function areSameText(_: AssemblyState, args: Arguments): boolean {
  const [, left, right] = /^('[^']*'|[^,]*),(.*)$/s.exec(dropInnerBlanks(args.text)) ?? [];
  if (left === undefined)
    throw new Problem("gnu-bad-argument", `\`${args.firstWord}\` takes two texts, with a comma between`);
  return left.trim() === right.trim();
}

function areSameStrings(_: AssemblyState, args: Arguments): boolean {
  args.expect(2);
  return args.string(0) === args.string(1);
}

const unmatched =
  (opener: string): Action =>
  (_: AssemblyState, { firstWord }: Arguments): void => {
    throw new Problem("gnu-unmatched", `\`${firstWord}\` has no \`${opener}\` before it`);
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
  ".elseif": (state, args) => state.conditionals.otherwise(args.firstWord, () => isNonZero(state, args)),
  ".else": ({ conditionals }, args) => {
    conditionals.otherwise(args.firstWord, undefined);
    args.expect(0);
  },
  ".endif .endc": ({ conditionals }, args) => conditionals.end(args.firstWord),
});
