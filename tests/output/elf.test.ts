import { describe, expect, it } from "vitest";
import type { Format } from "../../src/settings/settings.js";
import { assemble, messages, type Options, output, rejects, warns } from "../support/assemble.js";
import { describeRelocation, essence, readElf } from "../support/elf.js";
import { hex } from "../support/text.js";
import { has, nasm, scratch, succeed } from "../support/tools.js";

const AS_NASM: Options = { strict: false, stackNote: false, symbolSizes: false, plt: false };

const PRELUDE = `extern ext
global glo, own, tls
common block 16:4
section .tdata
dd 0
tls: dd 0
section .data
dq 0, 0
glo:
alias: dq 0, 0
loc: dq 0, 0
section .text
dq 0
own: dq 0
`;

const withEach = (forms: string[], targets: string[]) =>
  forms.flatMap((form) => targets.map((target) => form.replace("X", target)));

const ANY = ["ext", "ext+2", "glo+2", "loc+2", "own+2", "block+4"];
const GLOBAL = ["ext", "glo", "alias"];

const COMMON = [
  ...withEach(["jmp short X", "db X", "dw X", "dd X", "mov eax, [X]", "call X", "jz near X", "dd X-$", "dw X-$"], ANY),
  ...withEach(["dd X wrt ..gotpc", "add ebx, X wrt ..gotpc"], ANY),
  ...withEach(["call X wrt ..plt", "jmp X wrt ..plt", "dd X wrt ..got", "mov eax, [X wrt ..got]"], GLOBAL),
  ...withEach(["dw X wrt ..sym", "dd X wrt ..sym"], ["ext", "glo+2", "loc+2", "own+2"]),
];
const LONG_MODE = [
  ...withEach(["dq X", "lea rax, [rel X]", "cmp dword [rel X], 1", "mov rax, X", "push X", "dq X wrt ..sym"], ANY),
  ...withEach(["mov rax, [rel X wrt ..got]", "cmp qword [rel X wrt ..got], 1", "mov rax, [rel X wrt ..gotpc]"], GLOBAL),
  ...withEach(["mov rax, [rel X wrt ..gottpoff]"], ["ext", "tls"]),
];
const LINES: Record<string, string[]> = {
  elf64: [...COMMON, ...LONG_MODE, ...withEach(["dq X-$", "dq X wrt ..gotoff"], ANY), "dq ext wrt ..got"],
  elfx32: [...COMMON, ...LONG_MODE],
  elf32: [
    ...COMMON,
    ...withEach(["lea eax, [ebx + X wrt ..gotoff]"], ANY),
    ...withEach(["mov eax, [X wrt ..tlsie]"], ["ext", "tls"]),
    "call loc+2 wrt ..plt",
  ],
};

const relocations = (source: string, options: Options = {}) =>
  readElf(output(source, options)).section(".text").relocations.map(describeRelocation);

describe.each(Object.keys(LINES) as Format[])("%s", (format) => {
  const source = `${PRELUDE}${LINES[format].join("\n")}\n`;

  it.skipIf(!has("nasm"))("has NASM's relocations", () => {
    expect(essence(output(source, { ...AS_NASM, format }))).toEqual(essence(nasm(source, ["-f", format])));
  });

  it("is the same each time", () => {
    expect(output(source, { format, debug: true })).toEqual(output(source, { format, debug: true }));
  });

  it.skipIf(!has("eu-elflint"))("passes eu-elflint, with notes and debug information", () => {
    const text = "extern e / global f:function / f: call e / section .data / dd f / section .tbss / t: resd 1";
    const cwd = scratch({ "a.o": output(text, { format, cet: true, debug: true }) });
    expect(succeed("eu-elflint", ["--gnu-ld", "a.o"], { cwd })).toBe("No errors\n");
  });
});

