import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { encodes, output, rejects, warns } from "../support/assemble.js";
import { hex } from "../support/text.js";
import { has, nasm } from "../support/tools.js";

describe("numbers and strings", () => {
  it("reads every spelling of an integer", () =>
    encodes("db 200, 0200, 200d, 0d200, 0c8h, 0xc8, 0hc8, 310q, 0o310, 1100_1000b, 0y1100_1000", "c8".repeat(11)));
  it("keeps 64 bits", () => encodes("dq 0xffffffffffffffff - 0x7ffffffffffffffe", "01 00 00 00 00 00 00 80"));
  it("reads a short string as a number", () => encodes("mov eax, 'abcd'", "b8 61 62 63 64"));
  it("pads a string to whole items", () => encodes("dd 'abcde'", "61 62 63 64 65 00 00 00"));
  it("reads a string in parentheses as a number", () => encodes("dw ('a'), 'a'+1", "61 00 62 00"));
  it("converts to UTF-16", () => encodes("dw __?utf16?__(`\\U0001f610`)", "3d d8 10 de"));
  it("puts the high surrogate first in big-endian too", () =>
    encodes("dw __?utf16be?__(`\\U0001f610`)", "d8 3d de 10"));
  it("converts to UTF-32", () => encodes("dd __?utf32be?__('a')", "00 00 00 61"));
  it("refuses a long string as a number", () => rejects("mov rax, 'abcdefghi'", "long-character"));
  it("only warns of it when lenient", () => warns("mov rax, 'abcdefghi'", "long-character", { strict: false }));
});

describe("floats", () => {
  it("has every width", () =>
    encodes("db 1.0 / dw 1.0 / dd 1.0 / dt 1.0", "38  00 3c  00 00 80 3f  00 00 00 00 00 00 00 80 ff 3f"));
  it("rounds a tie to even", () => encodes("dd 1.1e10", "ac e9 23 50"));
  it("does not round through a double", () => encodes("dd 1.00000005960464477539062500000001", "01 00 80 3f"));
  it("reads hexadecimal floats", () => encodes("dd 0x1.8p+1, -0x1p-149", "00 00 40 40 01 00 00 80"));
  it("forgets both modes at `float default`", () =>
    encodes("float daz / float zero / float default / dd 1.0e-40, 1.1", "c2 16 01 00 cd cc 8c 3f", {
      strict: false,
      warnings: ["-all"],
    }));
  it("obeys the rounding mode", () => encodes("float up / dd 1.1 / float zero / dd 1.1", "cd cc 8c 3f cc cc 8c 3f"));
  it("packs decimals", () => encodes("dt -1234p", "34 12 00 00 00 00 00 00 00 80"));
  it("is quick with an absurd exponent", () => rejects("dq 1.0e999999999999", "float-overflow"));

  it("agrees with the processor on doubles", () => {
    const values = fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), { seed: 1, numRuns: 300 });
    const text = (x) => `${Object.is(x, -0) ? "-" : ""}${x.toExponential()}`;
    const source = values.map((x) => `dq ${text(x)}\n`).join("");
    expect(hex(output(source, { format: "bin" }))).toBe(hex(new Uint8Array(Float64Array.from(values).buffer)));
  });
});

describe("operators", () => {
  it("tells signed from unsigned", () =>
    encodes("db -7//2, -7 %% 2, (-7/2) >> 56, -1>>>70, -1>>63\n", "fd ff 7f ff 01"));
  it("compares labels", () => encodes("a: db 1 / b: db a<b, a==b, b<=>a", "01 01 00 01"));
  it("chooses by a forward condition", () => encodes("db x ? 1 : 2 / x equ 0", "02"));
  it("takes logarithms", () => encodes("db __?ilog2f?__(9), __?ilog2c?__(9), __?ilog2e?__(8)", "03 04 03"));
  it("refuses division by zero", () => rejects("db 1/0", "division-by-zero"));
  it("refuses a late division by zero", () => rejects("db 1/x / x equ 0", "division-by-zero"));
  it("refuses arithmetic on an address", () => rejects("a: dd a >> 1", "address-not-number"));
  it("takes a sum of very many terms", () => encodes(`dw ${"1+".repeat(0x7fff)}1`, "00 80"));
  it("takes such a sum that is negative", () => encodes(`x equ 0${"-1".repeat(0x8000)} / dw x`, "00 80"));
  it("bounds nesting", () => rejects(`db ${"(".repeat(5000)}1${")".repeat(5000)}`, "expression-too-deep"));
  it("bounds conditions", () => rejects(`db ${"0 ? 1 : ".repeat(20_000)}1`, "expression-too-deep"));
  it("bounds repeats of repeats", () => rejects(`db ${"1 dup ".repeat(20_000)}1`, "expression-too-deep"));
  it("takes deep nesting in the grammar too", () => encodes(`db 1 dup (${"(".repeat(298)}1${")".repeat(298)})`, "01"));
  it("bounds signs", () => rejects(`db ${"- ".repeat(100_000)}1`, "expression-too-deep"));

  it.skipIf(!has("nasm"))("gives NASM's value for random expressions, with constants defined before or after", () => {
    const operators = "+ - * & | ^ && || ^^ == != < <= > >= << >> >>>".split(" ");
    const { expression } = fc.letrec((tie) => ({
      expression: fc.oneof(
        { maxDepth: 4 },
        fc.oneof(fc.bigInt(0n, 2n ** 64n - 1n), fc.nat(70), fc.constantFrom("c0", "c1")).map(String),
        fc.tuple(fc.constantFrom("-", "~", "!"), tie("expression")).map(([sign, x]) => `${sign}(${x})`),
        fc.tuple(tie("expression"), fc.constantFrom(...operators), tie("expression")).map((parts) => parts.join(" ")),
        fc
          .tuple(tie("expression"), fc.constantFrom("/", "//", "%", "%%"), tie("expression"))
          .map(([a, sign, b]) => `(${a}) ${sign} (((${b}) | 2) & ~1)`),
      ),
    }));
    // NASM orders two numbers by their difference, which overflows where they are 2^63 apart.
    const lines = fc
      .sample(expression, { seed: 2, numRuns: 1500 })
      .filter((x) => !/ [<>]=? /.test(x) || !/\d{10}|<</.test(x));
    const source = `c0 equ 77\n${lines.map((x) => `dq ${x}\n`).join("")}c1 equ -3\n`;
    expect(hex(output(source, { format: "bin" }))).toBe(hex(nasm(source, ["-f", "bin"])));
  });
});
