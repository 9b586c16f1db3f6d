import { describe, expect, test } from "vitest";
import { backtrace, locate } from "../../src/source/locate.js";
import { symbolOf } from "../../src/unit/value.js";
import { assemble } from "../support/assemble.js";
import { hex } from "../support/text.js";

/** An observer that wants one event, and keeps the arguments of each. */
function recorder(event) {
  const told = [];
  const keep = (...args) => told.push(event === "line" ? [args[0], args[1], args[2]()] : args);
  return { told, [event]: keep };
}

/** What one event told of a source, each described after the run by `describe(lineOf, ...arguments)`. */
function told(event, source, describe, options = {}) {
  const { observer, sources } = assemble(source, { ...options, observe: () => recorder(event) });
  return observer.told.map((args) => describe((at) => locate(sources, at)?.line, ...args));
}

const gnu = { syntax: "gnu" };
const place = ({ offset, size }) => `${offset}+${size}`;
const definition = (line, symbol, at, kind) => `${line(at)} ${kind} ${symbol.name}`;
const reference = (line, symbol, at, spelling) => `${line(at)} ${spelling} ${symbol.name}`;
const instruction = (line, { span, form, count }) => `${line(span.at)} ${form?.mnemonic} ${place(span)} x${count}`;
const data = (line, span, itemSize) => `${line(span.at)} ${place(span)} of ${itemSize}`;
const range = (line, from, to) => `${line(from)}-${line(to)}`;

describe("symbols", () => {
  test("NASM's definitions", () => {
    const source = "extern e / f: / .a: / n equ 3 / struc s / .x: resd 1 / endstruc / common c 4";
    expect(told("definition", source, definition)).toEqual([
      "1 extern e",
      "2 label f",
      "3 label f.a",
      "4 constant n",
      "5 field s",
      "6 field s.x",
      "7 constant s_size",
      "8 common c",
    ]);
  });

  test("NASM's references, with local labels in their scope", () => {
    const source = "global f / n equ 1 / f: jmp .a / .a: mov eax, n / g: / .a: jmp .a";
    expect(told("reference", source, reference)).toEqual(["1 f f", "3 .a f.a", "4 n n", "6 .a g.a"]);
  });

  test("GNU's definitions and references", () => {
    const source = ".globl f / .set n, 1 / .set n, 2 / f: mov eax, n / 1: jmp 1b / jmp f";
    expect(told("definition", source, definition, gnu)).toEqual([
      "2 constant n",
      "3 constant n",
      "4 label f",
      "5 label 1",
    ]);
    expect(told("reference", source, reference, gnu)).toEqual(["1 f f", "4 n n", "5 1b 1", "6 f f"]);
  });
});

describe("code and data", () => {
  test("an instruction's place follows layout", () => {
    expect(told("instruction", "jmp a / times 200 nop / a: jz b / b: ret", instruction)).toEqual([
      "1 jmp 0+5 x1",
      "2 nop 5+200 x200",
      "3 jz 205+2 x1",
      "4 ret 207+1 x1",
    ]);
  });

  test("a repeat with a field is told of once for each copy, and one that layout drops has no count", () => {
    expect(told("instruction", "a: times 2 call a / times a-a ret", instruction)).toEqual([
      "1 call 0+5 x1",
      "1 call 5+5 x1",
    ]);
    expect(told("instruction", "a: jmp b / b: times b-a-2 rep", instruction)).toEqual([
      "1 jmp 0+2 x1",
      "2 undefined 2+0 x0",
    ]);
  });

  test.each([{}, gnu])("lines that would be copied are told of too: %j", (options) => {
    const all = told("instruction", "push rbx\n".repeat(500), instruction, options);
    expect(all).toEqual(Array.from({ length: 500 }, (_, i) => `${i + 1} push ${i}+1 x1`));
  });

  test("operands keep their symbols, and the final form is that of the bytes", () => {
    const describe = (_, emitted) =>
      `${symbolOf(emitted.instruction.operands.at(-1).symbolic).name} ${emitted.finalForm().opcode.bytes[0].toString(16)} ${hex(emitted.span.bytes)}`;
    const source = "a: add ebx, big / add ebx, small / jmp a / big equ 1000 / small equ 1";
    expect(told("instruction", source, describe)).toEqual([
      `big 81 ${hex("81 c3 e8 03 00 00")}`,
      `small 83 ${hex("83 c3 01")}`,
      `a eb ${hex("eb f5")}`,
    ]);
  });

  test("data and padding", () => {
    const source = "section .data / dd 1, 2 / times 3 db 0 / align 8, db 0 / section .bss / resq 2";
    expect(told("data", source, data)).toEqual(["2 0+8 of 4", "3 8+3 of 1", "6 0+16 of 8"]);
    expect(told("padding", source, (_, span) => place(span))).toEqual(["11+5"]);
    const other = '.data / .long 1, 2 / .asciz "ab" / .zero 5 / .double 1';
    expect(told("data", other, data, gnu)).toEqual(["2 0+8 of 4", "3 8+3 of 1", "4 11+5 of 1", "5 16+8 of 8"]);
  });
});

