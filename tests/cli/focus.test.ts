import { expect, it } from "vitest";
import type { Focus } from "../../src/diagnostics/problem.js";
import { Statement } from "../../src/report/focus.js";

// The part between « and » is what the focus should find.
it.each<[string, Focus]>([
  ["  mov eax, «bl» ; a, b", { operand: 1 }],
  ["a: b: lock add «dword [rax+(1,2)]», 1", { operand: 0 }],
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
  ["\tmov\teax, «DWORD PTR 8[rsp]» # a, b", { operand: 1 }],
  ["mov\xc2\xa0eax,\xc2\xa0«bl»", { operand: 1 }],
  ["mov eax, ax_ + «ax»", { text: "ax" }],
  ["db 'n', «n» ; n", { text: "n" }],
  ["db 1, 2«,» 3", { text: ",", skip: 1 }],
  ["MOV «RAX», 1", { text: "rax" }],
  ["call «puts»@PLT", { text: "puts" }],
  ["mov eax,«»  ; what?", { endOfLine: true }],
])("%s", (marked, focus) => {
  const text = marked.replace(/[«»]/g, "");
  const { start = 0, end = 0 } = new Statement(text).find(focus) ?? {};
  expect(`${text.slice(0, start)}«${text.slice(start, end)}»${text.slice(end)}`).toBe(marked);
});
