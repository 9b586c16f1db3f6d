import { it } from "vitest";
import { encodes, rejects } from "../support/assemble.js";

it("picks the shortest immediate", () => {
  encodes("add eax, 127", "83 c0 7f");
  encodes("add eax, 128", "05 80 00 00 00");
  encodes("add ebx, 128", "81 c3 80 00 00 00");
  encodes("add rax, -128", "48 83 c0 80");
  encodes("add al, 1", "04 01");
  encodes("add ax, 0xffff", "66 83 c0 ff");
  encodes("add eax, 0xffffffff", "83 c0 ff");
  encodes("add eax, dword 1", "83 c0 01");
  encodes("add eax, strict dword 1", "05 01 00 00 00");
  encodes("add [rax], dword 1", "83 00 01");
  encodes("add dword [rax], byte 1", "83 00 01");
  encodes("add ebx, later / later equ 5", "83 c3 05");
  encodes("imul eax, 5", "6b c0 05");
  encodes("imul eax, [rbx], 300", "69 03 2c 01 00 00");
  encodes("test rax, 1", "48 a9 01 00 00 00");
  encodes("push 127", "6a 7f");
  encodes("push 128", "68 80 00 00 00");
  encodes("push word 1", "66 6a 01");
  encodes("push strict qword 1", "68 01 00 00 00");
});

it("narrows a 64-bit move where the value allows", () => {
  encodes("mov rax, 1", "b8 01 00 00 00");
  encodes("mov rax, 0xffffffff", "b8 ff ff ff ff");
  encodes("mov rax, -1", "48 c7 c0 ff ff ff ff");
  encodes("mov rax, 0x100000000", "48 b8 00 00 00 00 01 00 00 00");
  encodes("mov rax, -0x80000001", "48 b8 ff ff ff 7f ff ff ff ff");
  encodes("mov rax, strict qword 1", "48 b8 01 00 00 00 00 00 00 00");
  encodes("mov rax, strict dword 1", "48 c7 c0 01 00 00 00");
  encodes("mov r9, later / later equ 1 << 40", "49 b9 00 00 00 00 00 01 00 00");
  encodes("mov rax, $", "48 b8 00 00 00 00 00 00 00 00");
  encodes("mov rax, dword $", "48 c7 c0 00 00 00 00");
  encodes("movabs rax, 1", "48 b8 01 00 00 00 00 00 00 00");
});

it("keeps the long forms under -O0 and -O1", () => {
  encodes("add ebx, 1", "81 c3 01 00 00 00", { optimization: "0" });
  encodes("add ebx, byte 1", "83 c3 01", { optimization: "0" });
  encodes("mov rax, 1", "48 b8 01 00 00 00 00 00 00 00", { optimization: "0" });
  encodes("jmp $", "e9 fb ff ff ff", { optimization: "0" });
  encodes("jz $", "74 fe", { optimization: "0" });
  encodes("mov ds, ax", "66 8e d8", { optimization: "0" });
  encodes("add ebx, 1", "83 c3 01", { optimization: "1" });
  encodes("mov rax, -1", "48 b8 ff ff ff ff ff ff ff ff", { optimization: "1" });
  encodes("jmp $", "e9 fb ff ff ff", { optimization: "1" });
  encodes("jz $", "0f 84 fa ff ff ff", { optimization: "1" });
});

it("has a form for a shift by one", () => {
  encodes("shl eax, 1", "d1 e0");
  encodes("shl eax, strict byte 1", "c1 e0 01");
  encodes("sar r9b, cl", "41 d2 f9");
  encodes("rol word [rax], 3", "66 c1 00 03");
  encodes("shld eax, ebx, cl", "0f a5 d8");
  encodes("shl eax, ecx", "d3 e0");
});

it("never turns an exchange into a nop that differs", () => {
  encodes("xchg eax, eax", "87 c0");
  encodes("xchg ebx, eax", "93");
  encodes("xchg r8d, eax", "41 90");
  encodes("xchg ebx, ecx", "87 d9");
  encodes("xchg [rax], bl", "86 18");
  encodes("xchg eax, eax", "90", { bits: 32 });
});

