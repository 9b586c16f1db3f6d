import { describe, expect, it } from "vitest";
import { type Options, output } from "../support/assemble.js";
import { essence } from "../support/elf.js";
import { gas, scratch, succeed } from "../support/tools.js";

const AS: Options = { name: "test.s", strict: false, stackNote: false, symbolSizes: false };

const PRELUDE = `.intel_syntax noprefix
.section .rodata.str1.1,"aMS",@progbits,1
.string "a"
.LC1: .string "b"
.section .tbss,"awT",@nobits
.zero 4
tls: .zero 4
.data
.long 0
.globl glo
glo: .long 0
loc: .long 0
.section .text.g,"axG",@progbits,only_a_name,comdat
member: ret
.text
`;

const PLAIN = ["ext", "glo+2", "loc+2", ".LC1", ".LC1+1"].flatMap((target) => [`.long ${target}`, `.long ${target}-.`]);
const CALLS = ["ext", "glo", "loc", "member"].flatMap((target) => [
  `call ${target}`,
  `call ${target}+2`,
  `call ${target}@PLT`,
]);
const LONG_MODE = [
  "lea rax, .LC1[rip]",
  "call .LC1",
  "lea rax, _GLOBAL_OFFSET_TABLE_[rip]",
  ...["ext@GOTPCREL", "loc@GOTPCREL", "var@gottpoff", "tls@tlsgd", "tls@tlsld", "var@TLSDESC"].map(
    (target) => `lea rax, ${target}[rip]`,
  ),
  "mov rax, QWORD PTR ext@GOTPCREL[rip]",
  "call [QWORD PTR ext@GOTPCREL[rip]]",
  "mov eax, DWORD PTR fs:tls@tpoff",
  ".long tls@dtpoff, ext@SIZE",
];
const CASES = [
  [
    "elf64",
    "--64",
    [...LONG_MODE, ".quad ext@GOT, loc@GOTOFF, ext@PLTOFF, ext@GOTPLT, tls@dtpoff, tls@tpoff, ext@SIZE"],
  ],
  ["elfx32", "--x32", LONG_MODE],
  [
    "elf32",
    "--32",
    ["ext@GOT", "loc@GOTOFF", ".LC1@GOTOFF", "glo@GOTOFF", "tls@tlsgd", "tls@tlsldm", "tls@dtpoff", "tls@ntpoff"]
      .concat("var@gotntpoff", "var@indntpoff", "var@gottpoff", "var@tpoff", "var@TLSDESC")
      .map((target) => `lea eax, ${target}[ebx]`)
      .concat(".long loc@GOTOFF"),
  ],
] as const;

describe("an object from GNU syntax", () => {
  it.each(CASES)("has GNU as's relocations in %s", (format, flag, lines) => {
    const source = `${PRELUDE}${[...PLAIN, ...CALLS, ...lines].join("\n")}\n`;
    expect(essence(output(source, { ...AS, format }))).toEqual(essence(gas(source, [flag])));
  });

  it("has COMDAT groups, of which the linker keeps one", () => {
    const member = (value: number) =>
      output(
        `.intel_syntax noprefix / .section .data.v,"awG",@progbits,only_a_name,comdat / .globl v / v: .quad v, ${value}`,
        AS,
      );
    const cwd = scratch({ "a.o": member(1), "b.o": member(2) });
    expect(succeed("readelf", ["-gW", "a.o"], { cwd })).toMatch(
      /\[only_a_name\] contains 2.*\.data\.v.*\.rela\.data\.v/s,
    );
    succeed("ld", ["-r", "a.o", "b.o", "-o", "both.o"], { cwd });
    expect(succeed("nm", ["-g", "both.o"], { cwd })).toBe("0000000000000000 D v\n");
  });
});
