import { expect, it } from "vitest";
import type { Focus } from "../../src/diagnostics/problem.js";
import { findFocus, readStatement } from "../../src/report/underlines.js";
import { SourceMap } from "../../src/source/positions.js";

/** The part between « and » is what the focus should find. */
const finds = (syntax) => (marked: string, focus: Focus) => {
  const text = marked.replace(/[«»]/g, "");
  const [span] = findFocus(readStatement(Object.assign(new SourceMap(), { syntax }), text), [focus]);
  const { start = 0, end = 0 } = span ?? {};
  expect(`${text.slice(0, start)}«${text.slice(start, end)}»${text.slice(end)}`).toBe(marked);
};

it.each<[string, Focus]>([
  ["  mov eax, «bl» ; a, b", { operand: 1 }],
  ["a: lock add «dword [rax+(1,2)]», 1", { operand: 0 }],
  ["again mov «eax», 1", { operand: 0 }],
  ["jmp «short done»", { operand: 0 }],
  ["call «puts wrt ..plt»", { operand: 0 }],
  ["text db «-1», 2", { operand: 0 }],
  ["db ',', \";\", «`\\`,`»", { operand: 2 }],
  ["times 510-($-$$) «db» 0", { mnemonic: true }],
  ["times N «nop»", { mnemonic: true }],
  ["{vex} «vaddps» xmm0, xmm1", { mnemonic: true }],
  ["rep «movsb»", { mnemonic: true }],
  ["vaddps «zmm0{k1}{z}», zmm1, zmm2", { operand: 0 }],
  ["[section «.text»]", { operand: 0 }],
  ["mov eax, \\\n  «ebx»", { operand: 1 }],
  ["mov\xc2\xa0eax,\xc2\xa0«bl»", { operand: 1 }],
  ["mov eax, ax_ + «ax»", { text: "ax" }],
  ["db 'n', «n» ; n", { text: "n" }],
  ["db 1, 2«,» 3", { text: ",", skip: 1 }],
  ["MOV «RAX», 1", { text: "rax" }],
  ["mov eax,«»  ; what?", { endOfLine: true }],
  ["jmp 8:«start»", { operand: 1 }],
  ["mov eax, *3 + , «bl»", { operand: 2 }],
  ["mov «[rax + , 1»", { operand: 0 }],
  ["padd%1 m%2, «[r%[i] + 8]»", { operand: 1 }],
  [".l%1: «j%+1» %%done", { mnemonic: true }],
  ["times SIZE(a, b) «db» 0", { mnemonic: true }],
  ["save a, {b, c}, «d»", { operand: 2 }],
  ["%define «PAIR(a, b) a»", { operand: 0 }],
  ['%include "«a.inc»"', { text: "a.inc" }],
])("in NASM's syntax, %s", finds("nasm"));

it.each<[string, Focus]>([
  ["\tmov\teax, «DWORD PTR 8[rsp]» # a, b", { operand: 1 }],
  ["call «puts»@PLT", { text: "puts" }],
  ["a: 1: lock add «dword ptr [rax+(1,2)]», 1", { operand: 0 }],
  ["{vex} «vaddps» xmm0, xmm1; nop", { mnemonic: true }],
  ["mov eax, /* a, b */ «bl» // c, d", { operand: 1 }],
  ["the end, of a comment */ mov eax, «bl»", { operand: 1 }],
  [".loc 1 20 «x» view -0", { operand: 2 }],
  ['.section .note.GNU-stack, «"q"»', { operand: 1 }],
  [".p2align 4,,«x»", { operand: 2 }],
  ["mov eax, 10h, «bl»", { operand: 2 }],
  ["«j\\cc» .L\\@", { mnemonic: true }],
  ["n = «n + 1»", { operand: 0 }],
])("in GNU's syntax, %s", finds("gnu"));
