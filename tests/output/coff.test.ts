import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { NASM_DEFAULTS } from "../../src/settings/settings.js";
import { assemble, messages, output, rejects, warns } from "../support/assemble.js";
import { coffEssence, readCoff } from "../support/coff.js";
import { bin, has, nasm, run, scratch, succeed } from "../support/tools.js";
import { type CoffFormat, relocations } from "./random-coff.js";

function sameAsNasm(format: CoffFormat, source: string) {
  const ours = output(source, { ...NASM_DEFAULTS, format });
  expect(coffEssence(ours)).toEqual(coffEssence(nasm(source, ["-f", format])));
  return ours;
}

const win64 = { format: "win64" } as const;
const win32 = { format: "win32" } as const;

const section = (object: Uint8Array, name: string) => readCoff(object).sections.find((each) => each.name === name);

describe.skipIf(!has("nasm"))("gives NASM's object", () => {
  const names = ".text .data .rdata .bss .pdata .xdata .rodata .data$1 .drectve .tls a_name_longer_than_eight".split(
    " ",
  );
  const SOURCES = {
    "default sections": names.map((name) => `section ${name}\nresb 1`).join("\n"),
    "types of section": ["code", "text", "data", "bss", "rdata", "info", "DATA align=64", "code align=1", "align=8192"]
      .map((attributes, i) => `section s${i} ${attributes}\nresb 1`)
      .join("\n"),
    "a standard name with another type": "section .data rdata\ndb 1\nsection .bss data\ndb 2\nsection .text data\ndb 3",
    "alignments that are asked for again":
      "section a data align=2\nsection a align=8\nsection a align=4\nsection b data\nalign 2\nsection c\nalign 64\n" +
      "section d rdata\nsection d align=1\nsection e align=0",
    "attributes of other formats": "section .note.GNU-stack noalloc noexec nowrite progbits",
    symbols:
      "global f, k\nextern used, unused\nrequired kept\ncommon block 12\nk equ 7\nminus equ -1\n" +
      "section .text\nf: call used\n.local: ret\na_long_name_of_a_label equ f + 1",
    exports: "section .text\nglobal f, v\nexport f\nEXPORT v,DATA\n[export other=f]\nf:\nv: ret",
    "exports after other options": 'section .drectve info\ndb "-defaultlib:a "\nsection .text\nexport f\nf: ret',
    "exports before other options": 'export f\nsection .drectve\ndb "-defaultlib:a "\nsection .text\nf: ret',
    "COMDAT sections":
      "global f, g\nsection .xdata comdat=5:g\ndd 1\nsection .text$1 align=4 comdat=1:f\nf: nop\n" +
      "section .text$1 comdat=2:g\ng: call f\nsection .text$1 comdat=1:f\nret\nsection .text$1\nint3\n" +
      "section .rdata comdat=2:unlabelled\ndd 5",
    "pragmas for the family": "%pragma elf gprefix e_\n%pragma win gprefix w_\nglobal f\nsection .text\nf: ret",
    "the standard macros": "section .data\n%defstr name __?OUTPUT_FORMAT?__\ndb name, __?BITS?__",
    "no source at all": "",
  };
  describe.each(["win64", "win32"] as const)("in %s for", (format) => {
    it.each(Object.entries(SOURCES))("%s", (_, source) => void sameAsNasm(format, source));
    it.each([65_534, 65_535, 70_000])("%i relocations in a section", (count) => {
      sameAsNasm(format, `extern e\nsection .data\ntimes ${count} dd e`);
    });
  });

  it("for safe exception handlers", () => {
    const source = "extern outer\nsafeseh inner\nsafeseh outer\nsection .text\nfirst: call outer\ninner: ret";
    const ours = sameAsNasm("win32", source);
    const { bytes } = section(ours, ".sxdata");
    expect([0, 4].map((at) => readCoff(ours).symbols[bytes.readUInt32LE(at)].name)).toEqual(["inner", "outer"]);
  });

  it("for a source that sets the features itself", () => void sameAsNasm("win32", "$@feat.00 equ 0x11"));
  it("for a 64-bit field in 32-bit code", () => void sameAsNasm("win32", "extern e\nsection .data\ndq e + 1"));
  it("for references to plain numbers", () =>
    void sameAsNasm("win64", "section .text\ncall 0x1234\ndd 5 wrt ..imagebase"));
  it("for DJGPP", () => {
    sameAsNasm("coff", `${SOURCES.symbols}\ncall 0x1234\nsection .rdata\ndb 1\nsection long_section_name bss\nresb 2`);
  });

  it.each(["win64", "win32", "coff"] as const)("for random programs of relocations in %s", (format) => {
    const check = (source: string) => void sameAsNasm(format, source);
    fc.assert(fc.property(relocations(format), check), { seed: 1, numRuns: 50, unbiased: true });
  });
});