it("extends and converts", () => {
  encodes("movzx eax, bl", "0f b6 c3");
  encodes("movzx rax, word [rbx]", "48 0f b7 03");
  encodes("movsx rax, ebx", "48 63 c3");
  encodes("movsxd rax, [rbx]", "48 63 03");
  encodes("movsx eax, ax", "98");
  encodes("movzx rax, ebx", "8b c3");
  encodes("cqo", "48 99");
  encodes("bswap r9", "49 0f c9");
  encodes("bswap ax", "86 c4");
});

it("moves special registers", () => {
  encodes("mov ds, ax", "8e d8");
  encodes("mov rax, ds", "8c d8");
  encodes("mov ax, ds", "66 8c d8");
  encodes("mov [rax], fs", "8c 20");
  encodes("mov rax, cr8", "44 0f 20 c0");
  encodes("mov dr7, rbx", "0f 23 fb");
  encodes("mov eax, cr8", "f0 0f 20 c0", { bits: 32 });
  encodes("mov cr0, eax", "0f 22 c0", { bits: 32 });
  encodes("push es", "06", { bits: 32 });
  encodes("pop gs", "0f a9", { bits: 32 });
});

it("gives branches their size", () => {
  encodes("o16 leave", "66 c9");
  encodes("o64 ret", "c3");
  encodes("jmp dword $", "eb fe");
  encodes("loop qword $", "e2 fe");
  encodes("bnd jmp $", "f2 e9 fa ff ff ff");
  encodes("default bnd / jz $", "f2 74 fd");
  encodes("jmp $", "eb fe");
  encodes("jmp near $", "e9 fb ff ff ff");
  encodes("jmp strict $", "e9 fb ff ff ff");
  encodes("call $", "e8 fb ff ff ff");
  encodes("jz near $", "0f 84 fa ff ff ff");
  encodes("jmp rax", "ff e0");
  encodes("call [rax]", "ff 10");
  encodes("jmp far [rax]", "48 ff 28");
  encodes("jmp far dword [rax]", "ff 28");
  encodes("loop $, ecx", "67 e2 fd");
  encodes("jecxz $", "67 e3 fd");
  encodes("ret 8", "c2 08 00");
  encodes("retfq", "48 cb");
  encodes("jmp word near $", "66 e9 fc ff", { bits: 32 });
  encodes("o16 call $", "66 e8 fc ff", { bits: 32 });
  encodes("jmp 8:0x1000", "ea 00 10 00 00 08 00", { bits: 32 });
  encodes("jmp word 8:0x1000", "66 ea 00 10 08 00", { bits: 32 });
  encodes("jcxz $", "67 e3 fd", { bits: 32 });
  encodes("inc eax", "40", { bits: 32 });
  encodes("jmp dword 8:0x1000", "66 ea 00 10 00 00 08 00", { bits: 16 });
  encodes("call far [bx]", "ff 1f", { bits: 16 });
  encodes("push dword 1", "66 6a 01", { bits: 16 });
  encodes("cpu 8086 / jz near $", "75 03 e9 fb ff", { bits: 16 });
});

it("encodes the bit-manipulation extensions", () => {
  encodes("popcnt ax, [rbx]", "66 f3 0f b8 03");
  encodes("tzcnt r9, rax", "f3 4c 0f bc c8");
  encodes("andn rax, rbx, [rcx]", "c4 e2 e0 f2 01");
  encodes("blsr r9d, eax", "c4 e2 30 f3 c8");
  encodes("rorx eax, ebx, 3", "c4 e3 7b f0 c3 03");
  encodes("mulx rax, rbx, rcx", "c4 e2 e3 f6 c1");
  encodes("shlx rax, rbx, rcx", "c4 e2 f1 f7 c3");
  encodes("bextr eax, ebx, 0x404", "8f ea 78 10 c3 04 04 00 00");
  encodes("blcfill rax, rbx", "8f e9 f8 01 cb");
  encodes("adox rax, rbx", "f3 48 0f 38 f6 c3");
  encodes("crc32 eax, word [rbx]", "66 f2 0f 38 f1 03");
  encodes("movbe [rax], bx", "66 0f 38 f1 18");
  encodes("cmpbexadd [rax], rbx, rcx", "c4 e2 f1 e6 18");
});

