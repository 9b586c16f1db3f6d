import type fc from "fast-check";
import { anyOf, some, template } from "../nasm/random-programs.js";

export type CoffFormat = "win64" | "win32" | "coff";

const target = template("{code|data|zeros|far_code|code.inner|outside|other|block}{||+1|-3|+0x1234}");

const EVERYWHERE = [
  "dd <target>",
  "dd <target> - $",
  "dd <target> - $$, <target>",
  "{call|jmp|jz|jmp near} <target>",
  "mov {eax|ecx}, [<target>]",
  "mov {byte|word|dword} [<target>], 7",
  "{push|mov esi,|add edx,} <target>",
  "cmp dword [<target>], <target>",
  "pshufd xmm1, [<target>], 3",
  "times {1|3|130} nop",
  "align {2|8|32}",
];

const STATEMENTS: Record<CoffFormat, string[]> = {
  win64: [
    ...EVERYWHERE,
    "dq <target>",
    "mov rax, {|qword }<target>",
    "lea rdi, [{rel|abs} <target>]",
    "mov eax, [rbx + rcx*4 + <target>]",
    "dd <target> wrt ..imagebase",
    "mov eax, [rbx + <target> wrt ..imagebase]",
    "{sub rbx,|mov eax,} <target> wrt ..imagebase",
  ],
  win32: [...EVERYWHERE, "mov eax, [ebx + ecx*4 + <target>]"],
  coff: [...EVERYWHERE, "mov eax, [ebx + ecx*4 + <target>]"],
};

/** Sections of every kind, which refer in every way to each other, to externs and to a common block. */
export function relocations(format: CoffFormat): fc.Arbitrary<string> {
  const body = some(anyOf(STATEMENTS[format], { target }), 12);
  const table = some(anyOf(["dd <target>", "dd 5"], { target }), 3);
  return template(
    [
      format === "win64" ? "default {rel|abs}" : "",
      "extern outside, other",
      "common block {4|100}",
      "{global code|global data|global zeros|}",
      "section .text{| code| align=4| code align=64}",
      "<body>\ncode:\n<body>\n.inner:\n<body>",
      "section {.data|.rdata|mine data|mine data align=2}",
      "<body>\ndata:\n<body>",
      "section {.bss|empty bss|.bss align=32}",
      "resb {1|5}\nzeros: resb 9",
      "section {.text$b|other code|.rodata}",
      "<body>\nfar_code:\n<body>",
      "section {.pdata|.xdata}",
      "<table>",
      "section .text",
      "<body>",
    ].join("\n"),
    { body, table },
  );
}
