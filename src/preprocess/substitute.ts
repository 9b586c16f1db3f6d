import { lowerCase } from "../../grammar/nasm/characters.js";
import { END, nameToken, SPACE } from "../../grammar/nasm/lexeme.js";
import { Flag, Kind, mayJoin, type Token } from "../../grammar/nasm/token.js";
import { Problem } from "../diagnostics/problem.js";
import { plural } from "../diagnostics/wording.js";
import type { InputFrame } from "./frames.js";
import { limitExceeded, lineTooLong } from "./limits.js";
import type { Macro } from "./macros.js";
import { makeOneName } from "./paste.js";
import type { Preprocessor } from "./preprocessor.js";
import { focusOn, type Phrase, restOf, type Tokens, terminated, trim } from "./tokens.js";

const PLAIN_CONDITIONS = ["a", "ae", "b", "be", "c", "e", "g", "ge", "l", "le", "o", "p", "s", "z"];
const COUNTER_CONDITIONS = ["cxz", "ecxz", "rcxz"];

function inverseCondition(code: string): string | undefined {
  if (code === "pe" || code === "po") return code === "pe" ? "po" : "pe";
  if (PLAIN_CONDITIONS.includes(code)) return `n${code}`;
  return code[0] === "n" && PLAIN_CONDITIONS.includes(code.slice(1)) ? code.slice(1) : undefined;
}

function closingBracket(tokens: Tokens, open: number): number {
  for (let at = open + 1, depth = 1; tokens[at] !== END; at++) {
    const { kind } = tokens[at];
    if (kind === Kind.Indirection || kind === Kind.LeftBracket) depth++;
    else if (kind === Kind.RightBracket && --depth === 0) return at;
  }
  throw new Problem("malformed-parameter", "`%[` has no closing `]`", focusOn(tokens[open]));
}

/** The first step for every line: substitutes a macro call's arguments, its `%%` names and `%[…]`. */
export class Substituter {
  /** Whether some adjacent tokens need the general pasting rules, because they do not simply join into one name. */
  private needsPasting = false;
  private nesting = 0;

  constructor(private readonly pp: Preprocessor) {}

  substitute(line: Tokens, call: InputFrame | undefined, out: Token[]): Tokens {
    this.needsPasting = false;
    let count = 0;
    // Only tokens next to a substitution can join: the scanner has already joined those that were written together.
    let atSeam = false;
    for (let at = 0; ; at++) {
      let token = line[at];
      if (token.kind < Kind.Parameter) {
        if (token === END) break;
        if (!atSeam) {
          out[count++] = token;
          continue;
        }
        atSeam = (token.flags & Flag.Starts) !== 0;
      } else {
        atSeam = true;
        const single = call === undefined ? undefined : this.single(token, call);
        if (single === undefined) {
          const last = token.kind === Kind.Indirection ? closingBracket(line, at) : at;
          count = this.append(
            out,
            count,
            last > at ? this.indirect(line.slice(at + 1, last), call) : this.replacement(token, call),
          );
          at = last;
          continue;
        }
        if (single === END) continue;
        token = single;
      }
      if (count > 0 && mayJoin(out[count - 1], token)) count = this.join(out, count, token);
      else out[count++] = token;
    }
    out[count] = END;
    if (this.needsPasting) this.pp.paster.afterSubstitution(out);
    return out;
  }

  /** Returns a token's replacement if that is one token, `END` if it is empty, and otherwise undefined. */
  private single(token: Token, call: InputFrame): Token | undefined {
    if (token.kind === Kind.MacroLocal) return this.localName(token, call);
    if (token.kind !== Kind.Parameter) return undefined;
    const index = call.args.indexOf(token.value as number);
    return index < 0 ? END : call.args.singles[index];
  }

  private append(out: Token[], length: number, phrase: Phrase): number {
    if (length + phrase.length > this.pp.limits["macro-tokens"]) throw lineTooLong(this.pp.limits);
    let count = length;
    for (let i = 0; i < phrase.length; i++) {
      if (count > 0 && mayJoin(out[count - 1], phrase[i])) count = this.join(out, count, phrase[i]);
      else out[count++] = phrase[i];
    }
    return count;
  }

