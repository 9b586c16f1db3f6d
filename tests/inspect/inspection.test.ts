import { describe, expect, it } from "vitest";
import { Inspector } from "../../src/inspect/inspection.js";
import { defaultSettings } from "../../src/settings/settings.js";
import { bytesOf, hex } from "../support/text.js";
import { gnu, inspect, MAIN } from "./support.js";

describe("messages", () => {
  it("have the ranges of their underlines, in UTF-16 code units", () => {
    const { inspection, show } = inspect("𝒳é: mov eax, bl");
    const [{ code, marks }] = inspection.messages();
    expect([code, marks.map(({ location, label }) => [show(location), label])]).toEqual([
      "size-mismatch",
      [
        ["1:bl", "8 bits"],
        ["1:eax", "32 bits"],
      ],
    ]);
  });

  it("are in the included file, whatever %line says, with a note at the include", () => {
    const { inspection, show } = inspect('nop / %include "a.inc"', { "a.inc": "%line 70 other.c / jmp nowhere" });
    const [{ location, notes }] = inspection.messages();
    expect([show(location), show(notes[0].location)]).toEqual(["a.inc:2:nowhere", '2:%include "a.inc"']);
  });
});

describe("code", () => {
  const listed = (source: string, settings = {}) =>
    inspect(source, {}, settings)
      .inspection.code(MAIN)
      .map(
        ({ line, statements }) =>
          `${line + 1}: ${statements.map((each) => `${each.address.toString(16)} ${hex(each.bytes)}`).join(", ")}`,
      );

  it("belongs to the line that calls a macro, and to the line that is repeated, despite errors", () => {
    expect(listed("%macro two 0 / nop / ret / %endmacro / two / mov eax, bl / %rep 2 / int3 / %endrep")).toEqual([
      "5: 0 90, 1 c3",
      "8: 2 cc, 3 cc",
    ]);
  });

  it("has each statement of a line in GNU's syntax", () => expect(listed(gnu("nop; ret"))).toEqual(["2: 0 90, 1 c3"]));

  it("has an instruction's form and fields", () => {
    const [{ statements }] = inspect("add dword [r8+4], 1").inspection.code(MAIN);
    const { form, parts } = statements[0].instruction;
    expect([form, parts.map(({ kind }) => kind).join(" ")]).toEqual([
      "add r/m32, immS8",
      "extension opcode modrm displacement immediate",
    ]);
  });
});

describe("tokens", () => {
  const roles = (source: string, others = {}, path = MAIN) => {
    const { inspection, show } = inspect(source, others);
    return inspection
      .tokens(path)
      .filter(({ role }) => role !== "punctuation")
      .map(({ range, role, isSkipped }) => `${show({ path, range }).split(":").at(-1)}=${role}${isSkipped ? "!" : ""}`)
      .join(" ");
  };

  it("say what each name is", () => {
    expect(roles("n equ 1 / %define m(x) x / top: dd n, m(top), nothing")).toBe(
      "n=constant equ=directive 1=number %define=preprocessor m=macro x=parameter x=parameter top=label dd=directive n=constant m=macro top=label nothing=name",
    );
  });

  it("mark a branch that is not taken", () => {
    expect(roles("%if 0 / nop / %else / ret / %endif")).toContain(
      "nop=mnemonic! %else=preprocessor ret=mnemonic %endif",
    );
    expect(roles(gnu(".if 0 / nop / .else / ret / .endif"))).toContain(
      "nop=mnemonic! .else=directive ret=mnemonic .endif",
    );
  });

  it("do not mark what an include guard skips only the second time", () => {
    const guarded = { "a.inc": "%ifndef A / %define A / nop / %endif" };
    expect(roles('%include "a.inc" / %include "a.inc"', guarded, "a.inc")).not.toContain("!");
  });

  it("split a comment that spans lines", () => {
    expect(roles(gnu('/* a / b */ .ascii "/*" / nop'))).toContain(
      '/* a=comment b */=comment .ascii=directive "/*"=string nop=mnemonic',
    );
  });
});

