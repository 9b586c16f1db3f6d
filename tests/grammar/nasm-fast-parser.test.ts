import fc from "fast-check";
import { expect, it } from "vitest";
import { FastParser } from "../../grammar/nasm/fast-parser.js";
import { Names } from "../../grammar/nasm/names.js";
import { createGrammar } from "../../grammar/nasm/rules.js";
import { scanText } from "../../grammar/nasm/scanner.js";
import { Token } from "../../grammar/nasm/token.js";
import { LEXICON } from "../../src/lexicon/nasm.js";
import { expression, line } from "./nasm-lines.js";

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
