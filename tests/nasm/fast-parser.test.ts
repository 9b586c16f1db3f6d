import fc from "fast-check";
import { expect, it } from "vitest";
import { FastParser } from "../../grammar/nasm/fast-parser.js";
import { Names } from "../../grammar/nasm/names.js";
import { createGrammar } from "../../grammar/nasm/rules.js";
import { scanText } from "../../grammar/nasm/scanner.js";
import { Token } from "../../grammar/nasm/token.js";
import { LEXICON } from "../../src/lexicon/nasm.js";

const pick = (words) => fc.constantFrom(...words.split(" "));
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(" "));
const maybe = (part) => fc.oneof(fc.constant(""), part);
const list = (part) => fc.array(part, { maxLength: 4 }).map((parts) => parts.join(", "));

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    pick("a .b rax es 1 1.5 'x' $ $$ add dq ptr dup equ section"),
    joined(pick("- + ~ ! seg __?ilog2e?__"), tie("expression")),
    joined(tie("expression"), pick("+ - * / % << & | ^ == < && || ^^ wrt"), tie("expression")),
    tie("expression").map((inner) => `(${inner})`),
    joined(tie("expression"), pick("?"), tie("expression"), pick(":"), tie("expression")),
  ),
}));
const keyword = maybe(pick("dword byte strict short rel nosplit"));
const address = joined(pick("["), keyword, maybe(pick("fs:")), expression, pick("]"));
const operand = joined(keyword, fc.oneof(expression, address), maybe(maybe(pick("{k1} {k1}{z} {1to8}"))));
const statement = fc.oneof(
  joined(maybe(maybe(pick("lock rep"))), pick("mov jmp ret"), list(operand)),
  joined(pick("db dq resb equ align global"), list(expression)),
);
const wellFormed = fc.oneof(
  { weight: 9, arbitrary: joined(maybe(pick("a a: .b:")), maybe(maybe(joined(pick("times"), expression))), statement) },
  joined(pick("["), pick("bits section"), list(expression), pick("]")),
);
const noise = pick(", : [ ] ( ) { } ? % a rax fs mov db equ times dup ptr byte lock wrt 1");
const line = fc.oneof(
  wellFormed,
  fc.tuple(wellFormed, fc.nat(), maybe(noise), fc.nat(1)).map(([text, at, word, cut]) => {
    const words = text.split(/ +/);
    words.splice(at % words.length, cut, word);
    return words.join(" ");
  }),
);

const shown = (ast) => JSON.stringify(ast, (_, value) => (value instanceof Token ? value.text : value));

it("gives the grammar's AST for every line that it takes", () => {
  const [names, fast, grammar] = [new Names(), new FastParser(LEXICON, 100), createGrammar()];
  let taken = 0;
  for (const text of fc.sample(line, { seed: 3, numRuns: 12_000 })) {
    const tokens = scanText(names, text);
    const ast = fast.line(tokens);
    if (ast === undefined) continue;
    taken++;
    expect(shown(ast), text).toBe(shown(grammar.parseLine(LEXICON, tokens)));
  }
  expect(taken).toBeGreaterThan(1500);
});

it("gives the grammar's AST for every expression that it takes", () => {
  const [names, fast, grammar] = [new Names(), new FastParser(LEXICON, 100), createGrammar()];
  const taken = fc
    .sample(expression, { seed: 4, numRuns: 3000 })
    .map((text) => scanText(names, text))
    .filter((tokens) => fast.wholeExpression(tokens, 0) !== undefined);
  expect(taken.map((tokens) => shown(fast.wholeExpression(tokens, 0)))).toEqual(
    taken.map((tokens) => shown(grammar.parseExpression(LEXICON, tokens, 0))),
  );
  expect(taken.length).toBeGreaterThan(1000);
});
