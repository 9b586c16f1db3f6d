import { END } from "../../grammar/nasm/lexeme.js";
import { Flag, Kind, TAKES_SHIFT, type Token } from "../../grammar/nasm/token.js";
import { Problem } from "../diagnostics/problem.js";
import { type ByteString, decodeUtf8, encodeUtf8 } from "../primitives/bytes.js";
import type { Preprocessor } from "./preprocessor.js";
import { focusOn, phraseOf, type Tokens } from "./tokens.js";

export function environmentValue(pp: Preprocessor, name: ByteString): ByteString | undefined {
  const value = pp.settings.environment[decodeUtf8(name)];
  return typeof value === "string" ? encodeUtf8(value) : undefined;
}

/**
 * Returns a token's text as it appears in a string or a message, where `%!NAME` is the environment variable's value.
 */
export function spell(pp: Preprocessor, token: Token): ByteString {
  if (token.kind !== Kind.Environment) return token.text;
  const value = environmentValue(pp, (token.value as ByteString | undefined) ?? "");
  if (value === undefined)
    pp.report("unset-variable", `the environment has no variable \`${token.value}\``, focusOn(token));
  return value ?? "";
}

function finalText(pp: Preprocessor, token: Token): ByteString {
  if (token.kind === Kind.ContextLocal) return pp.contexts.labelOf(token);
  return token.kind === Kind.Paste ? "" : spell(pp, token);
}

function rescan(pp: Preprocessor, line: Tokens): Tokens {
  const result: Token[] = [];
  for (const token of pp.paster.scan(
    phraseOf(line)
      .map((part) => finalText(pp, part))
      .join(""),
  )) {
    if (token.flags & Flag.Overflow) {
      pp.report("number-overflow", `\`${token.text}\` does not fit in 64 bits`, focusOn(token));
    }
    if (token.kind < Kind.Directive || pp.settings.goal === "preprocess") result.push(token);
    // The assembler gets a `%` and a name: it reads `10%n` as a remainder, and explains `%eax` as AT&T syntax.
    else if (token.kind === Kind.Directive) result.push(pp.names.intern("%"), ...pp.paster.scan(token.text.slice(1)));
    else throw new Problem("outside-macro", `\`${token.text}\` has a meaning only inside a macro`, focusOn(token));
  }
  result.push(END);
  return result;
}

/** Whether a line has none of the preprocessor's own tokens, and no adjacent tokens that would scan as one. */
export function isFinished(line: Tokens): boolean {
  for (let at = 0, takes = 0, token = line[0]; token !== END; token = line[++at]) {
    if (token.flags & (Flag.Preprocessor | Flag.Overflow | takes)) return false;
    takes = (token.flags >> TAKES_SHIFT) & Flag.Starts;
  }
  return true;
}

/** The last step for a line: gives the tokens that the assembler would get by scanning the expanded line's text. */
export function finish(pp: Preprocessor, line: Tokens): Tokens {
  return isFinished(line) ? line : rescan(pp, line);
}

const isOperand = ({ kind }: Token): boolean => kind >= Kind.Name && kind <= Kind.SectionStart && kind !== Kind.Other;

/** Returns the index of the first token that follows a complete expression and cannot continue it, or -1. */
export function endOfExpression(line: Tokens): number {
  let depth = 0;
  let complete = false;
  for (let at = 0; line[at] !== END; at++) {
    const token = line[at];
    if (token.kind === Kind.Space) continue;
    const stray = isOperand(token) || token.kind === Kind.Comma || token.kind === Kind.RightParen;
    if (complete && depth === 0 && stray) return at;
    if (token.kind === Kind.LeftParen) depth++;
    else if (token.kind === Kind.RightParen) depth--;
    complete = isOperand(token) || token.kind === Kind.RightParen;
  }
  return -1;
}
