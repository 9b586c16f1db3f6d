import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { output } from "../support/assemble.js";
import { has, ROOT, scratch, succeed } from "../support/tools.js";

/** A text stub stands in for the system's library, which only a Mac has. */
const SYSTEM_STUB = `--- !tapi-tbd
tbd-version: 4
targets: [x86_64-macos]
install-name: /usr/lib/libSystem.B.dylib
exports:
  - targets: [x86_64-macos]
    symbols: [_fputs, ___stdoutp, dyld_stub_binder]
    thread-local-symbols: [_errno_slot]
...
`;

/** Links a source with debug information, and gives ways to look into the program, which cannot be run here. */
function link(source: string, ...flags: string[]) {
  const object = output(source, { format: "macho64", debug: true, name: "main.asm" });
  const cwd = scratch({ "main.o": object, "system.tbd": SYSTEM_STUB });
  const tool = (name: string, ...args: string[]) => succeed(`${name}-22`, args, { cwd });
  const target = ["-arch", "x86_64", "-platform_version", "macos", "11.0", "11.0"];
  tool("ld64.lld", ...target, "-fatal_warnings", ...flags, "main.o", "system.tbd", "-o", "main");
  const symbols = tool("llvm-nm", "main").matchAll(/^(\w{16}) \w (.*)$/gm);
  const at = Object.fromEntries([...symbols].map(([, address, name]) => [name, Number.parseInt(address, 16)]));
  const file = readFileSync(join(cwd, "main"));
  const code = tool("llvm-objdump", "-d", "--no-show-raw-insn", "-M", "intel", "main");
  /** The address that the first instruction which starts with this text refers to. */
  const targetOf = (start: string) => {
    const line = code.split("\n").find((each) =>
      each
        .replace(/^\w+:\s+/, "")
        .replace("\t", " ")
        .startsWith(start),
    );
    return Number(/(0x1[\da-f]{8})\b/.exec(line)[1]);
  };
  const stored = (address: number) => file.subarray(address - at.__mh_execute_header);
  return { at, tool, targetOf, stored };
}

describe.skipIf(!has("ld64.lld-22", "llvm-objdump-22", "dsymutil-22"))("a program that ld64.lld links", () => {
  const example = readFileSync(join(ROOT, "examples/macos/hello.asm"), "utf8");

  it("has the example's addresses in its code and data", () => {
    const { at, tool, targetOf, stored } = link(example);
    expect(targetOf("lea rbx")).toBe(at.texts);
    expect(targetOf("call")).toBe(at.print);
    expect(targetOf("dec dword")).toBe(at.remaining);
    expect([0, 8].map((i) => Number(stored(at.texts + i).readBigUInt64LE()))).toEqual([at.hello, at.goodbye]);
    expect(stored(at.goodbye).toString("latin1", 0, 9)).toBe("Goodbye.\n");
    const indirect = tool("llvm-objdump", "--macho", "--indirect-symbols", "main");
    const entryOf = (name: string) => Number(new RegExp(`(0x\\w+) +\\d+ ${name}`).exec(indirect)[1]);
    expect(targetOf("mov rsi, qword ptr [rip")).toBe(entryOf("___stdoutp"));
    expect(targetOf("jmp")).toBe(entryOf("_fputs"));
  });

  it("has the example's source lines, functions and variables", () => {
    const { at, tool } = link(example);
    tool("dsymutil", "main");
    const lineOf = (text: string) => example.split("\n").findIndex((line) => line.includes(text)) + 1;
    const lookUp = (address: number) => tool("llvm-symbolizer", "--obj=main", "--functions=short", "-s", `${address}`);
    expect(lookUp(at["_main.next"])).toBe(`_main\nmain.asm:${lineOf("rdi, [rbx]")}:0\n\n`);
    expect(lookUp(at.print + 7)).toBe(`print\nmain.asm:${lineOf("rsi, [rsi]")}:0\n\n`);
    expect(tool("llvm-dwarfdump", "--name=texts", "main.dSYM")).toContain(`DW_OP_addr 0x${at.texts.toString(16)}`);
  });

  it("gets right what NASM cannot write: places before the first label, and 64-bit distances", () => {
    const { at, targetOf, stored } = link(
      "default rel / global _main / _main: lea rax, [first-8] / mov byte [first], 1 / ret / " +
        "section .data / dq _main - $ / first: dd _main - $ / dq $$",
    );
    const start = at.first - 8;
    expect([targetOf("lea"), targetOf("mov byte")]).toEqual([start, at.first]);
    expect(Number(stored(start).readBigInt64LE())).toBe(at._main - start);
    expect(stored(at.first).readInt32LE()).toBe(at._main - at.first);
    expect(Number(stored(at.first + 4).readBigUInt64LE())).toBe(start);
  });

  it("keeps its jumps and distances when the linker drops a subsection", () => {
    const { at, targetOf, stored } = link(
      "subsections_via_symbols / global _main, _unused, _last / _main: jz .on / nop / .on: call _last.inner / " +
        "table: dd _last - table / _unused: times 40 nop / _last: ret / .inner: ret",
      "-dead_strip",
    );
    expect(at._unused).toBeUndefined();
    expect([targetOf("je"), targetOf("call")]).toEqual([at._main + 7, at._last + 1]);
    expect(stored(at.table).readInt32LE()).toBe(at._last - at.table);
  });

  it("reaches a thread-local variable through its descriptor", () => {
    const { tool, targetOf } = link("extern _errno_slot / global _main / _main: mov rdi, [rel _errno_slot wrt ..tlvp]");
    const bound = /(0x\w+) .* _errno_slot/.exec(tool("llvm-objdump", "--macho", "--bind", "main"));
    expect(targetOf("mov rdi")).toBe(Number(bound[1]));
  });

  it("finds a personality routine through the GOT", () => {
    const { tool } = link(
      "extern _fputs / global _main / _main: / .cfi_startproc / .cfi_personality 0x9b, _fputs / ud2 / .cfi_endproc",
    );
    const bound = /(0x\w+) .* _fputs/.exec(tool("llvm-objdump", "--macho", "--bind", "main"));
    const slot = /Personality Address: (\w+)/.exec(tool("llvm-dwarfdump", "--eh-frame", "main"));
    expect(Number.parseInt(slot[1], 16)).toBe(Number(bound[1]));
  });

  it.each(["bits 64", "subsections_via_symbols"])("has the unwind rules of `.cfi_*` directives after `%s`", (line) => {
    const { at, tool } = link(
      `${line} / global _main / first: ret / _main: / .cfi_startproc / push rbx / .cfi_def_cfa_offset 16 / ud2 / .cfi_endproc`,
    );
    const rules = tool("llvm-dwarfdump", "--eh-frame", "main");
    expect(rules).toContain(`pc=${at._main.toString(16)}...${(at._main + 3).toString(16)}`);
    expect(rules).toContain(`0x${(at._main + 1).toString(16)}: CFA=RSP+16`);
  });
});
