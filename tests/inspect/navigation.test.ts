import { describe, expect, it } from "vitest";
import { RenameRefusal } from "../../src/inspect/rename.js";
import { gnu, inspect, MAIN } from "./support.js";

describe("the definition", () => {
  it.each([
    ["f: / .a: nop / g: jmp .‸a / .a: nop", "4:.a"],
    ["f: / .a: nop / g: jmp f.‸a / .a: nop", "2:.a"],
    ["%define n 1 / %define n 2 / db ‸n / %define n 3", "2:n"],
    ["%imacro Save 0 / %endmacro / SA‸VE", "1:Save"],
    ["%macro proc 1 / %1: / %endmacro / proc main / call ma‸in", "4:main"],
    ["%macro proc 1 / my_%1: / %endmacro / proc main / call my_ma‸in", "4:proc main"],
    ["%macro go 1 / jmp %1 / %endmacro / f: / .a: go .‸a / g: / .a:", "5:.a"],
    ["%macro m 0 / %%a: jmp %%‸a / %endmacro / m / m", "2:%%a"],
    ["struc p / .x: resd 1 / endstruc / istruc p / at .‸x, dd 1 / iend", "2:.x"],
    ["%macro m 0 / %%a: / %endmacro / %macro n 0 / jmp %%‸a / %%a: / %endmacro", "6:%%a"],
    ["%macro m 1 / %define %%r %1 / push %%‸r / %endmacro / m rax", "2:%%r"],
    ["%define T t‸op / top:", "2:top"],
    ["top: mov eax, / jmp t‸op +", "1:top"],
    ["%if 0 / f: / .a: jmp .‸a / %endif", "3:.a"],
    ['%include "missing.inc" / jmp do‸ne / done:', "3:done"],
    ["%define f(top) t‸op / top:", ""],
    [gnu("1: nop / 1: jmp 1‸b / 1: nop"), "3:1"],
    [gnu("jmp .L‸2; nop / nop; .L2: ret"), "3:.L2"],
    [gnu(".macro two / .endm / T‸WO"), "2:two"],
  ])("in %j", (source, expected) => {
    const { inspection, at, show } = inspect(source);
    expect(
      inspection
        .definitions(...at)
        .map(show)
        .join(" "),
    ).toBe(expected);
  });
});

it.each(['nop / %include "a.‸inc" / %include "b.inc"', gnu('.include "a.‸inc" / .include "b.inc"')])(
  "goes to the included file in %j",
  (source) => {
    const { inspection, at, show } = inspect(source, { "a.inc": "nop", "b.inc": "nop" });
    expect(inspection.definitions(...at).map(show)).toEqual(["a.inc:1:"]);
  },
);

it("finds references across includes, in skipped lines and in macros' bodies", () => {
  const source = '%include "a.inc" / dd si‸ze ; size / %if 0 / dd size, resize / %endif / %define S size';
  const { inspection, at, show } = inspect(source, { "a.inc": "size equ 4" });
  expect(inspection.references(...at).map((each) => show(each) + (each.isDefinition ? "!" : ""))).toEqual([
    "2:size",
    "4:size",
    "6:size",
    "a.inc:1:size!",
  ]);
});

describe("renaming", () => {
  const renamed = (source: string, name: string) => {
    const { inspection, at, edited } = inspect(source);
    const result = inspection.rename(...at, name);
    return result instanceof RenameRefusal ? result.reason : edited(result);
  };

  it.each([
    ["f: / .‸a: jmp .a / g: / .a: jmp f.a", ".b", "f: / .b: jmp .b / g: / .a: jmp f.b"],
    ["f: / .‸a: jmp .a", "b", "f: / .b: jmp .b"],
    ["global f / ‸f: / .a: jmp $f / g: jmp f.a", "h", "global h / h: / .a: jmp $h / g: jmp h.a"],
    ["struc p / .x: resd 1 / endstruc / dd ‸p.x, p_size", "q", "struc q / .x: resd 1 / endstruc / dd q.x, q_size"],
    ["struc p / .x: resd 1 / endstruc / dd p.‸x", ".y", "struc p / .y: resd 1 / endstruc / dd p.y"],
    ["%ifndef N / %define ‸N 1 / %endif / db N / %undef N", "M", "%ifndef M / %define M 1 / %endif / db M / %undef M"],
    ["%macro m 0 / %%‸a: jmp %%a / %endmacro / m / m", "%%b", "%macro m 0 / %%b: jmp %%b / %endmacro / m / m"],
    [
      "%macro m 0 / jmp .a / %endmacro / f: m / .‸a: / g: m / .a:",
      ".b",
      "%macro m 0 / jmp .b / %endmacro / f: m / .b: / g: m / .b:",
    ],
    ["section text / ‸text: jmp text", "g", "section text / g: jmp g"],
    [gnu(".section data / ‸data: .quad data"), "g", ".intel_syntax noprefix / .section data / g: .quad g"],
    ["‸f: mov eax, bl / jmp f", "g", "g: mov eax, bl / jmp g"],
    [
      gnu(".globl f / ‸f: call f@PLT / .size f, .-f"),
      "g",
      ".intel_syntax noprefix / .globl g / g: call g@PLT / .size g, .-g",
    ],
  ])("%j to %s", (source, name, expected) => expect(renamed(source, name)).toBe(expected));

  it.each([
    ["‸f: / g:", "g", "defined already"],
    ["%macro m 0 / %%‸a: / %%b: / %endmacro", "b", "defined already"],
    ["‸f:", "rax", "not a name"],
    ["‸f:", "a b", "not a name"],
    ["‸f:", ".f", "A dot"],
    ["m‸ov eax, 1", "g", "no label"],
    ["%macro p 1 / my_%1: / %endmacro / p f / jmp my‸_f", "g", "from parts"],
    ["%macro go 1 / jmp my_%1 / %endmacro / my‸_f: go f", "g", "would change"],
    [gnu(".macro entry n / .quad my_\\n / .endm / my‸_f: entry f"), "g", "would change"],
    ["%macro proc 1 / section %1 / %1: ret / %endmacro / proc ‸f", "g", "would change"],
    ["‸n equ 1 / %define plus(a) a+n", "a", "is a parameter"],
  ])("%j to %s is refused", (source, name, reason) => expect(renamed(source, name)).toContain(reason));
});

it.each([
  [
    "%macro m 0 / %%a: / %endmacro / n equ 1 / struc p / .x: resd 1 / endstruc / f: m / .a: / g:",
    "m:macro n:constant p:structure(.x:field) f:label(.a:label) g:label",
  ],
  [gnu("f: / .L1: / 1: / n = 2 / g:"), "f:label(.L1:label) n:constant g:label"],
])("outlines %j", (source, expected) => {
  const text = (items) =>
    items
      .map(({ name, kind, children }) => `${name}:${kind}${children.length > 0 ? `(${text(children)})` : ""}`)
      .join(" ");
  expect(text(inspect(source).inspection.outline(MAIN))).toBe(expected);
});
