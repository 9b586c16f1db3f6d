import { expect, it, vi } from "vitest";
import { Parser } from "../../grammar/nasm/parser.js";
import {
  dword,
  eax,
  ecx,
  forward,
  imm,
  k1,
  named,
  ptr,
  r9,
  rax,
  rdi,
  rnSae,
  rsi,
  zmm1,
  zmm2,
} from "../../src/library/index.js";
import { hex } from "../support/text.js";
import { build, builds, refuses } from "./support.js";

it("takes each kind of operand", () => {
  builds((a) => a.asm`add ${r9}, [${rdi} + ${r9}*${8} + ${10n} + 6]`, "4e 03 4c cf 10");
  builds((a) => a.asm`mov dword ${ptr(rsi, 4)}, ${7}`, "c7 46 04 07 00 00 00");
  builds((a) => a.asm`mov ${dword(rsi, 4)}, 7 ; not ${rax}`, "c7 46 04 07 00 00 00");
  builds((a) => a.asm`vaddps ${zmm1.mask(k1)}, ${zmm2}, zmm3, ${rnSae}`, "62 f1 6c 19 58 cb");
  builds((a) => a.asm`vaddps ${zmm1}{k1}, ${zmm2}, zmm3, {rn-sae}`, "62 f1 6c 19 58 cb");
  builds((a) => a.asm`vaddps ${zmm1.mask(k1)}{z}, ${zmm2}, zmm3, ${rnSae}`, "62 f1 6c 99 58 cb");
  builds((a) => a.asm`add eax, ${imm(1, 32)}`, "05 01 00 00 00");
  builds((a) => a.asm`lea rax, ${ptr(rdi, 8)}`, "48 8d 47 08");
});

it("shares labels with the methods", () => {
  builds((a) => {
    const b = a.newLabel();
    a.asm`
      a: jmp ${forward("x")}
      nop
      ${b}:`;
    a.local("x");
    a.jne("a");
    a.asm`
      lea rax, [${named("a")}]
      call ${b} + 1`;
  }, "eb 01 90 75 fb 48 8d 05 f4 ff ff ff e8 f3 ff ff ff");
});

it("gives each run its own dotted labels", () => {
  const countDown = (a) => a.asm`
    .again: dec ${ecx}
    jnz .again`;
  builds((a) => [countDown(a), countDown(a)], "ff c9 75 fc ff c9 75 fc");
  refuses((a) => a.asm`jmp .elsewhere`, "undefined-label");
});

it("takes data", () => {
  builds(
    (a) => a.asm`
      t: dd e-t, 1.5
      db "é", 0
      times ${3} db ${7}
      mov eax, e-t
      e:`,
    "13 00 00 00 00 00 c0 3f c3 a9 00 07 07 07 b8 13 00 00 00",
  );
});

it("parses each place in the code once", () => {
  const parse = vi.spyOn(Parser.prototype, "line");
  const move = (a, register, value) => a.asm`mov ${register}, ${value}`;
  const first = build((a) => [move(a, eax, 1), move(a, ecx, eax)]);
  const second = build((a) => move(a, eax, dword(rdi, 4)));
  expect(parse).toHaveBeenCalledTimes(1);
  parse.mockRestore();
  expect([hex(first.toBytes()), hex(second.toBytes())]).toEqual(["b8 01 00 00 00 89 c1", "8b 47 04"]);
});

it("never reads a value as text", () => {
  for (const text of ["1", "ebx", "1\nint3"]) refuses((a) => a.asm`mov eax, ${text}`, "invalid-argument");
  refuses((a) => a.asm`mov eax, ${{ toString: () => "ebx" }}`, "invalid-argument");
  refuses((a) => a.asm`mov r${9}, 1`, "invalid-template");
  refuses((a) => a.asm`mov eax, ${1}${2}`, "invalid-template");
  refuses((a) => a.asm`db "a${1}"`, "invalid-template");
  refuses((a) => a.asm("nop"), "invalid-argument");
  builds((a) => a.asm`mov eax, 2 - ${-3}`, "b8 05 00 00 00");
});

it("says which line is wrong, and keeps none of the others", () => {
  const twoLines = (a) => a.asm`
    x: jmp x
    jz y
    mov eax, bl`;
  expect(refuses(twoLines, "invalid-instruction")).toMatch(/^mov eax, bl: /);
  builds((a) => [expect(() => twoLines(a)).toThrow(), a.label("x"), a.jmp("x")], "eb fe");
  expect(refuses((a) => a.asm`syscal`, "invalid-template")).toContain("`syscall`");
  refuses((a) => a.asm`section .data`, "invalid-template");
  refuses((a) => a.asm`%define x 1`, "invalid-template");
  refuses((a) => a.asm`mov eax, [${ptr(rdi)} + 4]`, "invalid-template");
  refuses((a) => a.asm`dd ${ptr(rdi)}`, "invalid-template");
  refuses((a) => a.asm`inc byte ${dword(rdi)}`, "invalid-argument");
  refuses((a) => a.asm`mov al, ${-200}`, "value-out-of-range");
  refuses((a) => a.asm`db 1, ${-200}`, "value-out-of-range");
  refuses((a) => a.asm`mov eax, ${0.5}`, "invalid-argument");
});

it("refuses a count that layout could still change", () => {
  const afterJump = (write) => (a) => {
    a.jmp("later");
    write(a);
  };
  for (const write of [(a) => a.asm`times 16-($-$$) nop`, (a) => a.asm`db 16-($-$$) dup 0`]) {
    expect(() => build(afterJump(write))).toThrow(/known now/);
  }
});
