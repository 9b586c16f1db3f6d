import { describe, expect, it } from "vitest";
import { assemble, encodes, messages, output, rejects } from "../support/assemble.js";
import { hex } from "../support/text.js";

const gives = (source: string, bytes: string, options = {}) => it(source, () => encodes(source, bytes, options));

describe("the assembler reads an expanded line as if it were text", () => {
  gives("%macro m 1 / db %1h, 0x%1, 1%1b / %endmacro / m 10", "10 10 06");
  gives("%define less < / db 1 less<2", "04");
  gives("%macro m 1 / dd 1.0e%1 / %endmacro / m +1", "00 00 20 41");
  gives("n equ 3 / db 10%n", "01");
  gives("%push / %$a: jmp %$a / %pop", "eb fe");
});

describe("conditions read the assembler's values", () => {
  gives("n equ 2 / %rep n / nop / %endrep / %assign size $-$$ / db size", "90 90 02");
  gives("%rep 8 / %if $-$$ < 5 / nop / %endif / %endrep", "90 90 90 90 90");
  gives("bits 32 / db __BITS__ / bits 16 / db __BITS__", "20 10");
});

describe("files", () => {
  const files = { "a.inc": "db 1", "inc/a.inc": "db 2", "inc/b.inc": "db 3", "src/b.inc": "db 4", "src/c.inc": "db 5" };
  const where = { files, name: "src/test.asm", includePaths: ["inc"] };
  const source = '%include "a.inc" / %include "b.inc" / %include "c.inc" / %require "a.inc" / %depend "d"';
  gives(source, "01 03 05", where);
  describe("are required once, however the path is spelt", () => {
    const spellings = ["a.inc", "./a.inc", ".//a.inc", "inc/../a.inc", "/project/a.inc"];
    const same = { files: Object.fromEntries(spellings.map((path) => [path, "db 1"])), directory: "/project" };
    gives(spellings.map((path) => `%require "${path}"`).join(" / "), "01", same);
    gives('%include "./a.inc" / %require "a.inc" / %include "a.inc"', "01 01", same);
    const behindLink = { files: { "a.inc": "db 1", "link/../a.inc": "db 2" } };
    gives('%require "a.inc" / %require "link/../a.inc"', "01 02", behindLink);
  });
  it("are listed once each", () => {
    expect(assemble(source, where).dependencies).toEqual(["src/test.asm", "a.inc", "inc/b.inc", "src/c.inc", "d"]);
  });
  gives("db A, B / %ifndef C / db 3 / %endif", "01 07 02 03", {
    files,
    prelude: [
      { kind: "define", name: "A", value: "7" },
      { kind: "define", name: "C", value: "\\" },
      { kind: "include", path: "a.inc" },
      { kind: "line", text: "%assign B 2" },
      { kind: "undefine", name: "C" },
    ],
  });
  it("cannot close each other's conditionals", () => {
    const outcome = assemble('%if 1 / %include "a" / %endif', { files: { a: "%endif" } });
    expect(messages(outcome)).toEqual(["error unmatched-directive: this `%endif` has no `%if` before it"]);
  });
  it("come out of -E with marks that lead back to them", () => {
    const text = output('%macro m 0 / dw __LINE__ / %endmacro / nop / %include "a.inc" / m / bad one', {
      files,
      goal: "preprocess",
    });
    const again = assemble(Buffer.from(text).toString().replace("bad one", "dw __LINE__"), { format: "bin" });
    expect(hex(again.bytes ?? [])).toBe("90 01 02 00 07 00");
  });
});

it("a listing shows the code of a .nolist macro at its call", () => {
  const { listing = [] } = assemble("%macro m 0.nolist / nop / ret / %endmacro / m", { listing: true });
  expect(Buffer.from(listing).toString().trimEnd().split("\n").slice(4)).toEqual([
    expect.stringMatching(/^ +5 0+ 90C3 +m$/),
  ]);
});

describe("a macro that calls itself", () => {
  it.each([
    "%macro m 1 / m %1-1 / %endmacro / m 3",
    "%imacro m 1 / here: M 2 / %endmacro / m 3",
    "%macro m 1 / n %1 / %endmacro / %macro n 1 / m %1 / %endmacro / m 3",
    "%macro m 2 / %endmacro / %macro m 1 / m 2 / %endmacro / m 3",
    "%define f(n) f(n-1) / db f(3)",
    "%define f(n) f(n-1) / %assign x f(3)",
  ])("is told so: %s", (source) => void rejects(source, "macro-calls-itself"));
  it("is told so where NASM would make a label of its name", () => {
    const { diagnostics } = rejects("%macro m 0 / m / %endmacro / m", "lone-word");
    expect(diagnostics[0].message).toBe("the macro `m` cannot call itself");
  });
  gives("%macro m 0 / m db 1 / %endmacro / m", "01");
});

describe("an error", () => {
  it("in a test skips the whole conditional", () => {
    rejects("%if nowhere( / bad / %else / worse / %endif", "syntax");
    rejects("%macro m 0 / %ifidn a / bad / %else / worse / %endif / %endmacro / m", "directive-syntax");
  });
  it("in an opening line skips the block", () => {
    rejects("%macro 1 / bad / %endmacro", "directive-syntax");
    rejects("%rep 1 / %rep / bad / %endrep / %endrep", "directive-syntax");
  });
});
