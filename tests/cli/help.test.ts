import { expect, it } from "vitest";
import { render } from "../../src/report/render.js";
import { assemble, type Options } from "../support/assemble.js";

function helpFor(source: string, options: Options = {}): string | undefined {
  return assemble(source, options).diagnostics[0].help;
}

it.each([
  "mov eax, 1 // one",
  "mov eax, ebx // copy",
  "x: mov eax, 4 // x",
  "dd 1.5 // half",
  "five equ 5 // fingers",
  "global main // entry",
  "section .text // code",
])("takes // for a comment in %s", (source) => {
  expect(helpFor(source)).toBe("a comment starts with `;`, and `//` is signed division");
});

it.each(["db '//', one", "mov eax, one ; a // b", "mov eax, one // 2"])("does not blame // in %s", (source) => {
  expect(helpFor(source)).toContain("extern one");
});

it.each([
  ["mov x, eax", "mov [x], eax"],
  ["mov x, 5", "mov dword [x], 5"],
  ["add byte x+1, 2", "add byte [x+1], 2"],
  ["inc x", "inc dword [x]"],
  ["inc: inc x", "inc dword [x]"],
  ["pop x", "pop qword [x]"],
  ["cmp x, eax", "cmp [x], eax"],
  ["movsd xmm0, x", "movsd xmm0, [x]"],
  ["cmp 5, eax", "cmp eax, 5"],
  ["cmp 5, [x]", "cmp dword [x], 5"],
  ["test 1, al", "test al, 1"],
  ["mov 5, eax", "mov eax, 5"],
  ["mov [x], [rsi]", "mov eax, [rsi]"],
  ["add byte [rax], [x]", "add byte [rax], cl"],
  ["movsd xmm0, 1.5", "number: dq 1.5"],
  ["addss xmm0, -1.5", "number: dd -1.5"],
  ["cvtss2sd xmm0, 1.5", "number: dd 1.5"],
  ["mulps xmm0, 2.0", "times 4 dd 2.0"],
  ["fld 1.5", "fld qword [number]"],
  ["leav", "leave"],
  ["lae rax, [x]", "lea"],
  ["addp xmm0, xmm1", "addpd"],
])("corrects %s to code that assembles", (line, corrected) => {
  const labels = corrected.startsWith("number:") ? "x: dq 0" : "x: dq 0 / number: dq 0";
  const help = helpFor(`${line} / x: dq 0`);
  expect(help).toContain(`${corrected}\``);
  if (corrected.includes(" ")) expect(assemble(`${corrected} / ${labels}`).ok).toBe(true);
});

it("tells to swap the condition with the operands", () => {
  expect(helpFor("cmp 5, eax")).toContain("`jl` with `jg`");
  expect(helpFor("cmp limit, eax / limit equ 5")).toContain("swap the operands, and the condition");
});

it.each([
  ["default rel / mov edi, m", "write `lea rdi, [m]`"],
  ["mov rsi, m+4", "write `lea rsi, [rel m+4]`"],
  ["default rel / push m", "`lea r11, [m]`"],
  ["default rel / mov qword [rax], m", "`lea r11, [m]`"],
  ["default rel / mov eax, [m+rcx*4]", "an address with a register cannot be relative"],
  ["default rel / mov eax, [abs m]", "`rel` in place of `abs`"],
  ["default rel / dq m", "`dd m - $`"],
  [".intel_syntax noprefix / mov edi, offset m", "`lea rax, [rip + m]`"],
  ["mov eax, [m]", "put `default rel` at the top"],
])("says how to make %s position-independent", (source, help) => {
  expect(helpFor(`${source} / m: ret`, { pie: true })).toContain(help);
});

it("puts the help before the list of forms, which leaves out those with a bare address", () => {
  const { diagnostics, sources } = assemble("x: mov x, eax");
  const text = render(diagnostics, sources, { format: "human", colour: false, origin: "jas" });
  expect(text).toMatch(/^help: .*\nnote: the nearest form/m);
  expect(text).not.toContain("moffs");
});
