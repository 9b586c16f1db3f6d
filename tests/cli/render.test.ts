import { describe, expect, it } from "vitest";
import type { Details } from "../../src/diagnostics/problem.js";
import { encodeUtf8, fromByteString } from "../../src/primitives/bytes.js";
import { render, type Style } from "../../src/report/render.js";
import { type Position, SourceMap } from "../../src/source/positions.js";
import { bytesOf } from "../support/text.js";

function shown(sources: SourceMap, at: Position, details: Details = {}, style: Partial<Style> = {}, message = "bad") {
  const diagnostic = { code: "not-text", severity: "error", message, at, ...details } as const;
  return render([diagnostic], sources, { format: "human", colour: false, origin: "jas", ...style })
    .split("\n")
    .slice(0, -1);
}

function line(text: string | Uint8Array, details: Details, style: Partial<Style> = {}, message = "bad") {
  const sources = new SourceMap();
  return shown(sources, sources.addFile("a.asm", bytesOf(text), 0).base, details, style, message);
}

const SIZES: Details = {
  focus: [
    { operand: 1, label: "8 bits" },
    { operand: 0, label: "32 bits" },
  ],
  help: "widen it",
};
const X: Details = { focus: [{ text: "x" }] };

describe("a line", () => {
  it("has labels and help", () => {
    expect(line("    mov eax, bl", SIZES)).toEqual([
      "a.asm:1:14: error: bad [not-text]",
      "1 |     mov eax, bl",
      "  |         ---  ^^ 8 bits",
      "  |         32 bits",
      "help: widen it",
    ]);
  });

  it.each([
    ["\tdb\tx", 5, "        db      x", 16],
    ["db '日本😀', x", 11, "db '日本😀', x", 13],
    ["db 'e\u0301', x", 10, "db 'e\u0301', x", 8],
    ["db '\x1b[2J\u202e', x", 13, "db '\\x1b[2J\\u{202e}', x", 22],
    [fromByteString("db '\xe9', x"), 9, "db '\\xe9', x", 11],
  ])("keeps the caret right in %j", (text, column, visible, indent) => {
    expect(line(text, X)).toEqual([
      `a.asm:1:${column}: error: bad [not-text]`,
      `1 | ${visible}`,
      `  | ${" ".repeat(indent)}^`,
    ]);
  });

  it("is cut when it is long", () => {
    const [, text, carets] = line(`db ${"1, ".repeat(500)}x${", 1".repeat(500)}`, X);
    expect(text).toMatch(/^1 \| \.\.\..{120}\.\.\.$/);
    expect(carets.indexOf("^")).toBe(text.indexOf("x"));
  });

  it("is the continued line that holds the focus", () => {
    expect(line("db 1, \\\n   x\n", X)).toEqual(["a.asm:2:4: error: bad [not-text]", "2 |    x", "  |    ^"]);
  });

  it("escapes what a message quotes", () => {
    expect(line("x", X, {}, encodeUtf8("é \x07\n"))[0]).toBe("a.asm:1:1: error: é \\x07\\x0a [not-text]");
  });
});

describe("the styles", () => {
  it("gnu", () => expect(line("x", X, { format: "gnu" })).toEqual(["a.asm:1: error: bad [not-text]"]));
  it("vc", () => expect(line("x", X, { format: "vc" })).toEqual(["a.asm(1) : error: bad [not-text]"]));
  it("colour", () => expect(line("x", X, { colour: true })[0]).toContain("\x1b[1;31merror:\x1b[0m"));
  it("json", () => {
    expect(line("mov eax, bl", SIZES, { format: "json" }).map((text) => JSON.parse(text))).toEqual([
      {
        file: "a.asm",
        line: 1,
        column: 10,
        endColumn: 12,
        severity: "error",
        code: "not-text",
        message: "bad",
        labels: ["8 bits", "32 bits"],
        notes: [],
        help: "widen it",
      },
    ]);
  });
});

it("shows the user's line, then a shortened chain of macros, then the includes", () => {
  const sources = new SourceMap();
  const main = sources.addFile("a.asm", bytesOf('%include "b.inc"\n'), 0);
  const included = sources.addFile("b.inc", bytesOf("db %1\nm x\n"), main.base);
  let at = included.base + 6;
  for (let depth = 1; depth <= 9; depth++) {
    at = sources.inExpansion(included.base, sources.addExpansion(sources.addMacro(`m${depth}`), at));
  }
  expect(shown(sources, at, X).filter((text) => !/^. \|/.test(text))).toEqual([
    "b.inc:2:3: error: bad [not-text]",
    "b.inc:1:1: note: in macro `m1`",
    "b.inc:1:1: note: in macro `m2`",
    "note: ... through 5 more macro calls ...",
    "b.inc:1:1: note: in macro `m8`",
    "b.inc:1:1: note: in macro `m9`",
    "a.asm:1:1: note: included from here",
  ]);
});

it("obeys line marks", () => {
  const sources = new SourceMap();
  const { base } = sources.addFile("a.asm", bytesOf("mark\nx\nx\n"), 0);
  sources.lineMarks.push({ at: base, line: 40, step: 2, name: "a.c" });
  expect([0, 5, 7].map((offset) => shown(sources, base + offset)[0].split(" ")[0])).toEqual([
    "a.asm:1:1:",
    "a.c:40:1:",
    "a.c:42:1:",
  ]);
});
