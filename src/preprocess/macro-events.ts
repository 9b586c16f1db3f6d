import { Kind, type Token } from "../../grammar/nasm/token.js";
import type { ByteString } from "../primitives/bytes.js";
import type { MacroDefinition } from "../source/macro-observer.js";
import type { Position } from "../source/positions.js";
import { LineRole } from "./directive.js";
import type { PreparedLine } from "./lines.js";
import { ANY_NUMBER, type Macro, upperBound } from "./macros.js";
import { argumentRange, Definition, type Meaning } from "./meaning.js";
import type { Preprocessor } from "./preprocessor.js";
import { phraseOf, textOf } from "./tokens.js";

/** Describes a single-line macro to an observer. */
export function describeDefinition(name: Token, meaning: Meaning, ignoresCase: boolean, at: Position): MacroDefinition {
  const isCalled = meaning instanceof Definition && meaning.parameters !== undefined;
  return {
    name: name.text,
    at,
    isMultiLine: false,
    ignoresCase,
    parameters: isCalled ? meaning.parameters?.map((parameter) => parameter.name ?? "") : undefined,
    argumentRange: isCalled ? argumentRange(meaning) : [0, 0],
    body: () => (meaning instanceof Definition ? textOf(meaning.body) : meaning.text),
  };
}

function textOfLine({ directive, keyword, tokens }: PreparedLine): ByteString {
  const rest = textOf(phraseOf(tokens));
  return directive === undefined ? rest : `${keyword.text} ${rest}`.trimEnd();
}

/** Describes a multi-line macro to an observer. */
export function describeMacro(macro: Macro, ignoresCase: boolean): MacroDefinition {
  const { lines, start, end } = macro.body;
  return {
    name: macro.name.text,
    at: macro.definedAt,
    isMultiLine: true,
    ignoresCase,
    parameters: undefined,
    argumentRange: [macro.least, upperBound(macro) >= ANY_NUMBER ? Number.POSITIVE_INFINITY : macro.most],
    body: () => lines.slice(start, end).map(textOfLine).join("\n"),
  };
}

/**
 * Tells the observer of the macros that a line names. This looks at the line as it is written, and not at its
 * expansion, so that the expander and its memos need not know of observers.
 */
export function tellReferences({ observer, definitions, macros }: Preprocessor, line: PreparedLine): void {
  line.areReferencesTold = true;
  const startsWithNewName = line.role === LineRole.Macro;
  for (const token of phraseOf(line.tokens).slice(startsWithNewName ? 1 : 0)) {
    if (token.kind !== Kind.Name || (definitions.find(token) === undefined && !macros.mayCall(token))) continue;
    observer.macroReference?.(token.text, line.position);
  }
}
