import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { Assembler, assemble, rax } from "../../src/library/index.js";
import { reword } from "../../src/library/wording.js";
import { readElf } from "../support/elf.js";
import { hex } from "../support/text.js";
import { has, nasm, ROOT, scratch, succeed } from "../support/tools.js";
import { fails } from "./support.js";

it("gives an object and its symbols", () => {
  const { ok, bytes, diagnostics, symbols } = assemble("global f\nextern g\nN equ 3\nnop\nf: jmp g\n");
  expect([ok, diagnostics, hex(readElf(bytes).section(".text").bytes)]).toEqual([true, [], "90 e9 00 00 00 00"]);
  expect(symbols).toEqual([
    { name: "f", kind: "label", section: ".text", value: 1, global: true },
    { name: "g", kind: "extern", section: undefined, value: 0, global: true },
    { name: "N", kind: "constant", section: undefined, value: 3, global: false },
  ]);
});

it("takes a format, a mode and defines", () => {
  expect(hex(assemble("mov ax, N", { format: "bin", defines: { N: 5 } }).bytes)).toBe("b8 05 00");
  expect(hex(assemble("mov R, 5", { format: "bin", bits: 64, defines: { R: "ax" } }).bytes)).toBe("66 b8 05 00");
  fails(() => assemble("nop", { format: "obj" }), "invalid-argument");
});

it("asks a function for included files", () => {
  const files = { "a.inc": "db 1\nincbin 'b.bin'", "b.bin": new Uint8Array([0xff]) };
  expect(hex(assemble('%include "a.inc"', { format: "bin", include: (path) => files[path] }).bytes)).toBe("01 ff");
  const include = () => {
    throw new Error("offline");
  };
  expect(assemble('nop\n%include "a.inc"', { include }).diagnostics).toMatchObject([{ line: 2, code: "cannot-read" }]);
});

it("reads no file by itself", () => {
  expect(assemble('incbin "package.json"').ok).toBe(false);
});

it("gives diagnostics for a bad source", () => {
  const result = assemble("nop\n    mov eax, bl\n");
  expect(result).toMatchObject({ ok: false, bytes: new Uint8Array(0), symbols: [] });
  expect(result.diagnostics).toMatchObject([{ line: 2, column: 14, severity: "error", code: "size-mismatch" }]);
  expect(result.diagnostics[0].message).toContain("size");
  for (const source of ["\0\x01\x02", "(".repeat(1e5), "%macro m 0", "db '\ud800"])
    expect(assemble(source).ok).toBe(false);
  expect(assemble("times 100 nop", { limits: { output: 10 } }).diagnostics).toMatchObject([{ code: "output-limit" }]);
});

it("makes doubtful code a warning if it is not strict", () => {
  expect(assemble("db 256").ok).toBe(false);
  expect(assemble("db 256", { strict: false })).toMatchObject({ ok: true, diagnostics: [{ severity: "warning" }] });
});

it("warns of a name that means nothing, and still succeeds", () => {
  const { ok, diagnostics } = assemble("nop", { formt: "bin", warnings: ["+error", "-stray-prefx", "-orphan-labels"] });
  expect(ok).toBe(true);
  expect(diagnostics).toMatchObject([
    { severity: "warning", code: "unknown-option", line: 0, help: "did you mean `format`?" },
    { severity: "warning", code: "unknown-warning", help: "did you mean `stray-prefix`?" },
  ]);
});

it("speaks of its own options", () => {
  const help = (source: string, options = {}) => assemble(source, options).diagnostics[0].help;
  expect(help('%include "a.inc"')).toBe("files come only from the option `include`, which gave none for this path");
  expect(help('incbin "a"')).toBe("files come only from the option `include`");
  expect(help('.include "a"', { syntax: "gnu" })).toBe("files come only from the option `include`");
  expect(help("times 100 nop", { limits: { output: 10 } })).toContain("`limits.output`");
  expect(help("push rax", { format: "elf32" })).toContain('`format: "elf64"`');
  expect(fails(() => new Assembler({ bits: 32 }).push(rax), "invalid-instruction")).toContain("`bits: 64`");
});