describe("macros", () => {
  const macro = (line, { name, at, parameters, argumentRange, body }) =>
    `${line(at)} ${name}(${parameters ?? ""}) ${argumentRange.join("..")}: ${body()}`;
  const use = (line, name, at) => `${line(at)} ${name}`;
  const source =
    "%define twice(a, b) a*2 / %assign n 4 / %macro m 1-* / push %1 / push n / %endmacro / m twice(1, 0) / m 3";

  test("NASM's definitions and references", () => {
    expect(told("macroDefinition", source, macro).filter((text) => !text.startsWith("undefined"))).toEqual([
      "1 twice(a,b) 2..2: a*2",
      "2 n() 0..0: 4",
      "3 m() 1..Infinity: push %1\npush n",
    ]);
    expect(told("macroReference", source, use)).toEqual(["7 m", "7 twice", "5 n", "8 m"]);
  });

  test("GNU's definitions and references", () => {
    const text = ".macro m a:req, b / push \\a / .endm / m rax";
    expect(told("macroDefinition", text, macro, gnu)).toEqual(["1 m(a,b) 1..2: push \\a"]);
    expect(told("macroReference", text, use, gnu)).toEqual(["4 m"]);
  });

  test("each line of an expansion has its text, its bytes and its call", () => {
    const { observer, sources } = assemble(source, { observe: () => recorder("line") });
    const lines = observer.told.map(
      ([at, span, text]) => `${locate(sources, backtrace(sources, at)[0].at).line} ${text} ${hex(span.bytes)}`,
    );
    expect(lines).toEqual([
      `7 push 1*2 ${hex("6a 02")}`,
      `7 push 4 ${hex("6a 04")}`,
      `8 push 3 ${hex("6a 03")}`,
      `8 push 4 ${hex("6a 04")}`,
    ]);
  });

  test("skipped branches", () => {
    const nasm = "%if 0 / %if 1 / %else / %endif / %elif 1 / nop / %else / nop / %endif";
    expect(told("skipped", nasm, range)).toEqual(["1-5", "7-9"]);
    expect(told("skipped", nasm.replaceAll("%", ".").replace("elif", "elseif"), range, gnu)).toEqual(["1-5", "7-9"]);
  });
});

describe("runs", () => {
  test("what was told outlives an error, even a fatal one", () => {
    expect(told("instruction", "nop / mov al, ebx / ret", instruction)).toEqual(["1 nop 0+1 x1", "3 ret 1+1 x1"]);
    expect(told("definition", "a: / %fatal stop / b:", definition)).toEqual(["1 label a"]);
  });

  test("a source that is read again is told of once", () => {
    let runs = 0;
    const observe = () => {
      runs++;
      return recorder("instruction");
    };
    const { observer } = assemble("jmp b / %if $-$$ > 2 / nop / %endif / times 200 db 0 / b:", { observe });
    expect(runs).toBeGreaterThan(1);
    expect(observer.told.map(([{ form }]) => form.mnemonic)).toEqual(["jmp", "nop"]);
  });
});
