import { lowerCase } from "../../../grammar/nasm/characters.js";
import { END } from "../../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../../grammar/nasm/token.js";
import { SIZES } from "../../../grammar/nasm/words.js";
import { Problem } from "../../diagnostics/problem.js";
import { roundUp } from "../../primitives/integer.js";
import type { MacroContext } from "../contexts.js";
import type { DirectiveHandler } from "../directive.js";
import { checkCount } from "../limits.js";
import { meaningOf } from "../meaning.js";
import type { Preprocessor } from "../preprocessor.js";
import { focusOn, phraseOf, skipSpaces, split, type Tokens, withoutSpaces } from "../tokens.js";
import { expected, isMacroName, readName, warnOfTrailing } from "./operands.js";

// These directives work on the context stack, or name the slots of a procedure's stack frame.

function readContextName(pp: Preprocessor, operands: Tokens, keyword: Token): string | undefined {
  if (operands[skipSpaces(operands, 0)] === END) return undefined;
  const { name, end } = readName(pp, operands, keyword);
  warnOfTrailing(pp, keyword, operands, end);
  return name.text;
}

function topContext(pp: Preprocessor, keyword: Token): MacroContext {
  const context = pp.contexts.stack.at(-1);
  if (context !== undefined) return context;
  throw new Problem("no-context", `\`${keyword.text}\` needs a context, but none is open`, focusOn(keyword));
}

export const pushContext: DirectiveHandler<void> = (pp, operands, keyword) => {
  const context = { name: readContextName(pp, operands, keyword), id: pp.uniqueNumber(), holders: new Map() };
  checkCount(pp.limits, "contexts", pp.contexts.stack.push(context));
};

export const popContext: DirectiveHandler<void> = (pp, operands, keyword) => {
  const wanted = readContextName(pp, operands, keyword);
  const { name } = topContext(pp, keyword);
  if (wanted !== undefined && lowerCase(wanted) !== lowerCase(name ?? "")) {
    const message = `the innermost context ${name === undefined ? "has no name, so it is" : `is \`${name}\`,`} not \`${wanted}\``;
    throw new Problem("wrong-context", message, { focus: [{ text: wanted }] });
  }
  pp.contexts.stack.pop();
};

export const renameContext: DirectiveHandler<void> = (pp, operands, keyword) => {
  topContext(pp, keyword).name = readContextName(pp, operands, keyword);
};

/** The frame layout that `%stacksize` chooses, and the offsets that `%arg` and `%local` have reached in it. */
export class StackFrame {
  pointer = "ebp";
  slot = 4;
  nextArgument = 8;
  locals = 0;
}

const MODELS: ReadonlyMap<string, readonly [pointer: string, slot: number, firstArgument: number]> = new Map([
  ["flat", ["ebp", 4, 8]],
  ["flat64", ["rbp", 8, 16]],
  ["large", ["bp", 2, 4]],
  ["small", ["bp", 2, 6]],
]);

export const stackSize: DirectiveHandler<void> = (pp, operands, keyword) => {
  const word = operands[skipSpaces(operands, 0)];
  const model = MODELS.get(lowerCase(word.text));
  if (model === undefined) throw expected(keyword, "`flat`, `flat64`, `large` or `small`", word);
  const frame = pp.stackFrame;
  [frame.pointer, frame.slot, frame.nextArgument] = model;
  frame.locals = 0;
};

const SIZE_BY_NAME = new Map(Object.entries(SIZES));

/** Reads `name:size, …`, with each size rounded up to whole slots. */
function readVariables(pp: Preprocessor, operands: Tokens, keyword: Token): [Token, number][] {
  const { slot } = pp.stackFrame;
  return split(phraseOf(operands), Kind.Comma).map((phrase) => {
    const [name = END, colon = END, type = END] = withoutSpaces(phrase);
    if (!isMacroName(name)) throw expected(keyword, "a name", name);
    if (colon.kind !== Kind.Colon) throw expected(keyword, "`:` and a size after the name", colon);
    const size = SIZE_BY_NAME.get(lowerCase(pp.expander.expandLine([type, END])[0]?.text ?? ""));
    if (size === undefined) throw expected(keyword, "a size such as `dword`", type);
    return [name, roundUp(size, slot)];
  });
}

function defineSlot(pp: Preprocessor, name: Token, offset: string): void {
  pp.definitions.define(name, meaningOf(name, pp.paster.scan(`(${pp.stackFrame.pointer}${offset})`)));
}

export const declareArguments: DirectiveHandler<void> = (pp, operands, keyword) => {
  for (const [name, size] of readVariables(pp, operands, keyword)) {
    defineSlot(pp, name, `+${pp.stackFrame.nextArgument}`);
    pp.stackFrame.nextArgument += size;
  }
};

export const declareLocals: DirectiveHandler<void> = (pp, operands, keyword) => {
  const total = pp.names.intern("%$localsize");
  if (!pp.definitions.isDefined(total)) {
    const help = "write `%push` and `%assign %$localsize 0` before it";
    throw new Problem("no-context", `\`${keyword.text}\` adds to \`%$localsize\`, which is not defined`, {
      ...focusOn(keyword),
      help,
    });
  }
  for (const [name, size] of readVariables(pp, operands, keyword)) {
    pp.stackFrame.locals += size;
    defineSlot(pp, name, `-${pp.stackFrame.locals}`);
    pp.definitions.define(total, pp.definitions.numberBody(pp.evaluate([total, ...pp.paster.scan(`+${size}`), END])));
  }
};