it("rotates left by rotating right the rest of the way", () => {
  // NASM 3.02 rotates one bit short; these are its bytes for `rorx eax, ebx, 29` and `rorx rax, rbx, 61`.
  encodes("rolx eax, ebx, 3", "c4 e3 7b f0 c3 1d");
  encodes("rolx rax, rbx, 3", "c4 e3 fb f0 c3 3d");
});

it("refuses what has no encoding", () => {
  rejects("mov eax, bl", "size-mismatch");
  rejects("add word [rax], ebx", "size-mismatch");
  rejects("inc [rax]", "missing-size");
  rejects("mov [rdi], 1", "missing-size");
  rejects("shl [rax], cl", "missing-size");
  rejects("movzx eax, [rbx]", "missing-size");
  rejects("crc32 eax, [rbx]", "missing-size");
  rejects("mov [rax], [rbx]", "invalid-operand");
  rejects("shl eax, bl", "invalid-operand");
  rejects("add al, dword 1", "invalid-operand");
  rejects("add eax", "operand-count");
  rejects("ret 1, 2", "operand-count");
  rejects("add eax, 1, 2, 3, 4, 5, 6", "operand-count");
  rejects("mov ah, sil", "high-byte-with-rex");
  rejects("mov ah, [r8]", "high-byte-with-rex");
  rejects("movzx rax, ah", "high-byte-with-rex");
  rejects("{rex} mov ah, 1", "high-byte-with-rex");
  rejects("add ah, bl, cl", "high-byte-with-rex");
  rejects("push eax", "wrong-mode");
  rejects("aaa", "wrong-mode");
  rejects("jmp ax", "wrong-mode");
  rejects("jcxz $", "wrong-mode");
  rejects("a16 nop", "wrong-mode");
  rejects("mov qword [rsi], 0x500000007", "immediate-overflow");
  rejects("add rax, 0x80000000", "immediate-overflow");
  rejects("add eax, byte 128", "immediate-overflow");
  rejects("mov al, 256", "immediate-overflow");
  rejects("push 0xffffffff", "immediate-overflow");
  rejects("add eax, 0x100000001", "immediate-overflow");
  rejects("mov r8d, 1", "wrong-mode", { bits: 32, format: "bin" });
  rejects("mov sil, 1", "wrong-mode", { bits: 32, format: "bin" });
  rejects("mov eax, [rax]", "wrong-mode", { bits: 32, format: "bin" });
  rejects("addps xmm8, xmm0", "wrong-mode", { bits: 32, format: "bin" });
  rejects("vaddps xmm0, xmm9, xmm0", "wrong-mode", { bits: 32, format: "bin" });
  rejects("cdqe", "wrong-mode", { bits: 32, format: "bin" });
  rejects("mov cr9, eax", "wrong-mode", { bits: 32, format: "bin" });
  rejects("add eax, ebx, ecx", "wrong-mode", { bits: 32, format: "bin" });
});

it("chooses as GNU as does in its dialect", () => {
  encodes(".intel_syntax noprefix / mov rax, 1", "48 c7 c0 01 00 00 00", { syntax: "gnu" });
  encodes(".intel_syntax noprefix / mov rax, 0xffffffff", "48 b8 ff ff ff ff 00 00 00 00", { syntax: "gnu" });
  encodes(".intel_syntax noprefix / xchg ebx, ecx", "87 cb", { syntax: "gnu" });
  encodes(".intel_syntax noprefix / xchg rax, rax", "90", { syntax: "gnu" });
  encodes(".intel_syntax noprefix / movsx eax, ax", "0f bf c0", { syntax: "gnu" });
  encodes(".intel_syntax noprefix / vmovaps xmm0, xmm8", "c5 78 29 c0", { syntax: "gnu" });
  encodes(".intel_syntax noprefix / vmovss xmm0, xmm1, xmm8", "c5 72 11 c0", { syntax: "gnu" });
  encodes(".intel_syntax noprefix / lock add word ptr [rax], 1", "66 f0 83 00 01", { syntax: "gnu" });
  encodes(".intel_syntax noprefix / mov rax, [0x1122334455]", "48 a1 55 44 33 22 11 00 00 00", { syntax: "gnu" });
  encodes(".intel_syntax noprefix / crc32 rax, bl", "f2 48 0f 38 f0 c3", { syntax: "gnu" });
});
