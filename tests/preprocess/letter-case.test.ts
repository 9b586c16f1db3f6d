import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { has } from "../support/tools.js";
import { joined, pick, sample, several } from "./arbitraries.js";
import { expand, expands, expandWithNasm, PEER } from "./support.js";

describe("a macro that ignores case, beside one that heeds it", () => {
  expands("%macro m 0 / db 1 / %endmacro / %imacro M 0 / db 2 / %endmacro / m", "db 2");
  expands("%imacro m 0 / db 1 / %endmacro / %macro M 0 / db 2 / M / %endmacro / M / m", "db 2 / db 1 / db 1");
  expands("%define FOO(x,y) x+y / %idefine foo(x) x / db FOO(1,2), FOO(3)", "db 1+2, 3");
  expands("%define foo 1 / %idefine FOO 2 / db foo / %undef Foo / db foo, FOO", "db 2 / db 1, FOO");
  expands("%idefine foo 1 / %define FOO(x) 2 / db foo, FOO, FOO(1)", "db 1, FOO, 2");
  expands("%idefine a b / %idefine b A / db a", "db A");
  expands("%push / %idefine %$a 5 / db %$A / %define %$a 6 / db %$a, %$A / %pop", "db 5 / db 6, 5");
  expands("%idefine c(x,y+) 1 / %define C(x+) 2 / %idefine c(x,y+) 3 / db C(0)", "db 3");
  expands("%defalias AB c / %idefine Ab 5 / db C, ab, AB", "db 5, ab, 5");
  expands("%idefine __?bits?__ 2 / db __?BITS?__", "db 2");
  expands("%idefine f(x,y+) 1 / %idefine F(x) 2 / db f(0), f(0,0)", "db 2, f(0,0)");
  expands("%idefine AB 1 / %defalias Ab c / %define c 2 / %undef Ab / db ab, Ab", "db ab, c");
  expands(
    "%macro m 1 / db 1 / %endmacro / %macro m 1 / db 2 / m 0 / %endmacro / m 0 / %macro m 2 / %endmacro / m 0",
    "db 2 / db 1 / db 2 / m 0",
  );
  expands("%imacro q 0 / %endmacro / %ifmacro q / yes / %endif / %ifmacro Q / no / %endif", "yes");
});

/** Each name's macros mention only its own spellings and later names. */
const SPELLINGS = [
  ["ab", "AB", "Ab"],
  ["c", "C"],
];
const global = pick(...SPELLINGS.flat());
const local = joined(pick("%$", "%$", "%$$"), pick("ab", "AB", "Ab"));
const value = fc.nat(99).map(String);
const eitherCase = pick("%", "%i");
const tested = (test: fc.Arbitrary<string>) => joined(pick("%if"), test, pick("\ndb 'yes'\n%else\ndb 'no'\n%endif"));

function singleLine(name: fc.Arbitrary<string>, parameters: fc.Arbitrary<string>, body: fc.Arbitrary<string>) {
  const use = joined(name, pick("", "", "(1)", "(1,2)", "(1,2,3)"));
  return fc.oneof(
    { weight: 5, arbitrary: joined(eitherCase, pick("define ", "xdefine "), name, parameters, pick(" "), body) },
    joined(eitherCase, pick("assign ", "defstr "), name, pick(" "), value),
    joined(pick("%undef "), name),
    tested(joined(pick("def "), name)),
    { weight: 5, arbitrary: joined(pick("db "), several(use, ", ", 4)) },
  );
}

const anyParameters = pick("", "", "(x)", "(x,y)", "(x+)", "(x,y+)");
const someParameters = pick("(x)", "(x,y)", "(x,y,z)", "(x,y+)");
const mentioning = fc.oneof(value, global, joined(global, pick("+"), value), pick("%?", "%??"));

const aliases = fc.oneof(
  { weight: 4, arbitrary: singleLine(global, pick(""), value) },
  joined(eitherCase, pick("defalias "), pick(...SPELLINGS[0]), pick(" "), pick(...SPELLINGS[1])),
  fc.oneof(joined(pick("%undefalias "), global), tested(joined(pick("defalias "), global))),
);

const signature = pick(" 0", " 1", " 0-1", " 1-2", " 1+", " 2-*");
const call = joined(global, pick("", " 1", " 1,2", " 1,2,3"));
const multiLine = fc.oneof(
  {
    weight: 3,
    arbitrary: joined(
      ...[eitherCase, pick("macro "), global, signature, pick("\ndb %0, %?, %??, "), value],
      fc.oneof(pick(""), joined(pick("\n"), call)),
      pick("\n%endmacro"),
    ),
  },
  joined(pick("%unmacro ", "%unimacro "), global, signature),
  tested(joined(pick("macro "), global, fc.oneof(pick(""), signature))),
  { weight: 4, arbitrary: call },
);

const PROGRAMS = {
  "single-line macros": several(singleLine(global, anyParameters, value), "\n", 12),
  "single-line macros that mention each other": several(singleLine(global, pick(""), mentioning), "\n", 16),
  overloads: several(singleLine(global, someParameters, fc.oneof(value, pick("x", "AB(x)", "ab(x,1)"))), "\n", 16),
  "context-local macros": joined(
    pick("%push\n%push\n"),
    several(singleLine(local, pick("", "", "", "(x)"), value), "\n", 14),
  ),
  aliases: several(aliases, "\n", 16),
  "multi-line macros": several(multiLine, "\n", 14),
};

describe.skipIf(!has(PEER))("random programs in mixed case expand as they do in NASM", () => {
  it.each(Object.entries(PROGRAMS))("%s", (_, program) => {
    const results = sample(program, 60).map((source) => ({ source, expected: expandWithNasm(source) }));
    const valid = results.filter(({ expected }) => expected !== undefined);
    expect(valid.length).toBeGreaterThan(results.length / 4);
    // A call that no macro takes is a label to both, and jas gives it its colon.
    for (const { source, expected } of valid) expect(expand(source).replaceAll(":", ""), source).toBe(expected);
  });
});
