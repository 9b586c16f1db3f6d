import { describe, expect, it, vi } from "vitest";
import { JitAssembler } from "../../src/jit/index.js";
import * as jas from "../../src/library/index.js";
import { jasEach } from "../rows/batch.js";
import { hex } from "../support/text.js";
import { has, nasm } from "../support/tools.js";
import { callOf, samplesOfEveryForm } from "./calls.js";
import { build, fails } from "./support.js";

const {
  Assembler,
  backward,
  bl,
  dword,
  eax,
  ecx,
  fs,
  imm,
  k1,
  named,
  ptr,
  rax,
  rbx,
  rdi,
  rdSae,
  short,
  xmm0,
  zmm0,
  zmm1,
} = jas;
const listed = (write) => build(write, { listing: true });
const rows = (a) =>
  a
    .listing()
    .trimEnd()
    .split("\n")
    .map((line) => line.trim().replace(/ +/g, " "));

it.skipIf(!has("nasm"))("shows text that NASM assembles to the bytes beside it", () => {
  const a = listed((a) => {
    const [done, again] = [a.newLabel("done"), a.newLabel("done")];
    a.label("start");
    a.comment("two\nlines");
    a.label(again);
    a.jz(done);
    a.local("x");
    a.lock.add(dword(rdi, rbx, 4, -8), 0x12345);
    a.mov(rax, ptr(0x28).segment(fs));
    a.lea(rax, ptr("table").plus(-4));
    a.add(eax, imm(1, 32));
    a.vaddps(zmm0.maskz(k1), zmm1, ptr(rax).broadcast());
    a.with("evex").vaddps(zmm0, zmm1, zmm1, rdSae);
    a.jnz(backward("x"));
    for (const count of [2, 3])
      a.asm`.top: times ${count} nop
      loop .top`;
    a.jmp(short(again));
    a.jmp(a.label());
    a.label(done);
    a.label("table");
    a.asm`dd table - start, 5`;
    a.f32(1.5, 2, 3);
    a.bytes("hi\n");
    a.dq(-1n);
  });
  const lines = a.listing().split("\n");
  const bytes = hex(
    nasm(`bits 64\n${lines.map((line) => line.slice(8).replace(/^\w*/, "")).join("\n")}`, ["-f", "bin"]),
  );
  expect(hex(lines.map((line) => /^\w{6} +(\w+)/.exec(line)?.[1]).join(""))).toBe(bytes);
  expect(hex(a.toBytes())).toBe(bytes);
  expect(lines.slice(0, 6)).toEqual([
    "                              start:",
    "                                  ; two",
    "                                  ; lines",
    "                              done:",
    expect.stringMatching(/^000000 {2}74\w\w {22}jz done_2$/),
    "                              x:",
  ]);
});

it("writes every form so that it assembles to the same bytes", () => {
  const samples = samplesOfEveryForm().filter(({ bits, settings }) => bits === 64 && settings === undefined);
  const calls = samples.map(({ statement }) => callOf(statement)).filter((call) => !call.includes("here"));
  const a = new Assembler({ listing: true });
  new Function("a", ...Object.keys(jas), calls.join("\n"))(a, ...Object.values(jas));
  const lines = a
    .listing()
    .trimEnd()
    .split("\n")
    .map((line) => /^\w+ +(\S+) +(.*)/.exec(line));
  const again = jasEach(
    lines.map(([, , text]) => text),
    64,
    {},
  );
  const wrong = lines.filter(([, bytes], i) => hex(bytes) !== hex(again[i].bytes ?? []));
  expect(wrong.slice(0, 20).map(([line]) => line)).toEqual([]);
  expect(lines.length).toBeGreaterThan(5000);
});

it("shows code that cannot be finished yet, with its sections and constants", () => {
  const a = listed((a) => {
    a.call("missing");
    a.mulsd(xmm0, a.constant("f64", 1.5));
    a.align(16);
    a.section(".data");
    a.dq(named("missing").plus(8));
    a.reserve(100);
    a.section(".bss");
    a.reserve(5);
  });
  expect(rows(a)).toEqual([
    "section .text",
    "000000 e8???????? call missing",
    "000005 f20f5905???????? mulsd xmm0, qword [rel const0]",
    "00000d 0f1f00 ; 3 of padding",
    "section .data",
    "000000 ???????????????? dq missing+8",
    "000008 0000000000000000... times 100 db 0",
    "section .bss",
    "000000 resb 5",
    "const0:",
    "000000000000f83f dq 0x3ff8000000000000 ; 1.5",
  ]);
});

it("follows patches, and has nothing of what failed", () => {
  const a = listed((a) => [a.mov(eax, 1), a.label("next"), a.inc(ecx), a.ret()]);
  fails(
    () => a.asm`gone: nop
    mov eax, ${bl}`,
    "invalid-instruction",
  );
  fails(() => a.alter(5, 7, () => [a.comment("long"), a.mov(eax, 2)]), "invalid-patch");
  expect(rows(a)).toEqual(["000000 b801000000 mov eax, 1", "next:", "000005 ffc1 inc ecx", "000007 c3 ret"]);
  a.alter(5, 7, () => a.int3());
  a.alter(1, 5, () => a.dd(7));
  expect(rows(a)).toEqual([
    "000000 b8 db 184",
    "000001 07000000 dd 7",
    "next:",
    "000005 cc int3",
    "000006 90 ; 1 of padding",
    "000007 c3 ret",
  ]);
});

it.skipIf(process.platform !== "linux" || process.arch !== "x64")(
  "lists a JIT's code, without what it discards",
  () => {
    const a = new JitAssembler({ listing: true });
    a.asm`f: call g
    g: ret
    end:`;
    a.commit();
    a.asm`h: nop`;
    a.discard();
    a.int3();
    a.finalize().dispose();
    expect(rows(a)).toEqual(["f:", "000000 e800000000 call g", "g:", "000005 c3 ret", "end:", "000006 cc int3"]);
  },
);

it("needs its option", () => {
  const a = build((a) => a.comment("ignored"));
  expect(fails(() => a.listing(), "invalid-state")).toContain("`listing: true`");
});

describe("an undefined label's error", () => {
  function forget(options, before: number): string {
    const a = new Assembler(options);
    for (let i = 0; i < before; i++) a.newLabel();
    a.jmp(a.newLabel("exit"));
    return fails(() => a.toBytes(), "undefined-label");
  }

  it("says where the label was made", () => {
    const made = /^the label `exit` is not defined\nnote: `exit` was made at forget \(.*listing\.test\.ts:\d+:\d+\)$/;
    expect(forget({ traceLabels: true }, 1000)).toMatch(made);
    expect(Error.stackTraceLimit).toBeGreaterThan(1);
  });

  it("otherwise names the option", () => {
    expect(forget({}, 1000)).toContain("`traceLabels: true`");
    expect(forget({ traceLabels: false }, 0)).toContain("`traceLabels: true`");
  });
});

it("warns of a misspelt option of the builder", () => {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  new Assembler({ listings: true, verbose: true }).toBytes({ orgin: 1 });
  expect(warn.mock.calls.map(([text]) => text)).toEqual([
    "`Assembler` has no option `listings`; is `listing` meant?",
    "`toBytes` has no option `orgin`; is `origin` meant?",
  ]);
  warn.mockRestore();
});
