import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assemble, encodes, output, warns } from "../support/assemble.js";
import { hex, lines } from "../support/text.js";
import { has, run, scratch } from "../support/tools.js";
import { joined, pick, sample, several } from "./arbitraries.js";
import { PEER } from "./support.js";

const gives = (source: string, bytes: string) => it(source, () => encodes(source, bytes));

describe("packages", () => {
  gives("%use altreg / mov r0l, r3h / mov R1D, r9d / mov r8l, r6b", "88 f8 44 89 c9 41 88 f0");
  gives("%use fp / dd float32(1.0), Inf / bf16 1.0, -2.0", "00 00 80 3f 00 00 80 7f 80 3f 00 c0");
  gives("%use ifunc / db ilog2(8), ilog2f(9), ILOG2C(9), ilog2cw(16)", "03 03 04 04");
  gives("%use vtern / a equ 1 / vpternlogd xmm1, xmm2, [rax+a], a | B & c", "62 f3 6d 08 25 88 01 00 00 00 ea");
  gives(
    "%use masm / f proc far / mov eax, dword ptr [rbx] / fld st(1) / ret / f endp / ret / end",
    "8b 03 d9 c1 cb c3",
  );
  gives("%use 'FP' / %use fp / %ifdef __USE_FP__ / nop / %endif", "90");
  gives("%define which fp / %use which / %ifusing which / dw float16(1.0) / %endif", "00 3c");
  gives("%use masm / f proc far / ret / g proc near / ret", "cb c3");
  gives("%use masm / f proc far, near / ret / g proc near, far / ret / h proc / ret", "c3 cb cb");
  gives(
    "%use masm / d segment / db 1 / struc s / .a resb 1 / endstruc / db 2 / d ends / section .text / db 3",
    "03 00 00 00 01 02",
  );
  it("warns of an inexact logarithm, and rounds it up", () => {
    const { bytes = [] } = warns("%use ifunc / db ilog2cw(9)", "inexact-logarithm", { format: "bin" });
    expect(hex(bytes)).toBe("04");
  });
});

describe("a package's names are macros like any other", () => {
  gives("%use fp / %unimacro bf16 1-* / %undef Inf / bf16 db 1 / Inf: db Inf", "01 01");
  gives("%use fp / %define float32(a,b) a+b / dd float32(1,2), float32(1.0)", "03 00 00 00 00 00 80 3f");
  gives("%use fp / %macro bf16 1 / db 7 / bf16 %1 / %endmacro / bf16 1.0", "07 80 3f");
  gives("%use masm / %ifmacro proc / %ifdef TBYTE / nop / %endif / %endif", "90");
});

/** A flat binary's bytes; undefined where NASM finds an error. */
function assembleWithNasm(source: string): string | undefined {
  const cwd = scratch({ "test.asm": lines(source) });
  const { status } = run(PEER, ["-f", "bin", "test.asm", "-o", "out"], { cwd });
  return status === 0 ? hex(readFileSync(join(cwd, "out"))) : undefined;
}

const anyCase = (word: fc.Arbitrary<string>) =>
  fc.oneof(
    word,
    word.map((text) => text.toUpperCase()),
  );
const number = (most: number) => fc.nat(most).map(String);

/** Every `@` becomes a number of its own, so that labels differ. */
function program(start: string, statement: fc.Arbitrary<string>) {
  return several(statement, "\n", 12).map((body) => `${start}\n${body.replace(/@/g, (_, offset) => offset)}`);
}

const register = (suffix: string) => anyCase(joined(pick("r"), number(15), pick(suffix)));
const altreg = fc.oneof(
  ...["", "d", "w", "b", "l"].map((suffix) => joined(pick("add "), register(suffix), pick(", "), register(suffix))),
  joined(pick("mov r"), number(3), pick("h, R"), number(3), pick("L")),
  joined(pick("lea r0, ["), register(""), pick("+r1*2]")),
);

