import { describe, expect, it } from "vitest";
import { assemble, output } from "../support/assemble.js";
import { hex } from "../support/text.js";
import { has, nasm } from "../support/tools.js";

/** Long enough that later copies are taken from the first. */
const many = (line) => `${line}\n`.repeat(300);

const sameAsNasm = (source) =>
  expect(hex(output(`bits 64\n${source}`, { format: "bin", strict: false }))).toBe(
    hex(nasm(`bits 64\n${source}`, ["-f", "bin"])),
  );
const across = (line, change, before = "") => sameAsNasm(`${before}\n${many(line)}${change}\n${line}\n${many(line)}`);

describe.skipIf(!has("nasm"))("a repeated line is read anew", () => {
  it("in another mode", () => across("inc eax", "bits 32"));
  it("under another default", () => across("ret", "default bnd", "default nobnd"));
  it("after a definition", () => across("inc eax", "%define eax ebx"));
  it("after a macro of its name", () => across("nop", "%macro nop 0\nret\n%endmacro"));
  it("after a definition made by a field's contents", () =>
    across(
      "inc eax",
      "istruc s\nat f, m\niend",
      "%macro m 0\n%define eax ebx\n%endmacro\nstruc s\nf: resb 1\nendstruc",
    ));
  it("under another label", () => across("mov eax, .k", "b:\n.k equ 2", "a:\n.k equ 1"));
  it("in another section", () => across("inc eax", "section .data"));
  it("at another place", () => across("mov eax, $-$$", "nop"));
  it("if it jumps", () => across("jmp a", "nop", "a:"));
  it("if it is the last, with no newline", () => sameAsNasm(`${many("inc eax")}inc eax`));
});

it("still refuses a repeated line that a later `cpu` rules out", () => {
  const { diagnostics } = assemble(`${many("vzeroupper")}cpu x86-64-v1\nvzeroupper\nnop\n`);
  expect(diagnostics.map(({ severity }) => severity)).toEqual(["error"]);
});