describe("symbols", () => {
  it("are functions if they are declared so", () => {
    const source =
      "global f:function\nextern e:function\nstatic s:function\ncommon c 4:function\nf: call e\ns:\nplain: ret";
    const functions = readCoff(output(source, win64)).symbols.filter(({ type }) => type === 0x20);
    expect(functions.map(({ name }) => name)).toEqual(["f", "e", "s", "c"]);
  });

  it("give their indexes to `wrt ..symtab`", () => {
    const source = "dd late wrt ..symtab, e wrt ..symtab, k wrt ..symtab\nextern e\nk equ 9\nlate: ret";
    const { symbols, sections } = readCoff(output(source, win64));
    expect([0, 4, 8].map((at) => symbols[sections[0].bytes.readUInt32LE(at)].name)).toEqual(["late", "e", "k"]);
    expect(sections[0].relocations).toEqual([]);
  });

  it("start with the COMDAT symbol in such a section, wherever its label stands", () => {
    const { symbols } = readCoff(output("global f\nsection .text$1 comdat=2:f\nbefore: nop\nf: ret", win64));
    const inSection = symbols.filter((symbol) => symbol.section === 1).map(({ name, value }) => `${name} ${value}`);
    expect(inSection).toEqual([".text$1 0", "f 1", "before 0"]);
  });

  it("are named by relocations where the linker may keep another copy of their section", () => {
    const source = `global any, only, table
      section .text$1 comdat=2:any
      nop
      any: dd any
      section .text$2 comdat=1:only
      only: ret
      section .rdata comdat=5:any
      table: dd any
      section .data
      dd any + 2, only, table`;
    const object = output(source, win64);
    const targets = (name: string) => section(object, name).relocations.map(({ symbol }) => symbol.name);
    expect([".text$1", ".rdata", ".data"].map(targets)).toEqual([
      [".text$1"],
      [".text$1"],
      ["any", ".text$2", "table"],
    ]);
    expect(section(object, ".data").bytes.readUInt32LE(0)).toBe(2);
  });

  it("are exported by an option that stands apart from the source's own", () => {
    const object = output('section .drectve info / db "-defaultlib:a" / section .text / export f / f: ret', win64);
    expect(section(object, ".drectve").bytes.toString()).toBe("-defaultlib:a -export:f ");
  });

  it("leave the words of other formats free for labels", () => {
    expect(messages(assemble("section .data\nexport db 1\nsafeseh db 2"))).toEqual([]);
    expect(messages(assemble("safeseh db 1\ndd safeseh", win64))).toEqual([]);
  });
});

describe.skipIf(!has("llvm-readobj-22"))("has the relocations that NASM lacks", () => {
  it.each([
    ["win64", "IMAGE_REL_AMD64_ADDR32NB IMAGE_REL_AMD64_SECREL IMAGE_REL_AMD64_SECTION"],
    ["win32", "IMAGE_REL_I386_DIR32NB IMAGE_REL_I386_SECREL IMAGE_REL_I386_SECTION"],
  ] as const)("in %s", (format, types) => {
    const object = output("nop\nv: dd v wrt ..imagebase, v + 2 wrt ..secrel32\ndw v wrt ..secidx", { format });
    const listed = succeed("llvm-readobj-22", ["-r", "a.obj"], { cwd: scratch({ "a.obj": object }) });
    expect(listed.match(/IMAGE_REL_\w+/g).join(" ")).toBe(types);
    expect([...section(object, ".text").bytes]).toEqual([0x90, 1, 0, 0, 0, 2, 0, 0, 0, 0, 0]);
  });
});