// All fit in 8 bits: NASM may make a NaN of a number that overflows there, and jas makes an infinity.
const float = pick("1.0", "-2.5", "0.1", "1.0e2", "0x1.8p1", "Inf", "-Inf", "NaN", "QNaN", "SNaN", "half");
const conversion = pick(..."8 16 32 64 80m 80e 128l 128h".split(" ").map((width) => `float${width}`), "bfloat16");
const fp = fc.oneof(
  joined(pick("dq "), conversion, pick("(", " ( "), float, pick(")")),
  joined(pick("dw ", "dd ", "dq ", "dt "), float),
  joined(pick("", "l@: ", "l@ "), anyCase(pick("bf16 ")), several(float, ", ", 4)),
);

const power = joined(pick("1 << "), number(63));
const integer = fc.oneof(power, number(70), pick("-1", "3|4", "later", "later+1", "(1 << 63) + 1", "1 ? 5 : 8"));
const ifunc = fc.oneof(
  joined(pick("db 2*"), anyCase(pick("ilog2", "ilog2e")), pick("("), power, pick(")")),
  joined(
    pick("db 2*"),
    anyCase(pick("ilog2f", "ilog2c", "ilog2w", "ilog2fw", "ilog2cw")),
    pick("("),
    integer,
    pick(")"),
  ),
);

const masm = fc.oneof(
  joined(pick("one ", "two ", ".text ", ".data "), anyCase(pick("segment")), pick("", " align=8")),
  pick("one ends", "two ENDS", "end", "end start", "l@: end", "segment two", "section .data", "__?SECT?__"),
  joined(pick("p@ ", "p@: "), anyCase(joined(pick("proc"), pick("", " far", " near", " far, near", " public, far")))),
  pick("p endp", "ENDP", "struc s@\n.a resb 1\nendstruc"),
  { weight: 2, arbitrary: anyCase(pick("ret", "ret 4")) },
  pick("mov eax, dword ptr start", "mov al, BYTE PTR flat:start", "mov eax, offset start", "fld tbyte ptr [ebx]"),
);

const alignment = joined(pick("times "), number(20), pick(" db 1\nalign "), pick("2", "8", "16", "32"));
const smartalign = fc.oneof(alignment, joined(pick("alignmode "), pick("nop", "p6", "k8, 4", "generic, nojmp")));

const input = anyCase(pick("a", "b", "c"));
const term = joined(pick("", "~"), input);
const formula = joined(
  term,
  pick("|", " & ", "^"),
  fc.oneof(term, joined(pick("("), term, pick("|", "^"), term, pick(")"))),
);
const ternary = joined(
  anyCase(pick("vpternlogd", "vpternlogq")),
  pick(" xmm1, xmm2, xmm3, ", " zmm1{k1}, zmm2, [rax], "),
  formula,
);

const modes = (start: string, statement: fc.Arbitrary<string>) =>
  pick("16", "32", "64").chain((bits) => program(`bits ${bits}\n${start}`, statement));

const PROGRAMS = {
  altreg: program("bits 64\n%use altreg", altreg),
  fp: program("%use fp\n%define half 0.5", fp),
  ifunc: program("%use ifunc", ifunc).map((source) => `${source}\nlater equ 16`),
  masm: modes("%use masm\nstart: nop", masm),
  smartalign: modes("%use smartalign", smartalign),
};

describe.skipIf(!has(PEER))("random programs give NASM's bytes", () => {
  const options = { format: "bin", strict: false } as const;

  it.each(Object.entries(PROGRAMS))("%s", (_, source) => {
    const results = sample(source, 40).map((text) => ({ text, expected: assembleWithNasm(text) }));
    const valid = results.filter(({ expected }) => expected !== undefined);
    expect(valid.length).toBeGreaterThan(results.length / 2);
    for (const { text, expected } of valid) expect(hex(assemble(text, options).bytes ?? []), text).toBe(expected);
  });

  it("vtern", () => {
    // NASM 2.16 lacks the package, and is given the inputs as constants, as its manual suggests.
    const constants = "%idefine a 0xaa\n%idefine b 0xcc\n%idefine c 0xf0";
    const body = `bits 64\n${sample(ternary, 100).join("\n")}`;
    const expected = assembleWithNasm(`%ifusable vtern\n%use vtern\n%else\n${constants}\n%endif\n${body}`);
    expect(hex(output(`%use vtern\n${body}`, options))).toBe(expected);
  });
});
