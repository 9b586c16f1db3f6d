import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Assembler, assemble as assembleText, named, qword, rax } from "../../src/library/index.js";
import { NASM_DEFAULTS } from "../../src/settings/settings.js";
import { type Options, output, rejects, warns } from "../support/assemble.js";
import { machOEssence } from "../support/macho.js";
import { bin, has, nasm, run, scratch, succeed } from "../support/tools.js";
import { relocatingPrograms } from "./random-programs.js";

const MACHO: Options = { format: "macho64" };

function sameAsNasm(source: string) {
  const ours = output(source, { ...NASM_DEFAULTS, ...MACHO });
  expect(machOEssence(ours)).toEqual(machOEssence(nasm(source, ["-f", "macho64"])));
}

/** LLVM's reader checks an object's structure as it opens it. */
function readBack(object: Uint8Array, ...flags: string[]): string {
  return succeed("llvm-objdump-22", ["--macho", ...flags, "a.o"], { cwd: scratch({ "a.o": object }) });
}

describe.skipIf(!has("nasm"))("gives NASM's object for", () => {
  it.each([
    "nop",
    "section .data / db 1 / section .bss / resb 3 / section .rodata / db 2 / section __FOO,__bar / db 3",
    "section .rodata / x: dq x",
    "section .rodata / db 1 / section __TEXT,__const / db 2",
    "section .rodata / db 1 / section __DATA,__const / db 2",
    "section __TEXT,__text / db 1 / section .text / db 2 / section __X,__text / db 3 / section __X,__bss / resb 1",
    "section a,a code / section a,b mixed / section a,c zerofill / section a,d bss code / section a,__text data",
    "section a,a no_dead_strip / section a,b live_support strip_static_syms / section __LD,__compact_unwind data debug",
    "section .text ALIGN=32 / nop / section .text align=4 no_dead_strip / section .data / db 1 / align 8",
    "section 0123456789abcdef,0123456789abcdef / db 1",
    "global a, b:private_extern, c / extern unused / required r / common d 12 / a: nop / b: nop / c equ -7",
    "%pragma macho gprefix _ / %pragma macho lprefix L_ / global g / static s / g: dq a / a: dq s / s: dq g",
    "extern e / db 0xe8 / dd e-$-4 / xbegin e / section .data / call e",
    "global k / k equ 0x100 / call k+1",
    "%defstr name __?OUTPUT_FORMAT?__ / db name, __?BITS?__",
    "subsections_via_symbols / global a, b / static s / a: jmp s / s: jz a / .x: jmp .x / b: lea rax, [rel s.x+1]",
    "global a, b / a: jmp a / b: jmp a / %pragma macho subsections_via_symbols",
  ])("%s", sameAsNasm);

  it("random programs that are dense with relocations", () => {
    fc.assert(fc.property(relocatingPrograms(), sameAsNasm), { seed: 1, numRuns: 40, unbiased: true });
  });
});

