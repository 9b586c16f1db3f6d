import { describe, it } from "vitest";
import type { Options } from "../support/assemble.js";
import { has } from "../support/tools.js";
import { encodes, likeGas, warns } from "./support.js";

// The bytes with APX registers are those of llvm-mc 22.

const AS: Options = { standsInFor: "gnu-as", warnings: ["+error"] };

describe("a name that may be a register or a symbol", () => {
  it.skipIf(!has("as")).each([
    ['.file "a.c" / call r21 / jmp r22', "elf64"],
    ['mov eax, dword ptr [4*rdi + r20] / mov al, byte ptr [rdi + r31+1] / .ident "clang version 19"', "elf64"],
    ['.file "a.c" / jmp qword ptr [8*rax + r16] / mov eax, dword ptr [r17d]', "elf64"],
    ['.file "a.c" / mov eax, dword ptr [r20] / mov eax, dword ptr [4*eax + r8]', "elf32"],
  ] as const)("is a symbol in a compiler's output: %s", (source, format) => likeGas(source, format));

  it.each([
    ['.file "a.c" / call r21 / mov r21d, eax', "d5 10 ff d5 d5 10 89 c5"],
    ['.file "a.c" / pop r21 / call r21', "d5 10 5d d5 10 ff d5"],
    [".arch .apx_f / call r21", "d5 10 ff d5"],
    ["call %r21", "d5 10 ff d5"],
  ])("is the register where the source shows it: %s", (source, bytes) => encodes(source, bytes, AS));

  it.each(["call r21", "mov eax, [4*rdi + r20]", "mov r16, 1 / jmp r17"])("gets a warning elsewhere: %s", (source) => {
    warns(source, "gnu-register-or-symbol", AS);
  });
});