it("has words for every flag that a message about a source names", () => {
  const files = readdirSync(join(ROOT, "src"), { recursive: true }).filter((path) =>
    /^(analysis|driver|gnu|input|nasm|output|preprocess|resolve|symbols|unit|unwind|x86)\/.*\.ts$/.test(path),
  );
  const strings = files.flatMap((path) => {
    const code = readFileSync(join(ROOT, "src", path), "utf8").replace(/^\s*(\/?\*|\/\/).*/gm, "");
    return [...code.matchAll(/"(.*`-[-A-Za-z].*)"|`(.*\\`-[-A-Za-z].*)`/g)].map(([, plain, template]) =>
      reword(plain ?? template.replaceAll("\\", "").replace(/\$\{.*?\}/g, "x")),
    );
  });
  // The flags that are left are a compiler's or a linker's.
  expect(strings.filter((text) => /`(--|-[DEIMPUWflw]\b|-W)/.test(text))).toEqual([]);
  expect(strings.length).toBeGreaterThan(15);
});

it.skipIf(!has("nasm"))("gives the relocations that NASM writes", () => {
  const source = "extern g, v\ncall g\nlea rax, [rel v+8]\nmov rax, [rel v wrt ..got]\nsection .data\ndb 0\ndq $+2";
  const peer = readElf(nasm(source));
  const { relocations } = assemble(source);
  expect(relocations.map(({ offset, symbol, addend }) => `${offset} ${symbol} ${addend}`)).toEqual(
    [".text", ".data"].flatMap((name) =>
      peer
        .section(name)
        .relocations.map(({ offset, symbol, addend }) => `${offset} ${symbol.name || symbol.section} ${addend}`),
    ),
  );
  expect(relocations.map(({ section, size, kind, modifier }) => [section, size, kind, modifier])).toEqual([
    [".text", 4, "branch", undefined],
    [".text", 4, "relative", undefined],
    [".text", 4, "relative", "got"],
    [".data", 8, "absolute", undefined],
  ]);
  expect(assemble("a: dw a", { format: "bin" }).relocations).toEqual([]);
});

it("gives a relocation's modifier as it is written, or as its section implies", () => {
  const modifiers = (source, options) => assemble(source, options).relocations.map(({ modifier }) => modifier);
  const loads = "mov rax, [rip+x@GOTPCREL]\nmov eax, [rip+x@GOTPCREL]\nmov r16, [rip+x@GOTTPOFF]";
  expect(modifiers(`.intel_syntax noprefix\n${loads}`)).toEqual(["gotpcrel", "gotpcrel", "gottpoff"]);
  const source = "global f\nf: push rbx\npop rbx\nret";
  expect(modifiers(source, { format: "win64", unwind: true })).toEqual(["imagebase", "imagebase", "imagebase"]);
});

it("lists each statement with its address and bytes", () => {
  const source = 'org 0x7c00\n%include "m.inc"\nstart: mov si, start ; é\ntwice cli\nsection .bss\nresb 3';
  const include = (path) => (path === "m.inc" ? "%macro twice 1\n%1\n%1\n%endmacro\nnop" : undefined);
  const { listing, listingText, dependencies } = assemble(source, { format: "bin", listing: true, include });
  expect(listing.map(({ file, line, address, bytes, text }) => [file, line, address, hex(bytes), text])).toEqual([
    ["m.inc", 5, 0x7c00, "90", "nop"],
    ["input.asm", 3, 0x7c01, "be 01 7c", "start: mov si, start ; é"],
    ["input.asm", 4, 0x7c04, "fa", "cli"],
    ["input.asm", 4, 0x7c05, "fa", "cli"],
    ["input.asm", 6, 0x7c08, "", "resb 3"],
  ]);
  expect(listing.at(-1)).toMatchObject({ section: ".bss", offset: 0, size: 3 });
  expect(listingText).toMatch(/^ +3 00000001 BE.* start: mov si/m);
  expect(dependencies).toEqual(["input.asm", "m.inc"]);
  expect(assemble("nop")).toMatchObject({ listing: [], listingText: "", features: [] });
});

it("runs the checks unless it is told not to", () => {
  const codes = (options) => assemble("global f\nf: mov ebx, 1\nret", options).diagnostics.map(({ code }) => code);
  expect([{}, { checks: true }, { checks: false }].map(codes)).toEqual([
    ["register-not-restored"],
    ["register-not-restored"],
    [],
  ]);
});

it.skipIf(!has("readelf"))("writes unwind tables on request", () => {
  const { bytes } = assemble("global f\nf: push rbx\npop rbx\nret", { unwind: true });
  expect(succeed("readelf", ["--debug-dump=frames", "f.o"], { cwd: scratch({ "f.o": bytes }) })).toMatch(
    /def_cfa_offset: 16/,
  );
});

it("names the features that a source needs", () => {
  expect(assemble("nop\npopcnt eax, eax\nvpaddd ymm0, ymm1, ymm2", { features: true }).features).toEqual([
    { name: "POPCNT", file: "input.asm", line: 2 },
    { name: "AVX2", file: "input.asm", line: 3 },
  ]);
});