describe.skipIf(!has("llvm-objdump-22"))("LLVM reads", () => {
  it("random programs, with debug information", () => {
    for (const source of fc.sample(relocatingPrograms(), { seed: 2, numRuns: 5, unbiased: true })) {
      const cwd = scratch({ "a.o": output(source, { ...MACHO, debug: true }) });
      expect(succeed("llvm-objdump-22", ["--macho", "-x", "-r", "a.o"], { cwd })).toContain("__debug_line");
      expect(succeed("llvm-dwarfdump-22", ["--verify", "a.o"], { cwd })).toContain("No errors");
    }
  });

  it.each([
    ["build_version macos, 10, 7", /platform macos\s+sdk n\/a\s+minos 10.7\n/],
    ["build_version iossimulator,14,2,1 sdk_version 15, 0", /platform iossimulator\s+sdk 15.0\s+minos 14.2.1\n/],
    ["%pragma macho build_version tvos,9,0 / BUILD_VERSION macos,12,0", /platform macos\s+sdk n\/a\s+minos 12.0\n/],
    ["nop", /platform macos\s+sdk n\/a\s+minos 10.9\n/],
  ])("the version of %s", (source, expected) => expect(readBack(output(source, MACHO), "-p")).toMatch(expected));

  it("no version from `jas-nasm` unless the source asks", () => {
    expect(readBack(output("nop", { ...NASM_DEFAULTS, ...MACHO }), "-p")).not.toContain("LC_BUILD_VERSION");
  });

  it("`no_dead_strip` on the sections of its symbols", () => {
    const source = "no_dead_strip a b, c / section a,a / a: / section a,b / b: / section a,c / c: / section a,d";
    const headers = readBack(output(source, MACHO), "-p").matchAll(/sectname (\w+)[\s\S]*?attributes (.*)/g);
    const kept = [...headers].filter(([, , attributes]) => attributes.includes("NO_DEAD_STRIP"));
    expect(kept.map(([, name]) => name)).toEqual(["a", "b", "c"]);
  });

  it("weak symbols and the alignment of common ones", () => {
    const cwd = scratch({ "a.o": output("global f:weak / extern g:weak / common c 8:64 / f: call g", MACHO) });
    const symbols = succeed("llvm-nm-22", ["-m", "a.o"], { cwd });
    expect(symbols).toMatch(/\(alignment 2\^6\) external c\n.*weak external f\n.*\(undefined\) weak external g\n/);
  });

  it("the library's objects", () => {
    const { bytes } = assembleText("extern _f\njmp _f\n", { format: "macho64" });
    expect(readBack(bytes, "-r")).toMatch(/BRANCH +False +_f/);

    const a = new Assembler();
    a.export("_main", { visibility: "hidden" });
    a.extern("_exit");
    a.label("_main");
    a.mov(rax, qword(named("answer")));
    a.call("_exit");
    a.section(".rodata");
    a.label("answer");
    a.dq(42);
    const text = readBack(a.toMachO({ buildVersion: "macos, 13, 0" }), "-p", "-r");
    expect(text).toMatch(/BRANCH +False +_exit\n.*SIGNED +False +answer/);
    expect(text).toMatch(/sectname __const\s+segname __TEXT[\s\S]*minos 13.0/);
    expect(() => a.toMachO({ buildVersion: "windows, 11, 0" })).toThrow(/platform/);
    a.section(".custom");
    expect(() => a.toMachO()).toThrow(/no section `.custom`/);
    expect(() => new Assembler({ bits: 32 }).toMachO()).toThrow(/64 bits/);
  });

  it("takes Mach-O's own sections and relocations from the builder", () => {
    const a = new Assembler();
    a.extern("_e");
    a.section("__TEXT,__text");
    a.mov(rax, qword(named("_e").wrt("gotpcrel")));
    a.mov(rax, qword(named("_e").wrt("tlvp")));
    a.asm`mov rdi, [_e wrt ..tlvp]`;
    a.section("__DATA,__bss");
    a.reserve(8);
    const text = readBack(a.toMachO(), "-p", "-r");
    expect(text).toMatch(/TLV +False +_e\n.*TLV +False +_e\n.*GOT_LD +False +_e/);
    expect(text).toContain("S_ZEROFILL");
    expect(() => a.toElf()).toThrow(/tlvp/);
  });
});

describe("what Mach-O cannot express", () => {
  it.each([
    ["x: dd x", "absolute-in-macho"],
    ["x: mov eax, x", "absolute-in-macho"],
    ["extern x / mov eax, [rbx+x]", "absolute-in-macho"],
    ["extern x / dq x wrt ..gotpcrel", "unsupported-relocation"],
    ["extern x / mov rax, [abs x wrt ..tlvp]", "unsupported-relocation"],
    ["extern x / jmp short x", "unsupported-relocation"],
    ["extern x / dw x - $", "unsupported-relocation"],
    ["call 0x1234", "unsupported-relocation"],
    ["x: mov rax, [rel x+1 wrt ..gotpcrel]", "offset-from-table-entry"],
    ["extern x / lea rax, [rel x+0x80000000]", "addend-overflow"],
    ["extern x / call x wrt ..plt", "bad-wrt"],
    ["subsections_via_symbols / global a, b / a: nop / b: nop / section .data / dd b - a", "no-relocation"],
    ["section .init_array", "bad-section-name"],
    ["section a,", "bad-section-name"],
    ["section __TEXT,__text,regular,pure_instructions", "bad-section-name"],
    ["%assign i 0 / %rep 255 / section a,s%[i] / %assign i i+1 / %endrep", "too-large-for-format"],
    ["common c 8:65536", "too-large-for-format"],
    ["extern x / no_dead_strip x", "bad-argument"],
    ["build_version macos, 11", "bad-argument"],
    ["build_version macos, 10, 300", "bad-argument"],
    ["subsections_via_symbols now", "bad-argument"],
  ] as const)("%s", (source, code) => void rejects(source, code, MACHO));

  it("a section keeps its first kind", () =>
    void warns("section .data / section .data code", "section-redeclared", MACHO));

  it("a local label still marks the end of its subsection", () => {
    const source = "subsections_via_symbols / global a, b / a: nop / .end: / b: nop / section .data / db a.end - a";
    expect(machOEssence(output(source, MACHO))).toContain("__DATA,__data: flags 0, align 1: 01");
  });

  it.each(["macho", "macho32"])("-f %s is refused", (format) => {
    const { status, stderr } = run(bin(), ["-f", format, "a.asm"], { cwd: scratch({ "a.asm": "nop\n" }) });
    expect([status, stderr]).toEqual([1, expect.stringContaining("-f macho64")]);
  });
});