describe("relocations", () => {
  it("sends a call to an extern through the PLT", () => {
    const source = "extern e / call e / jmp e / jz e / call e+1 / lea rax, [rel e]";
    expect(relocations(source)).toEqual(["1 4 e-4", "6 4 e-4", "12 4 e-4", "17 2 e-3", "24 2 e-4"]);
    expect(relocations("extern e / call e", AS_NASM)).toEqual(["1 2 e-4"]);
    expect(relocations("extern e / call e", { format: "elf32" })).toEqual(["1 2 e+0"]);
  });

  it("leaves a call to a plain number to the linker", () => {
    expect(relocations("call 0x1234")).toEqual(["1 2 UND+4656"]);
  });

  it.skipIf(!has("nasm"))("keeps NASM's bytes for that call where it stands in for NASM, and says so", () => {
    expect(essence(output("call 0x1234", AS_NASM))).toEqual(essence(nasm("call 0x1234")));
    warns("call 0x1234", "unrelocated-branch", AS_NASM);
  });

  it("names a symbol in a merged section, since the addend would select another string", () => {
    const source = 'section .rodata.str merge strings / db "a", 0 / s: db "b", 0 / section .text / lea rax, [rel s]';
    const [{ symbol, addend }] = readElf(output(source)).section(".text").relocations;
    expect([symbol.name, addend]).toEqual(["s", -4n]);
  });

  it("keeps all 64 bits of an addend", () => {
    expect(relocations("extern e / dq e + 0x7fffffffffffff00, e - 0x123456789")).toEqual([
      "0 1 e+9223372036854775552",
      "8 1 e-4886718345",
    ]);
  });

  it("keeps the offset of `wrt ..sym` in elf32", () => {
    const text = readElf(output("extern e / dd e+2 wrt ..sym", { format: "elf32" })).section(".text");
    expect(hex(text.bytes)).toBe("02 00 00 00");
  });

  it.each([
    ["elf64", "dd e wrt ..plt"],
    ["elf64", "dw e wrt ..got"],
    ["elf64", "dd e wrt ..gotoff"],
    ["elf64", "dw e wrt ..gotpc"],
    ["elf64", "mov eax, [abs e wrt ..gottpoff]"],
    ["elf64", "mov eax, [rel e wrt ..tlsie]"],
    ["elf64", "call e wrt ..sym"],
    ["elf64", "jmp short e wrt ..plt"],
    ["elfx32", "dq e wrt ..gotoff"],
    ["elfx32", "dq e-$"],
    ["elf32", "dq e-$"],
    ["elf32", "call e wrt ..got"],
    ["elf32", "mov eax, [e wrt ..gottpoff]"],
  ] as const)("%s has none for %s", (format, line) => {
    rejects(`extern e / ${line}`, "unsupported-relocation", { format });
  });

  it("checks offsets", () => {
    rejects("extern e / mov rax, [rel e+8 wrt ..got]", "offset-from-table-entry");
    rejects("extern e / call e+1 wrt ..plt", "offset-from-table-entry");
    rejects("extern e / db e+256", "addend-overflow", { format: "elf32" });
    rejects("extern e / dq e+0x80000000", "addend-overflow", { format: "elfx32" });
    warns("extern e / dq e", "zero-extended-address", { format: "elf32" });
  });
});

describe("--pie", () => {
  const data = " / section .data / v: dd 0";

  it.each([
    "mov eax, [v]",
    "mov eax, v",
    "mov rax, v",
    "mov eax, [v+rcx*4]",
    "section .rodata / dq v",
    "section .data / dd v",
  ])("reports %s", (line) => void rejects(line + data, "absolute-in-pie", { pie: true }));

  it.each([
    "default rel / mov eax, [v]",
    "section .data / dq v",
    "dd v-$",
    "section .init_array / dq v",
    "mov eax, [fs:0]",
  ])("allows %s", (line) => expect(messages(assemble(line + data, { pie: true, debug: true }))).toEqual([]));
});

describe("the file", () => {
  const names = (source: string, options: Options = {}) =>
    readElf(output(source, options)).sections.map(({ name }) => name);

  it("has one stack note, if the settings or the source ask", () => {
    expect(names("ret")).toContain(".note.GNU-stack");
    expect(names("ret", AS_NASM)).not.toContain(".note.GNU-stack");
    expect(names("section .note.GNU-stack exec").filter((name) => name === ".note.GNU-stack")).toHaveLength(1);
  });

  it("has the source's OS ABI, or GNU's for an indirect function", () => {
    expect(output("ret")[7]).toBe(0);
    expect(output("osabi 9 / ret")[7]).toBe(9);
    expect(output("global f:gnu_ifunc / f: ret")[7]).toBe(3);
  });

  it("stores nothing for reserved space", () => {
    const bytes = output("section .bss / resb 0x10000000000");
    expect(bytes.length).toBeLessThan(1000);
    expect(readElf(bytes).section(".bss").size).toBe(2 ** 40);
    rejects("section .bss / resb 0x100000000", "too-large-for-format", { format: "elf32" });
  });

  it("numbers more than 65,280 sections", () => {
    const count = 66_000;
    const source = Array.from({ length: count }, (_, i) => `section s${i}\ndb ${i % 256}\n`).join("");
    const cwd = scratch({ "a.o": output(`${source}global last\nlast: dq last\n`) });
    const symbols = succeed("readelf", ["--syms", "--relocs", "--wide", "a.o"], { cwd });
    expect(symbols).toMatch(new RegExp(`GLOBAL +DEFAULT +${count} last`));
    expect(symbols).toMatch(new RegExp(`R_X86_64_64 +0+ s${count - 1} \\+ 1`));
  });
});
