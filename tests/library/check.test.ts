import { expect, it } from "vitest";
import { JitAssembler } from "../../src/jit/index.js";
import { eax, ebx, named, ptr, qword, rax, rbx, rdi, rsi, xmm0 } from "../../src/library/index.js";
import { build, fails } from "./support.js";

const found = (write, options = {}) =>
  build(write, { listing: true })
    .check(options)
    .map(({ code }) => code);

it("says where a fault is, and how it is reached", () => {
  const a = build(
    (a) => [a.extern("puts"), a.label("f"), a.push(rbx), a.push(rax), a.call("puts"), a.pop(rax), a.pop(rbx), a.ret()],
    { listing: true },
  );
  const [warning, ...others] = a.check();
  expect(others).toEqual([]);
  expect(warning).toMatchObject({
    code: "misaligned-call",
    section: ".text",
    offset: 2,
    line: expect.stringMatching(/call puts$/),
  });
  expect(warning.notes.map(({ offset }) => offset)).toContain(1);
});

it("holds only the outside's functions to the convention", () => {
  const helper = (a) => [a.label("helper"), a.mov(ebx, 1), a.ret()];
  const caller = (a) => [a.label("f"), a.push(rbx), a.call("helper"), a.pop(rbx), a.ret()];
  expect(found(helper)).toEqual(["register-not-restored"]);
  expect(found((a) => [caller(a), helper(a)])).toEqual([]);
  expect(found((a) => [helper(a), caller(a)])).toEqual([]);
  const pointedTo = (a) => [a.label("f"), a.lea(rax, ptr("helper")), a.ret(), helper(a)];
  expect([found(pointedTo), found(pointedTo, { functions: ["helper"] })]).toEqual([[], ["register-not-restored"]]);
  expect(found((a) => [a.export("f"), a.label("f"), a.ret(), helper(a)])).toEqual([]);
  expect(found(helper, { functions: [] })).toEqual([]);
});

it("finds a function that has no global label", () => {
  const careless = (a) => [a.mov(ebx, 1), a.ret()];
  const framed = (uses) => (a) => {
    const frame = a.prologue({ uses });
    a.mov(ebx, 1);
    a.epilogue(frame);
  };
  const messages = (write) =>
    build(write, { listing: true })
      .check()
      .map(({ message }) => message.split(" without")[0]);
  expect(messages(careless)).toEqual(["`offset 0` returns"]);
  expect(messages((a) => [a.label(a.newLabel("entry")), careless(a)])).toEqual(["`entry` returns"]);
  expect(messages((a) => [a.jz(a.label()), a.ret(), framed([])(a)])).toEqual(["`offset 3` returns"]);
  expect(messages((a) => [framed([rbx])(a), a.test(eax, eax), a.jz(a.label()), framed([rbx])(a)])).toEqual([]);
  // Code that nothing reaches, as a simple compiler leaves it after a `return`, is no function.
  expect(messages((a) => [a.push(rbx), a.pop(rbx), a.ret(), a.label(), a.pop(rbx), a.ret()])).toEqual([]);
  const calledHelper = (a) => {
    const helper = a.label();
    careless(a);
    a.asm`f: push rbx
      call ${helper}
      pop rbx
      ret`;
  };
  expect(messages(calledHelper)).toEqual([]);
});

it("finds a function that only its own recursion calls", () => {
  const step = (a, name, next) =>
    a.asm`${named(name)}: dec ebx
      jz .done
      call ${named(next)}
    .done: ret`;
  const keeper = (a) => [a.label("main"), a.push(rbx), a.call("f"), a.pop(rbx), a.ret()];
  expect(found((a) => step(a, "f", "f"))).toEqual(["register-not-restored"]);
  expect(found((a) => [step(a, "f", "g"), step(a, "g", "f")])).toEqual(["register-not-restored"]);
  expect(found((a) => [step(a, "f", "f"), keeper(a)])).toEqual([]);
});

it("takes a shared exit or a case of a table for no function, wherever it stands", () => {
  const exit = (a) => [a.label("exit"), a.pop(rbx), a.ret()];
  expect(found((a) => [exit(a), a.label("f"), a.push(rbx), a.jmp("exit")])).toEqual([]);
  expect(
    found((a) => [
      a.label("f"),
      a.push(rbx),
      a.lea(rax, ptr("table")),
      a.jmp(qword(rax, rdi, 8)),
      exit(a),
      a.label("table"),
      a.dq("exit"),
    ]),
  ).toEqual([]);
});

it("takes a convention, dynamic labels, and externs that do not return", () => {
  expect(found((a) => [a.label("f"), a.mov(rsi, 1), a.ret()], { convention: "win64" })).toEqual([
    "register-not-restored",
  ]);
  const a = build(() => {}, { listing: true });
  a.extern("die");
  const entry = a.label();
  a.asm`push rax
    call die
    ret`;
  expect(a.check({ functions: [entry] })).toMatchObject([
    { code: "unbalanced-stack", message: expect.stringContaining("`L1`") },
  ]);
  expect(a.check({ functions: [entry], noReturn: ["die", "unused"] })).toEqual([]);
});

it("sees the code as its patches leave it", () => {
  const a = build((a) => [a.label("f"), a.mov(eax, 1), a.ret()], { listing: true });
  a.alter(0, 5, () => a.mov(ebx, 1));
  expect(a.check()).toHaveLength(1);
  a.alter(0, 1, () => a.db(0xb8));
  expect(a.check()).toEqual([]);
});

it("refuses what it cannot check", () => {
  fails(() => build(() => {}).check(), "invalid-state");
  fails(() => build(() => {}, { listing: true, bits: 32 }).check(), "invalid-state");
  fails(() => found((a) => a.call("later")), "undefined-label");
  fails(() => found((a) => a.ret(), { functions: ["f"] }), "undefined-label");
  fails(() => found((a) => a.ret(), { functions: "f" }), "invalid-argument");
  fails(() => found((a) => a.ret(), { convention: "cdecl" }), "invalid-argument");
});

it.skipIf(process.platform !== "linux" || process.arch !== "x64")("checks a JIT's code before it is committed", () => {
  using a = new JitAssembler({ listing: true });
  a.extern(
    "next",
    a.callback(["f64"], "f64", (x) => x + 1),
  );
  a.asm`f: call next
    ret`;
  expect([a.check().map(({ code }) => code), a.committed]).toEqual([["misaligned-call"], 0]);
  a.discard();
  a.asm`f: inc dword [count]
    ret
  count: dd 0`;
  expect(a.check()).toMatchObject([{ code: "store-to-read-only", help: expect.stringContaining("`pin`") }]);
  a.discard();
  a.label("f");
  const frame = a.prologue();
  a.call("next");
  a.mulsd(xmm0, a.constant("f64", 3));
  a.epilogue(frame);
  expect(a.check()).toEqual([]);
  a.commit();
  expect([a.function("f", ["f64"], "f64")(1), a.check()]).toEqual([6, []]);
});
