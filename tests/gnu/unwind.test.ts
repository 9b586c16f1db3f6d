import { describe, expect, it } from "vitest";
import * as support from "../support/assemble.js";
import { essence } from "../support/elf.js";
import { gas, has, scratch, succeed } from "../support/tools.js";
import { AS_FLAGS, intel, likeGas, ours, readelf, rejects } from "./support.js";

const procedure = (body: string) => `.cfi_startproc; ${body}; ret; .cfi_endproc; `;

const FRAMED = `push rbp; .cfi_def_cfa_offset 16; .cfi_offset rbp, -16; mov rbp, rsp; .cfi_def_cfa_register rbp
  .cfi_remember_state; jz 1f; pop rbp; .cfi_def_cfa rsp, 8; .cfi_restore rbp; ret; 1: .cfi_restore_state; leave`;

describe.skipIf(!has("as", "readelf"))("unwind tables", () => {
  it.each([
    procedure(FRAMED),
    procedure("nop; .cfi_adjust_cfa_offset 24; .cfi_rel_offset rbx, 8; .cfi_val_offset 3, -8; .cfi_val_offset 3, 8"),
    procedure(
      "nop; .cfi_offset rbx, 16; .cfi_offset xmm16, -32; .cfi_restore xmm16, r15; .cfi_def_cfa 7, -8; .cfi_def_cfa_offset -16",
    ),
    procedure("nop; .cfi_register rip, %r11; .cfi_undefined rax, rflags; .cfi_same_value rbx; .cfi_offset fs.base, -8"),
    procedure(".cfi_escape 0x10, 6, 2, 0x76, 0; .cfi_undefined rip") +
      procedure(".cfi_undefined rip") +
      procedure("nop"),
    procedure(".irp n, 63, 64, 255, 256, 65535, 65536; .zero \\n; .cfi_adjust_cfa_offset 8; .endr"),
    procedure("nop; .cfi_def_cfa_offset 8; .p2align 4; .cfi_def_cfa_offset 16"),
    procedure(".cfi_signal_frame") + procedure(".cfi_return_column rax"),
    ".cfi_startproc simple; ret; .cfi_endproc",
    `${procedure(".cfi_personality 0x9b, p; .cfi_lsda 0x1b, .La") + procedure(".cfi_personality 0x9b, p; .cfi_lsda 0x1b, .Lb") + procedure(".cfi_personality 0x9b, q")} .data; .La: .long 0; .Lb:`,
    procedure(".cfi_personality 3, p; .cfi_lsda 0, x") + procedure(".cfi_personality 0, p; .cfi_lsda 0xff"),
    procedure(`nop; .pushsection .text.b; ${procedure(FRAMED)} .popsection; .cfi_def_cfa_offset 16`),
  ])("%s", (source) => likeGas(`${source}\n`));

  it("in 32 bits", () =>
    likeGas(procedure("push ebp; .cfi_def_cfa_offset 8; .cfi_offset ebp, -8; .cfi_offset 3, -12"), "elf32"));

  it.each(["elf64", "elf32"] as const)("go to .debug_frame when asked, in %s", (format) => {
    const source = intel(`.cfi_sections .debug_frame; ${procedure("nop; .cfi_def_cfa_offset 16").repeat(2)}`);
    const frames = (object: Uint8Array) => readelf(object, "--debug-dump=frames");
    expect(frames(ours(source, format))).toBe(frames(gas(source, [AS_FLAGS[format]])));
  });

  it("are the same from NASM's syntax", () => {
    const nasm = `%define SLOT 8\n${procedure(FRAMED)}`
      .replaceAll(";", "\n")
      .replace("1f", ".on")
      .replace("1:", ".on:")
      .replace("16", "2*SLOT");
    const table = (object: Uint8Array) => essence(object)["section .eh_frame"];
    expect(table(support.output(nasm))).toEqual(table(gas(intel(`${procedure(FRAMED)}\n`))));
  });
});

it("leaves NASM's local labels alone", () =>
  support.encodes("f: / .cfi_offset: jmp .cfi_offset / .cfi_x nop", "ebfe 90"));

it.each([
  [".cfi_offset rbp, -16", "cfi-misplaced"],
  [".cfi_startproc", "cfi-misplaced"],
  [procedure(".cfi_restore_state"), "cfi-misplaced"],
  [procedure(".data; .cfi_def_cfa_offset 8; .text"), "cfi-misplaced"],
  [procedure(".cfi_offset rbp, -12"), "cfi-bad-argument"],
  [procedure(".cfi_offset ebp, -16"), "cfi-bad-argument"],
  [procedure(".cfi_def_cfa rsp"), "cfi-bad-argument"],
  [procedure(".cfi_personality 1, p"), "cfi-bad-argument"],
] as const)("refuses %s", (source, code) => void rejects(source, code));

describe.skipIf(!has("as", "readelf"))("line tables", () => {
  const LOCS = `.file 1 "a.c"; .file 2 "/usr/include/b.h"
    .loc 1 3 1 view -0; .loc 1 4 5 view .LV1; .loc 2 9 is_stmt 0 view .LV2; nop
    .loc 1 5 2 discriminator 3 view .LV3; jz 1f; .loc 1 6 is_stmt 1 view .LV4; .p2align 1
    .loc 1 7 view .LV5; .loc 1 8 view .LV6; .p2align 4; 1: .loc 1 9 view .LV7; .loc 1 10; .loc 1 11 prologue_end; .p2align 5; nop
    .section .text.cold; .loc 1 2000 view .LV8; .zero 300; .loc 1 1 epilogue_begin; ret
    .data; .uleb128 .LV1, .LV2, .LV3, .LV4, .LV5, .LV6, .LV7, .LV8; .value .LV6\n`;
  const rows = (object: Uint8Array) =>
    readelf(object, "--debug-dump=decodedline")
      .split("\n")
      .filter((row) => /0x|\d +x?$/.test(row));

  it.each([
    ["DWARF 3", LOCS],
    ["DWARF 5", `.file 0 "/home" "a.c"; ${LOCS}`],
  ])("have the rows and the views of GNU as, in %s", (_, source) => {
    likeGas(source);
    expect(rows(ours(intel(source)))).toEqual(rows(gas(intel(source))));
    expect(rows(ours(intel(source))).length).toBeGreaterThan(10);
  });

  it.skipIf(!has("addr2line"))("take LLVM's folder and name", () => {
    const cwd = scratch({ "a.o": ours(intel('.file 1 "/src" "lib/a.rs"; .loc 1 7 2; nop')) });
    expect(succeed("addr2line", ["-e", "a.o", "-j", ".text", "0"], { cwd })).toBe("/src/lib/a.rs:7\n");
  });
});
