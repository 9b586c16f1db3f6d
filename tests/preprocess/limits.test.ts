import { describe, expect, it } from "vitest";
import { encodes, output, rejects } from "../support/assemble.js";

const chain = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join(" / ");

describe("a runaway source is stopped", () => {
  const stops = (name: string, source: string, options = {}) =>
    it(name, () => void rejects(source, "preprocessor-limit", options));
  stops("a file that includes itself", '%include "a"', { files: { a: '%include "a"' } });
  stops("a huge count", "%rep 1 << 40 / %endrep");
  stops("nested repeats", "%rep 1000 / %rep 1000 / %undef a / %endrep / %endrep", { limits: { lines: 10_000 } });
  stops("counts that multiply, at once", "%rep 10000 / %rep 10000 / %rep 10000 / nop / %endrep / %endrep / %endrep");
  it("but not a huge repeat that ends early", () => {
    const huge = (line: string) => `%rep 1000000 / %rep 1000000 / nop / ${line} / %endrep / ${line} / %endrep`;
    encodes(huge("%exitrep"), "90");
    encodes(`%macro stop 0 / %exitrep / %endmacro / ${huge("stop")}`, "90");
  });
  stops("too many names", "%assign i 0 / %rep 9999 / x %+ i: / %assign i i+1 / %endrep", { limits: { names: 5000 } });
  stops("too many macros", "%rep 99 / %macro m 0 / %endmacro / %unmacro m 0 / %endrep", { limits: { macros: 50 } });
  stops("too many contexts", "%rep 99 / %push / %endrep", { limits: { contexts: 50 } });
  stops("too many inclusions", '%rep 99 / %include "a" / %endrep', { files: { a: "" }, limits: { includes: 50 } });
  stops("tokens that double", "%define a a / %rep 99 / %xdefine a a a / %endrep");
  stops("a name that doubles", "%define a x / %rep 99 / %xdefine a a %+ a / %endrep");
  stops("a string that doubles", "%define a 'x' / %rep 99 / %strcat a a a / %endrep");
  stops("an expansion that doubles", `${chain(60, (i) => `%define a${i} a${i + 1} a${i + 1}`)} / %define a60 / a0`);
  stops("an argument that doubles", `${chain(60, (i) => `%macro m${i} 1 / m${i + 1} %1 %1 / %endmacro`)} / m0 x`);
  stops("a paste that calls itself", "%define ab a %+ b / ab", { limits: { "macro-levels": 50 } });
  stops("a long chain of names", `${chain(20_000, (i) => `%define a${i} (a${i + 1})`)} / a0`);
  stops("calls nested past the limit", `${chain(9, (i) => `%macro m${i} 0 / m${i + 1} / %endmacro`)} / m0`, {
    limits: { "macro-levels": 5 },
  });
  it("but deep calls are no trouble", () => {
    encodes(`${chain(5000, (i) => `%macro m${i} 0 / m${i + 1} / %endmacro`)} / %define m5000 nop / m0`, "90");
  });
});

// These loops use `%undef`, which is the cheapest line to run.
describe("a source on its way past the limit on lines is refused before it gets there", () => {
  const tree = (body: (next: string) => string) =>
    `${chain(40, (i) => `%macro m${i} 1 / ${body(`m${i + 1} 1`)} / %endmacro`)} / %macro m40 1 / %endmacro / m0 1`;
  const refusal = (source: string) => rejects(source, "preprocessor-limit").diagnostics[0].message;

  it.each([
    ["assigned counts", "%assign n 1000000 / %rep n / %rep n*2 / %undef a / %endrep / %endrep"],
    ["constant counts", "n equ 1000000 / %rep n / %rep n / times 1000 db 0 / %endrep / %endrep"],
    ["counts from arguments", "%macro m 1 / %rep %1 / %rep %1 / %undef a / %endrep / %endrep / %endmacro / m 100000"],
    ["many small counts", `%assign n 10 / ${chain(12, () => "%rep n")} / %undef a / ${chain(12, () => "%endrep")}`],
    ["calls that double", tree((next) => `${next} / ${next}`)],
  ])("by counting: %s", (_, source) => expect(refusal(source)).toContain("would produce more than"));

  it.each([
    ["rounds that grow", "%assign i 0 / %rep 1000000 / %rep i / %undef a / %endrep / %assign i i+1 / %endrep"],
    ["a repeat in a conditional", "%rep 1000000 / %if 1 / %rep 1000 / %undef a / %endrep / %endif / %endrep"],
    ["a new name in each round", "%assign i 0 / %rep 10000000 / %undef name%[i] / %assign i i+1 / %endrep"],
    ["a list that grows", "%define a 1 / %rep 1000000 / %xdefine a a,1 / %endrep"],
    ["calls that double in conditionals", tree((next) => `%if %1 / ${next} / ${next} / %endif`)],
  ])("by its pace: %s", (_, source) => expect(refusal(source)).toContain("at its pace so far"));
});

describe("a source whose first rounds look like a runaway's still assembles", () => {
  const many = (count: string) => `%rep ${count} / %undef a / %endrep`;
  it.each([
    ["a sieve", `%assign i 1 / %rep 100000 / ${many("100000/i")} / %assign i i+1 / %endrep`],
    ["a count that halves", `%assign n 500000 / %rep 100000 / ${many("n")} / %assign n n/2 / %endrep`],
    [
      "a count that a macro resets",
      `%macro reset 0 / %assign n 0 / %endmacro / %assign n 600000 / %rep 100000 / ${many("n")} / reset / %endrep`,
    ],
    [
      "a count that is reset through an alias",
      `%assign n 100000 / %defalias other n / %rep 100000 / ${many("n")} / %assign other 0 / %endrep`,
    ],
    [
      "three costly rounds",
      `%assign i 0 / %rep 100000 / %if i < 3 / ${many("400000")} / %endif / %assign i i+1 / %endrep`,
    ],
    [
      "many costly rounds at the start",
      `%assign i 0 / %rep 100000 / %if i < 40 / ${many("100000")} / %endif / %assign i i+1 / %endrep`,
    ],
    [
      "a count that drops at once",
      `%assign i 0 / %rep 100000 / ${many("(i < 10) * 100000")} / %assign i i+1 / %endrep`,
    ],
    [
      "costly calls at the start",
      `%macro m 1 / %if %1 < 40 / ${many("100000")} / %endif / %endmacro / %assign i 0 / %rep 100000 / m i / %assign i i+1 / %endrep`,
    ],
    [
      "calls of which only the first is costly",
      `${chain(12, (i) => `%macro m${i} 1 / %if %1 / m${i + 1} 1 / m${i + 1} 0 / %endif / %endmacro`)} / %macro m12 1 / ${many("%1 * 4000000")} / %endmacro / m0 1`,
    ],
    [
      "a loop that ends itself",
      `%assign i 0 / %rep 10000000 / ${many("100")} / %assign i i+1 / %if i = 35000 / %exitrep / %endif / %endrep`,
    ],
  ])("%s", (_, source) => expect([...output(`${source} / db 7`, { format: "bin" })]).toEqual([7]));
});