describe("refuses what COFF cannot express", () => {
  it.each([
    "db e",
    "dw e",
    "dw e - $",
    "dq e - $",
    "jmp short e",
    "bits 16\ncall e",
    "dq e wrt ..imagebase",
    "call e wrt ..secrel32",
    "dd e + 1 wrt ..symtab",
    "section .xdata\ndq e",
  ])("%s", (line) => void rejects(`extern e\n${line}`, "unsupported-relocation", win64));

  it("a relocation of ELF", () => void rejects("extern e\ncall e wrt ..plt", "bad-wrt", win64));
  it("a branch to a number in win32", () => void rejects("call 0x1000", "unsupported-relocation", win32));
  it("an addend of over 32 bits", () => void rejects("extern e\ndd e + 0x100000000", "addend-overflow", win64));
  it("an exported constant of over 32 bits", () =>
    void rejects("global k\nk equ 1 << 32", "too-large-for-format", win64));
  it("a section of 4 GiB", () => void rejects("section .bss\nresb 1 << 32", "too-large-for-format", win64));
  it("a handler that is a number", () => void rejects("k equ 1\nsafeseh k", "bad-argument", win32));
  it("a handler that is not defined", () => void rejects("safeseh nowhere", "undefined-symbol", win32));
  it("read-only data for DJGPP", () => void rejects("section a rdata", "bad-argument", { format: "coff" }));
  it("a source in GNU's syntax", () => void rejects(".intel_syntax noprefix\nret", "unsupported-format", win64));

  it("too many relocations for DJGPP", () => {
    rejects("extern e\ntimes 70000 dd e", "too-large-for-format", { format: "coff" });
  });

  it("too many sections", () => {
    rejects("%assign i 0\n%rep 65280\nsection s%[i]\n%assign i i+1\n%endrep", "too-large-for-format", win64);
  });

  it("but only warns of a section that is declared again differently", () => {
    expect(messages(assemble("section .text public use64 class=CODE", win64))).toEqual([]);
    warns("section .text exec", "unknown-attribute", win64);
    warns("section .data\nsection .data code", "section-redeclared", win64);
    warns("section a comdat=1:f\nsection a comdat=2:f", "section-redeclared", win64);
  });
});

it("reads a `.s` file with mistakes in NASM's syntax as that, and reports them", () => {
  const outcome = assemble("section .text\nmov eax, bl\nmov ecx, dl", { ...win64, name: "test.s" });
  expect(outcome.diagnostics.map(({ code }) => code)).toEqual(["size-mismatch", "size-mismatch"]);
});

describe("the command", () => {
  const assembled = (args: string[], name: string, env = {}) => {
    const cwd = scratch({ "a.asm": "section .data\n%defstr name __?OUTPUT_FORMAT?__ __?DEBUG_FORMAT?__\ndb name\n" });
    succeed(bin("jas-nasm"), [...args, "a.asm"], { cwd, env: { SOURCE_DATE_EPOCH: undefined, ...env } });
    return readFileSync(join(cwd, name));
  };

  it("names the output, the format and the debug format as NASM does", () => {
    expect(section(assembled(["-fwin", "-gcv8"], "a.obj"), ".data").bytes.toString()).toBe("win cv8");
    expect(section(assembled(["-F", "cv8", "-f", "win64"], "a.obj"), ".data").bytes.toString()).toBe("win64 cv8");
    expect(readCoff(assembled(["-fcoff", "-g"], "a.o")).sections).toHaveLength(1);
  });

  it("stamps the object with the time, that of SOURCE_DATE_EPOCH, or none", () => {
    const epoch = { SOURCE_DATE_EPOCH: "1234567890" };
    const before = Math.floor(Date.now() / 1000);
    expect(readCoff(assembled(["-fwin64"], "a.obj")).time).toBeGreaterThanOrEqual(before);
    expect(readCoff(assembled(["-fwin64"], "a.obj", epoch)).time).toBe(1234567890);
    expect(readCoff(assembled(["-fwin64", "--reproducible"], "a.obj", epoch)).time).toBe(0);
  });

  it("does not stop under -Werror at an attribute that NASM passes in silence", () => {
    const cwd = scratch({ "a.asm": "section .data progbits\n" });
    expect(run(bin("jas-nasm"), ["-fwin64", "-Werror", "a.asm"], { cwd }).status).toBe(0);
  });
});
