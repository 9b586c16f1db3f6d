import { it } from "vitest";
import { encodes, rejects } from "../support/assemble.js";

it("encodes the bases that ModRM treats specially", () => {
  encodes("lea rax, [rax]", "48 8d 00");
  encodes("lea rax, [rsp]", "48 8d 04 24");
  encodes("lea rax, [r12]", "49 8d 04 24");
  encodes("lea rax, [rbp]", "48 8d 45 00");
  encodes("lea rax, [r13]", "49 8d 45 00");
  encodes("lea rax, [r13+rax]", "49 8d 44 05 00");
  encodes("lea rax, [rax+r12*2]", "4a 8d 04 60");
  encodes("lea rax, [rax+rsp]", "48 8d 04 04");
  encodes("lea rax, [eax+ebx]", "67 48 8d 04 18");
});

it("splits a lone index", () => {
  encodes("lea rax, [rbx*1]", "48 8d 03");
  encodes("lea rax, [rbx*2]", "48 8d 04 1b");
  encodes("lea rax, [rbx*4]", "48 8d 04 9d 00 00 00 00");
  encodes("lea rax, [rbx*9]", "48 8d 04 db");
  encodes("lea rax, [nosplit rbx*2]", "48 8d 04 5d 00 00 00 00");
  encodes("lea rax, [nosplit rbx*1]", "48 8d 04 1d 00 00 00 00");
});

it("sizes the displacement", () => {
  encodes("mov eax, [rbx+127]", "8b 43 7f");
  encodes("mov eax, [rbx+128]", "8b 83 80 00 00 00");
  encodes("mov eax, [rbx-128]", "8b 43 80");
  encodes("mov eax, [rbx-129]", "8b 83 7f ff ff ff");
  encodes("mov eax, [byte rbx]", "8b 43 00");
  encodes("mov eax, [dword rbx+1]", "8b 83 01 00 00 00");
  encodes("mov eax, [rbx+later] / later equ 0", "8b 03");
  encodes("mov eax, [ebx+0xffffffff]", "67 8b 43 ff");
  encodes("lea eax, [rax+rbx+0xd76aa478]", "8d 84 18 78 a4 6a d7");
});

it("scales an EVEX disp8", () => {
  encodes("vaddps zmm0, zmm1, [rax+64]", "62 f1 74 48 58 40 01");
  encodes("vaddps zmm0, zmm1, [rax+32]", "62 f1 74 48 58 80 20 00 00 00");
  encodes("vaddps zmm0, zmm1, [rax+127*64]", "62 f1 74 48 58 40 7f");
  encodes("vaddps zmm0, zmm1, [rax+128*64]", "62 f1 74 48 58 80 00 20 00 00");
  encodes("vaddps zmm0, zmm1, [rax-128*4]{1to16}", "62 f1 74 58 58 40 80");
  encodes("vpgatherdq zmm0{k1}, [rax+ymm17*8+8]", "62 f2 fd 41 90 44 c8 01");
  rejects("vaddps zmm0, zmm1, [byte rax+1]", "invalid-address");
});

it("encodes addresses without registers", () => {
  encodes("mov eax, [abs 0x10]", "8b 04 25 10 00 00 00");
  encodes("mov eax, [abs qword 0x1122334455]", "a1 55 44 33 22 11 00 00 00");
  encodes("a32 mov eax, [abs 0x10]", "67 a1 10 00 00 00");
  encodes("mov eax, [rel $]", "8b 05 fa ff ff ff");
  encodes("mov dword [rel $], 1", "c7 05 f6 ff ff ff 01 00 00 00");
  encodes("mov eax, [fs:0x10]", "64 8b 04 25 10 00 00 00");
  encodes("mov eax, [0x10]", "a1 10 00 00 00", { bits: 32 });
  encodes("mov ebx, [0x10]", "8b 1d 10 00 00 00", { bits: 32 });
  encodes("mov ebx, [word 0x10]", "67 8b 1e 10 00", { bits: 32 });
  encodes("mov ax, [0x10]", "a1 10 00", { bits: 16 });
  encodes("mov bx, [dword 0x10]", "67 8b 1d 10 00 00 00", { bits: 16 });
});

it("encodes 16-bit addresses", () => {
  encodes("mov ax, [bx+si]", "8b 00", { bits: 16 });
  encodes("mov ax, [di+bx]", "8b 01", { bits: 16 });
  encodes("mov ax, [bp+si+1]", "8b 42 01", { bits: 16 });
  encodes("mov ax, [bp]", "8b 46 00", { bits: 16 });
  encodes("mov ax, [si+0x1234]", "8b 84 34 12", { bits: 16 });
  encodes("mov ax, [bx+0xffff]", "8b 47 ff", { bits: 16 });
  encodes("mov ax, [eax*4]", "67 8b 04 85 00 00 00 00", { bits: 16 });
  rejects("mov al, [dx]", "invalid-address", { bits: 16, format: "bin" });
  rejects("mov al, [bx+bp]", "invalid-address", { bits: 16, format: "bin" });
  rejects("mov al, [si*2]", "invalid-address", { bits: 16, format: "bin" });
  rejects("mov al, [sp]", "invalid-address", { bits: 16, format: "bin" });
  rejects("mov al, [bx+eax]", "invalid-address", { bits: 16, format: "bin" });
});

it("refuses addresses that the processor cannot form", () => {
  rejects("mov eax, [rax+rbx*3]", "invalid-address");
  rejects("mov eax, [rsp*2]", "invalid-address");
  rejects("mov eax, [rax+ebx]", "invalid-address");
  rejects("mov eax, [bx]", "invalid-address");
  rejects("mov eax, [al]", "invalid-address");
  rejects("a32 mov eax, [rax]", "invalid-address");
  rejects("mov eax, [word rax]", "invalid-address");
  rejects("mov eax, [rax+0x80000000]", "displacement-overflow");
  rejects("mov eax, [rax+0x100000000]", "displacement-overflow");
  rejects("lea rax, [rax+0xffffffff]", "displacement-overflow");
  rejects("mov ebx, [abs 0x80000000]", "displacement-overflow");
  rejects("mov eax, [byte rax+128]", "displacement-overflow");
  rejects("here: mov eax, [rel here+rcx]", "rel-with-register");
});