describe("hover", () => {
  const hover = (source: string) => {
    const { inspection, at } = inspect(source);
    return inspection
      .hover(...at)
      ?.parts.map(({ text }) => text)
      .join(" | ");
  };

  it.each([
    [
      "nop / vpa‸ddd ymm1, ymm2, ymm3",
      /^c5 ed fe cb \| 4 bytes at 0x1 in .text. \| vpaddd ymm, ymm, ymm\/m256 .*FE \/r \| Needs AVX2/i,
    ],
    ["; The size.\nn equ 4 * 8\ndd ‸n\n", /^n \| = 32 \(0x20\) \| The size.$/],
    ["nop / f: nop / .a: ret / g: jmp ‸f", /^f \| At 0x1 in .text, 2 bytes.$/],
    ["struc p / .x: resd 1 / .y: resq 1 / endstruc / dd p.‸y", /^p.y \| A field at offset 4, 8 bytes.$/],
    ["%assign i 1 / %assign i i+6 / db ‸i / %assign i 0", /^%define i 7 \| This expands to 1 byte: \| db 7 {2}; 07$/],
    [
      "%macro two 1 / push %1 / ret / %endmacro / t‸wo rbx",
      /^%macro two 1\n {4}push %1\n.*2 bytes: \| push rbx {2}; 53\nret +; c3$/s,
    ],
    ["%macro two 1 / pu‸sh %1 / %endmacro / two rbx / two rcx", /^53 .*more than once/],
    ["%define N 4 / k equ ‸N", /This expands to: \| k equ 4$/],
    ["%if 0 / bsw‸ap eax / %endif", /^bswap r32\nbswap r64/],
    [gnu("nop; r‸et"), /^c3 \| 1 byte at 0x1/],
    [gnu(".macro two r / push \\r / .endm / t‸wo rbx"), /^.macro two r\n.*push rbx {2}# 53/s],
    [gnu(".set n, 300 / .long ‸n"), /^n \| = 300 \(0x12c\)$/],
  ])("on %j", (source, expected) => expect(hover(source)).toMatch(expected));
});

describe("completion", () => {
  const offered = (source: string) => {
    const { inspection, at } = inspect(source);
    return inspection.completions(...at).items.map(({ text }) => text);
  };

  it.each([
    ["%macro save 0 / %endmacro / here: s‸", ["save", "sub", "section"], ["si"]],
    ["sum equ 1 / %define SIZE 1 / lock add s‸", ["sum", "SIZE", "si", "strict"], ["sub"]],
    ["f: / .one: / g: / .two: jmp .‸", [".two"], [".one"]],
    ["%if‸", ["%ifdef", "%include"], ["inc"]],
    [gnu(".‸"), [".globl", ".macro"], []],
    [gnu("data: mov d‸"), ["data", "dword", "dl"], ["dec"]],
    ["nop ; m‸", [], ["mov", "mm0"]],
  ])("in %j", (source, present, absent) => {
    const texts = offered(source);
    expect([...present, ...absent].filter((text) => texts.includes(text))).toEqual(present);
  });
});

describe("signatures", () => {
  it.each([
    ["shld eax, ebx, ‸cl", "shld r/m32, r32, «cl»"],
    ["bswap ‸", "bswap «r32»"],
    ["%macro m 1-2 / %endmacro / m {a, b}, ‸", "m %1, «[%2]»"],
    ["%macro m 1-* / %endmacro / m 1, 2, 3, 4‸", "m %1, [%2], «...»"],
    ["%define at(x, y) x+y / dd 1, at((1, 2), ‸", "at(x, «y»)"],
    [gnu(".macro m from, to / .endm / m 1, ‸"), "m from, «to»"],
  ])("in %j", (source, expected) => {
    const { inspection, at } = inspect(source);
    const { signatures, active, operand } = inspection.signatures(...at);
    const { text, parameters } = signatures[active];
    const [start, end] = parameters[operand];
    expect(`${text.slice(0, start)}«${text.slice(start, end)}»${text.slice(end)}`).toBe(expected);
  });
});

describe("quick fixes", () => {
  it.each([
    ["mvo eax, 1", ["mov eax, 1"]],
    ["counter: dd conter", ["counter: dd counter", "extern conter / counter: dd conter"]],
    ["a: mov eax, bl ; c", ["a: movzx eax, bl ; c", "a: movsx eax, bl ; c"]],
    ["inc [rax]", ["byte", "word", "dword", "qword"].map((size) => `inc ${size} [rax]`)],
    ["mov eax, 1 + ffh", ["mov eax, 1 + 0ffh"]],
    ["mov eax, #5", ["mov eax, 5"]],
    ["x: mov eax, offset x", ["x: mov eax, x"]],
    ["movq %rax, %rbx", ["mov rbx, rax"]],
    ["#define SIZE 8", ["%define SIZE 8"]],
    ["cpu 686 / bits 32 / vpaddd ymm1, ymm2, ymm3", ["cpu 686 / bits 32 / cpu +avx2 / vpaddd ymm1, ymm2, ymm3"]],
    ["mov [rax], [rbx]", []],
    ["a: times 2 mov eax, bl", ["a: times 2 movzx eax, bl", "a: times 2 movsx eax, bl"]],
    ["o32 mov eax, bl", ["o32 movzx eax, bl", "o32 movsx eax, bl"]],
    ["%define R bl / mov eax, R", ["%define R bl / movzx eax, R", "%define R bl / movsx eax, R"]],
    ["%define R ebx / mov al, R", []],
    ["%define T conter / counter: dd T", ["extern conter / %define T conter / counter: dd T"]],
    ["%macro m 1 / mov eax, %1 / ret / %endmacro / m bl", []],
    [gnu(".macro m r / mov eax, \\r / ret / .endm / m bl"), []],
    [gnu(".irp r, bl, ebx / mov eax, \\r / .endr"), []],
    ["rett", ["ret"]],
    [".intel_syntax / push rax", [".intel_syntax / .intel_syntax noprefix / push rax"]],
    [gnu("mov dword [rax], 1"), [".intel_syntax noprefix / mov dword ptr [rax], 1"]],
    [gnu(".glbl x"), [".intel_syntax noprefix / .globl x"]],
  ])("for %j", (source, expected) => {
    const { inspection, edited } = inspect(source);
    expect(inspection.quickFixes(inspection.messages()[0]).map(({ edit }) => edited([edit]))).toEqual(expected);
  });
});

it("keeps what it has found when it is stopped", () => {
  let polls = 0;
  const inspection = new Inspector().inspect({
    input: { name: MAIN, bytes: bytesOf("top: nop\n%rep 1000000\njmp top\n%endrep\n") },
    settings: defaultSettings(),
    read: () => undefined,
    shouldStop: () => ++polls > 3,
  });
  expect([inspection.stopped, polls]).toEqual(["asked", 4]);
  expect(inspection.definitions(MAIN, { line: 2, character: 5 })[0].range.start.line).toBe(0);
});
