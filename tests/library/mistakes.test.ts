// What plain JavaScript lets a user get wrong, where no type checker stands in the way.
import { afterEach, expect, it, vi } from "vitest";
import { JitAssembler } from "../../src/jit/index.js";
import { Assembler, assemble, eax, ptr, rax, rbx, struct, xmm0 } from "../../src/library/index.js";
import { build, fails } from "./support.js";

afterEach(() => vi.restoreAllMocks());

function warningsOf(action) {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  warn.mockClear();
  action();
  return warn.mock.calls.map(([text]) => text).join("\n");
}

const messagesOf = (source, options) => assemble(source, options).diagnostics.map(({ message }) => message);

it("warns of options that a builder ignores", () => {
  const a = new Assembler();
  expect(warningsOf(() => a.toBytes(256))).toBe("`toBytes` takes an object of options, and ignores 256");
  expect(warningsOf(() => new Assembler(32))).toContain("ignores 32");
  expect(warningsOf(() => new Assembler({ mode: 32 }))).toContain("is `bits` meant?");
  expect(warningsOf(() => a.toBytes({ org: 256 }))).toContain("is `origin` meant?");
  expect(warningsOf(() => a.section(".boot", { exec: true }))).toContain("is `executable` meant?");
  expect(warningsOf(() => struct({ x: "i8" }, { pack: true }))).toContain("is `packed` meant?");
  expect(warningsOf(() => a.export("f", "function"))).toContain('ignores "function"');
  fails(() => new Assembler().toMachO({ version: "macos, 13, 0" }), "invalid-argument");
});

it.skipIf(process.platform !== "linux" || process.arch !== "x64")("warns that the JIT has no other mode", () => {
  expect(warningsOf(() => new JitAssembler({ bits: 32 }).dispose())).toContain("only 64-bit code");
  expect(warningsOf(() => new JitAssembler({ bits: 64 }).dispose())).toBe("");
});

it("throws its own error for null in the place of options", () => {
  const a = new Assembler();
  const calls = [
    () => assemble("nop", null),
    () => new Assembler(null),
    () => new JitAssembler(null),
    () => struct({}, null),
    () => a.section(".data", null),
    () => a.export("f", null),
    () => a.toBytes(null),
    () => a.toMachO(null),
  ];
  for (const call of calls) fails(call, "invalid-argument");
});

it("names the option of assemble whose value is wrong", () => {
  const wrong = [
    { name: 5 },
    { cpu: 386 },
    { format: "exe" },
    { warnings: [1] },
    { warnings: true },
    { defines: ["A=1"] },
    { defines: new Map([["A", 1]]) },
    { limits: { size: 1 } },
  ];
  for (const options of wrong) {
    expect(fails(() => assemble("nop", options), "invalid-argument")).toContain(`\`${Object.keys(options)[0]}\``);
  }
  expect(messagesOf("nop", "bin")).toEqual(['`assemble` takes an object of options, and ignores "bin"']);
  expect(assemble("%warning look", { warnings: "+error" }).ok).toBe(false);
  expect(messagesOf('%include "a"', { include: async () => "nop" })[0]).toContain("asynchronous");
  expect(messagesOf("nop", { format: "bin", unwind: true })[0]).toMatch(/^`unwind: true` cannot/);
});

it("says how a builder's operand is written", () => {
  expect(fails(() => build((a) => a.movsd(xmm0, 1.5)), "invalid-argument")).toContain('`constant("f64", 1.5)`');
  expect(fails(() => build((a) => a.f64(1n)), "invalid-argument")).toBe("expected a number, not 1n");
  for (const sum of [rax + 8, rax + rbx]) {
    expect(fails(() => build((a) => a.mov(eax, ptr(sum))).toBytes(), "undefined-label")).toContain("`ptr(rax, 8)`");
  }
  expect(
    fails(() => build((a) => a.asm`vaddps xmm16, xmm0, xmm0`, { cpu: "x86-64-v3" }), "invalid-instruction"),
  ).toContain("add `+avx512f +avx512vl` to the option `cpu`");
});

it("lists the usual forms of mov first", () => {
  expect(fails(() => build((a) => a.mov(eax)), "invalid-instruction")).toContain("its forms are:\n  mov r/m8, r8\n");
});

it("lists a label under a name that reads as a label", () => {
  const a = new Assembler({ listing: true });
  for (const label of ["rax", "1", "my loop", "my_loop"].map((name) => a.newLabel(name))) {
    a.label(label);
    a.jmp(label);
  }
  expect(a.listing().match(/jmp .*/g)).toEqual(["jmp _rax", "jmp _1", "jmp my_loop", "jmp my_loop_2"]);
});