  private join(out: Token[], count: number, token: Token): number {
    // Once the line needs general pasting, a name may turn out to be the tail of a number, as in `a+1` `x` `2`.
    if (!this.needsPasting && makeOneName(out[count - 1], token)) {
      out[count - 1] = this.pp.paster.joinName(out[count - 1], token);
      return count;
    }
    this.needsPasting = true;
    out[count] = token;
    return count + 1;
  }

  private localName(local: Token, call: InputFrame): Token {
    call.localPrefix ??= nameToken(`..@${this.pp.uniqueNumber()}.`);
    return this.pp.paster.joinName(call.localPrefix, local);
  }

  private indirect(inner: Phrase, call: InputFrame | undefined): Phrase {
    const { needsPasting, pp } = this;
    if (this.nesting >= pp.limits.eval)
      throw limitExceeded("eval", `\`%[\` is nested more than ${pp.limits.eval} deep`);
    this.nesting++;
    try {
      const written = inner.at(-1) === SPACE ? inner.slice(0, -1) : inner;
      return restOf(pp.expander.expand(this.substitute(terminated(written), call, []), 0, []));
    } finally {
      this.nesting--;
      this.needsPasting = needsPasting;
    }
  }

  private replacement(token: Token, call: InputFrame | undefined): Phrase {
    if (call === undefined) {
      // Outside a multi-line macro, `%?` and `%??` are kept for the single-line macro that the line may define.
      if (token.kind === Kind.MacroName || token.kind === Kind.DeclaredMacroName) return [token];
      const modulo = /^%%?\d/.test(token.text) ? { help: "for a remainder, put a space after the `%`" } : {};
      throw new Problem("outside-macro", `\`${token.text}\` has a meaning only inside a \`%macro\``, {
        ...focusOn(token),
        ...modulo,
      });
    }
    switch (token.kind) {
      case Kind.Parameter:
        return call.args.phrase(token.value as number);
      case Kind.ParameterCount:
        return [this.pp.definitions.numberBody(call.args.count) as Token];
      case Kind.CallLabel:
        return call.label === undefined ? [] : [call.label];
      case Kind.MacroName:
        return [call.name];
      case Kind.DeclaredMacroName:
        return [(call.macro as Macro).name];
      case Kind.ConditionParameter:
        return [this.condition(token, call)];
      default:
        return this.range(token, call);
    }
  }

  private condition(token: Token, call: InputFrame): Token {
    const number = token.value as number;
    const argument = trim(call.args.phrase(Math.abs(number)));
    const code = argument.length === 1 ? lowerCase(argument[0].text) : "";
    const inverse = inverseCondition(code);
    const counter = COUNTER_CONDITIONS.includes(code);
    if (number > 0 && (inverse !== undefined || counter)) return this.pp.names.intern(code);
    if (inverse !== undefined) return this.pp.names.intern(inverse);
    const text = argument.map((part) => part.text).join("");
    const message = counter
      ? `the condition \`${text}\` has no inverse`
      : `\`${token.text}\` needs a condition code such as \`nz\`, but the argument is ${text === "" ? "empty" : `\`${text}\``}`;
    throw new Problem("not-a-condition", message, focusOn(token));
  }

  private range(token: Token, { args }: InputFrame): Phrase {
    const match = /^\s*([+-]?\d+)\s*:\s*([+-]?\d+)\s*$/.exec(token.value as string);
    if (match === null) {
      throw new Problem(
        "malformed-parameter",
        `\`${token.text}\` is neither a parameter nor a range such as \`%{1:3}\``,
        focusOn(token),
      );
    }
    const [first, last] = [match[1], match[2]]
      .map(Number)
      .map((number) => (number < 0 ? args.count + 1 + number : number));
    if (args.indexOf(first) < 0 || args.indexOf(last) < 0) {
      const message = `\`${token.text}\` is out of range: the call has ${plural(args.count, "argument")}`;
      throw new Problem("malformed-parameter", message, focusOn(token));
    }
    const phrase = [...args.phrase(first)];
    const comma = this.pp.names.intern(",");
    for (let number = first; number !== last; ) {
      number += Math.sign(last - first);
      phrase.push(comma);
      for (const part of args.phrase(number)) phrase.push(part);
    }
    return phrase;
  }
}
