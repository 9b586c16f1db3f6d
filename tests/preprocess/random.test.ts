import fc from "fast-check";
import { expect, it } from "vitest";
import { has } from "../support/tools.js";
import { joined, pick, sample, several } from "./arbitraries.js";
import { expand, expandWithNasm, PEER } from "./support.js";

/** Few names, so that pastes often make one that is defined. Each macro mentions only later ones, so all end. */
const NAMES = ["a", "b", "a1", "ab", "b2", "c"];
const later = (index: number) => [...NAMES.slice(index + 1), "1", "2", "z", "empty"];

function phrase(words: string[]) {
  const word = pick(...words);
  const term = fc.oneof(
    { weight: 4, arbitrary: word },
    joined(pick("f("), word, pick(")")),
    joined(pick("g("), word, pick(","), word, pick(")")),
  );
  return joined(term, fc.oneof(pick(""), joined(pick(" ", "+", " %+ "), term)));
}

function statement(extra: string[]) {
  const text = phrase([...later(-1), ...extra]);
  const simple = fc.oneof(
    ...NAMES.map((name, index) =>
      joined(pick(`%define ${name} `, `%xdefine ${name} `), pick(...later(index), "z+c1", "2 %+ 1")),
    ),
    joined(pick("%undef "), pick(...NAMES)),
    joined(pick("%assign n "), pick("n+1", "n&3", "-n")),
    joined(pick("db "), text),
    joined(pick("%xdefine x "), text, pick("\ndb x")),
  );
  const test = fc.oneof(
    joined(pick("num ", "id ", "token ", "nnum "), text),
    joined(pick("idn "), text, pick(","), text),
    joined(pick("def "), pick(...NAMES)),
    pick(" n&1", " n>2", "n f(n)"),
  );
  return fc.oneof(
    simple,
    joined(
      pick("%if"),
      test,
      pick("\n"),
      simple,
      pick("\n%elif"),
      test,
      pick("\n"),
      simple,
      pick("\n%else\n"),
      simple,
      pick("\n%endif"),
    ),
  );
}

const call = joined(pick("m "), several(phrase(later(-1)), ", ", 3));
const program = joined(
  pick("%assign n 0\n%define empty\n%define f(p) p\n"),
  pick("%define g(p,q) p %+ q\n", "%define g(p,q) f(q)+p\n"),
  pick("%macro m 1-3 2\n", "%macro m 1-2+ b\n"),
  several(fc.oneof(statement(["%1", "%2", "a%1", "%1%2", "%0", "%[a]"]), pick("%rotate 1")), "\n", 6),
  pick("\n%endmacro\n%rep 5\n"),
  several(fc.oneof(call, statement([])), "\n", 8),
  pick("\n%endrep\n%unmacro m 1-3\n%unmacro m 1-2+\n"),
);

it.skipIf(!has(PEER))("random programs expand as they do in NASM", () => {
  const programs = sample(program, 100);
  const results = programs.map((source) => ({ source, expected: expandWithNasm(source) }));
  const valid = results.filter(({ expected }) => expected !== undefined);
  expect(valid.length).toBeGreaterThan(60);
  // A call that has lost its argument is a label to both, and jas gives it its colon.
  for (const { source, expected } of valid) expect(expand(source).replaceAll("m:", "m"), source).toBe(expected);
});
