import { describe, expect, it } from "vitest";
import { assemble, messages, type Options, output, rejects } from "../support/assemble.js";
import { essence, readElf } from "../support/elf.js";
import { has, scratch, succeed } from "../support/tools.js";
import { WRITTEN, withTables } from "./support.js";

const WINDOWS: Options = { format: "win64" };

const dump = (tool: string, flags: string[], object: Uint8Array): string =>
  succeed(tool, [...flags, "a.o"], { cwd: scratch({ "a.o": object }) });

/** The offsets that each entry of `.eh_frame` covers, as `start-end`. */
const covered = (object: Uint8Array): string[] =>
  Array.from(dump("readelf", ["-wf"], object).matchAll(/pc=(\w+)\.\.(\w+)/g), (range) =>
    range
      .slice(1)
      .map((digits) => Number.parseInt(digits, 16))
      .join("-"),
  );

describe("--unwind", () => {
  it("adds `.eh_frame`, and changes nothing else", () => {
    expect(readElf(output(WRITTEN)).sections.map(({ name }) => name)).not.toContain(".eh_frame");
    expect(essence(withTables(WRITTEN), [".eh_frame"])).toEqual(essence(output(WRITTEN)));
  });

  it("gives the same object whether or not the checks run", () => {
    expect(output(WRITTEN, { unwind: true, warnings: ["+check"] })).toEqual(withTables(WRITTEN));
  });

  it.each(["elf32", "win32", "coff", "bin"] as const)("is refused for %s", (format) => {
    rejects("ret", "unwind-not-offered", { unwind: true, format });
  });

  it("is refused for more instructions than the limit allows", () => {
    rejects("%rep 200 / nop / %endrep", "item-limit", { unwind: true, limits: { items: 800 } });
  });
});

describe.skipIf(!has("readelf"))("`.eh_frame`", () => {
  it("leaves alone a function that has directives of its own", () => {
    const own = "global f, g / f: .cfi_startproc / and rsp, -32 / ud2 / .cfi_endproc / g: push rbx / pop rbx / ret";
    expect(covered(withTables(own))).toEqual(["0-6", "6-9"]);
  });

  it("covers neither data nor dead code", () => {
    expect(covered(withTables("global f / f: jmp .on / dd 0 / .on: ret / nop / nop"))).toEqual(["0-2", "6-7"]);
  });

  it("takes an unused label inside a function for dead code", () => {
    const source = "global f / f: push rbp / mov rbp, rsp / jmp done / unused: xor eax, eax / done: leave / ret";
    expect(covered(withTables(source))).toEqual(["0-6", "8-10"]);
  });

  it.each(["call g", "call h"])("finds a saved register on the stack, since a callee may change it: %s", (call) => {
    const object = withTables(`extern g / global f / f: push rbx / ${call} / pop rbx / ret / h: jmp g`);
    expect(dump("readelf", ["-wf"], object)).toContain("DW_CFA_offset: r3 (rbx) at cfa-16");
  });

  it("says that `_start` has no caller", () => {
    const object = withTables("global _start / _start: pop rdi / and rsp, -16 / call rdi / mov eax, 60 / syscall");
    expect(dump("readelf", ["-wf"], object)).toContain("DW_CFA_undefined: r16");
  });

  /** Asserts that `f` gets a warning and no entry, and that a sound function after it still gets one. */
  function declines(body: string, reason: string): void {
    const outcome = assemble(`global g, f / g: ret / f: ${body}`, { unwind: true, warnings: ["-check"] });
    expect(messages(outcome)[0]).toMatch(new RegExp(`^warning no-unwind-table: \`f\` .*${reason}`));
    expect(covered(outcome.bytes)).toEqual(["0-1"]);
  }

  it("has no entry for a function that cannot be described", () => {
    declines("push rbx / ret", "cannot follow");
    declines("push rbx / jmp rdi", "cannot follow");
    declines("push rbx / db 0x5b, 0x90 / ret", "into data");
    declines(
      "push rbp / mov rbp, rsp / push rbx / sub rsp, rdi / add rsp, rdi / pop rbx / leave / ret",
      "has been restored",
    );
    declines("sub rsp, rdi / ud2", "how far `rsp` is");
    declines("movq xmm0, rbx / xor ebx, ebx / movq rbx, xmm0 / ret", "the caller's `rbx`");
    declines("mov [rdi], rbx / xor ebx, ebx / mov rbx, [rdi] / ret", "the caller's `rbx`");
    declines("mov [rsp - 200], rbx / xor ebx, ebx / mov rbx, [rsp - 200] / ret", "the caller's `rbx`");
    declines("test edi, edi / jz .on / push rax / .on: ud2", "how far `rsp` is");
    declines("push rax / .shared: ud2 / global h / h: jmp f.shared", "different frames");
    declines("jmp .shared / .shared: ud2 / global h / h: sub rsp, rdi / jmp f.shared", "different frames");
  });

  it("has no entry for code whose caller is not on the stack", () => {
    declines("push rax / pop rax / iretq", "another stack");
    declines("mov eax, 15 / syscall", "another stack");
    declines("push rbp / mov rbp, rsp / mov eax, 56 / syscall / leave / ret", "another stack");
    declines("pop rdi / mov eax, 60 / syscall", "without a return address");
  });

  it.each(["ud2", "jmp [rsi]"])("has an entry for a label behind a pointer only if it returns: %s", (end) => {
    const source = (last: string) => `global g / g: ret / pad: ${last} / section .data / dq pad`;
    const outcome = assemble(source(end), { unwind: true });
    expect(messages(outcome)).toEqual([expect.stringContaining("without a return address")]);
    expect(covered(outcome.bytes)).toEqual(["0-1"]);
    expect(covered(withTables(source("ret")))).toEqual(["0-1", "1-2"]);
  });
});

describe("`.pdata`", () => {
  function declines(body: string, reason: string): void {
    const outcome = assemble(`global f / f: ${body}`, { ...WINDOWS, unwind: true, warnings: ["-check"] });
    expect(messages(outcome)).toEqual([expect.stringMatching(`^warning no-unwind-table: .*${reason}`)]);
  }

  it("has no entry for a frame that Windows cannot express", () => {
    declines("mov rax, rsp / and rsp, -32 / mov rsp, rax / ret", "preserved register");
    declines("mov r8, rbx / xor ebx, ebx / mov rbx, r8 / ret", "where a saved register is");
    declines("push rbx / jmp .on / dd 0 / .on: pop rbx / ret", "for a tail call");
  });

  describe.skipIf(!has("llvm-readobj-22"))("as LLVM reads it", () => {
    const entries = (source: string): string[] =>
      dump("llvm-readobj-22", ["--unwind"], withTables(source, WINDOWS))
        .split("RuntimeFunction")
        .slice(1)
        .map((entry) => (entry.match(/(?<=^ +)0x\w+: .*/gm) ?? []).join("; "));

    it("is one entry for a conventional prologue", () => {
      const prologue = "mov [rsp + 8], rsi / push rbx / sub rsp, 0x90 / movaps [rsp + 32], xmm6";
      const body = "xor ebx, ebx / xor esi, esi / pxor xmm6, xmm6";
      const epilogue = "movaps xmm6, [rsp + 32] / mov rsi, [rsp + 0xa0] / add rsp, 0x90 / pop rbx / ret";
      expect(entries(`global f / f: ${prologue} / ${body} / ${epilogue}`)).toEqual([
        "0x12: SAVE_XMM128 reg=XMM6, offset=0x20; 0x0D: SAVE_NONVOL reg=RSI, offset=0xA0; " +
          "0x0D: ALLOC_LARGE size=144; 0x06: PUSH_NONVOL reg=RBX",
      ]);
    });

    it("has the long codes for a large frame", () => {
      const saved = "mov [rsp + 0x80000], rbx / xor ebx, ebx / mov rbx, [rsp + 0x80000]";
      expect(entries(`global f / f: sub rsp, 0x100008 / ${saved} / add rsp, 0x100008 / ret`)).toEqual([
        "0x0F: SAVE_NONVOL_FAR reg=RBX, offset=0x80000; 0x07: ALLOC_LARGE size=1048584",
      ]);
    });

    it("leaves alone a function that the source's own `.pdata` covers", () => {
      const own = "section .pdata / dd f, f.end, info / section .xdata / info: db 1, 0, 0, 0";
      expect(entries(`global f, g / f: ret / .end: / g: push rax / pop rax / ret / ${own}`)).toEqual([
        "",
        "0x01: ALLOC_SMALL size=8",
      ]);
    });
  });

  it.skipIf(!has("lld-link", "llvm-readobj-22"))("is dropped with its COMDAT section", () => {
    const object = withTables("section .text comdat=2:f / global f / f: push rax / pop rax / ret", WINDOWS);
    const cwd = scratch({ "a.obj": object, "b.obj": object });
    succeed("lld-link", ["a.obj", "b.obj", "-entry:f", "-subsystem:console", "-out:a.exe"], { cwd });
    expect(succeed("llvm-readobj-22", ["--unwind", "a.exe"], { cwd }).match(/RuntimeFunction/g).length).toBe(1);
  });
});

it.skipIf(!has("ld64.lld-22", "llvm-dwarfdump-22"))("a Mach-O linker keeps the entries", () => {
  const source = `${WRITTEN.replace("extern callback", "")}\ncallback: jmp .on\ndd 0\n.on: ret`;
  const object = withTables(source, { format: "macho64" });
  const cwd = scratch({ "a.o": object });
  succeed(
    "ld64.lld-22",
    ["-arch", "x86_64", "-platform_version", "macos", "11", "11", "-dylib", "a.o", "-o", "a.dylib"],
    {
      cwd,
    },
  );
  const count = (file: string) => succeed("llvm-dwarfdump-22", ["--eh-frame", file], { cwd }).match(/ FDE /g).length;
  expect(count("a.dylib")).toBe(count("a.o"));
});
