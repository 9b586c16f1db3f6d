import { it } from "vitest";
import { encodes as encodesWith, rejects } from "../support/assemble.js";

const encodes = (source, bytes, options = {}) => encodesWith(source, bytes, { cpu: "+apx", ...options });

it("reaches r16 to r31", () => {
  encodes("add r16, r31", "d5 5c 01 f8");
  encodes("mov r17b, [r24+r25*2]", "d5 73 8a 0c 48");
  encodes("push r20", "d5 10 54");
  encodes("movaps xmm0, [r16]", "d5 90 28 00");
  encodes("vaddps xmm0, xmm1, [r16+r17]", "62 f9 70 08 58 04 08");
  encodes("vmovd xmm0, r20d", "62 f9 7d 08 6e c4");
  encodes("vpgatherdd zmm0{k1}, [r20+zmm21]", "62 fa 7d 41 90 04 2c");
  encodes("andn r16, rax, r17", "62 ea fc 08 f2 c1");
  encodes("kmovq k1, r31", "62 d9 ff 08 92 cf");
  encodes("crc32 r16d, bx", "62 e4 7d 08 f1 c3");
  encodes("tileloadd tmm1, [r16+r17*2+64]", "62 fa 7b 08 4b 4c 48 40");
  rejects("pshufb xmm0, [r16]", "not-encodable");
  rejects("xsave [r16]", "not-encodable");
});

it("takes a new destination", () => {
  encodes("add eax, ebx, ecx", "62 f4 7c 18 03 d9");
  encodes("sub r16w, [rax+64], bx", "62 f4 7d 10 29 58 40");
  encodes("and r31, rax, 5", "62 f4 84 10 83 e0 05");
  encodes("not al, bl", "62 f4 7c 18 f6 d3");
  encodes("shl rax, rbx, cl", "62 f4 fc 18 d3 e3");
  encodes("shld eax, ebx, ecx, 3", "62 f4 7c 18 24 cb 03");
  encodes("imul eax, ebx, ecx", "62 f4 7c 18 af d9");
  encodes("cmovz eax, ebx, ecx", "62 f4 7c 18 44 d9");
  encodes("adcx rax, rbx, rcx", "62 f4 fd 18 66 d9");
});

it("leaves the flags, and zeroes the upper bits", () => {
  encodes("{nf} add eax, ebx", "62 f4 7c 0c 03 c3");
  encodes("{nf} inc qword [rax]", "62 f4 fc 0c ff 00");
  encodes("{nf} popcnt eax, ebx", "62 f4 7c 0c 88 c3");
  encodes("{nf} not eax, ebx", "62 f4 7c 18 f7 d3");
  encodes("{nf} mov eax, ebx", "89 d8");
  encodes("{nf} shl eax, ebx, cl", "c4 e2 71 f7 c3");
  encodes("{zu} imul ax, bx, 5", "62 f4 7d 18 6b c3 05");
  encodes("{zu} add ax, bx", "62 f4 7d 18 03 c3");
  encodes("{zu} setz al", "62 f4 7f 18 44 c0");
  encodes("setz eax", "62 f4 7f 18 44 c0");
  rejects("{nf} adc eax, ebx", "not-encodable");
  rejects("{nf} rcl eax, 1", "not-encodable");
  rejects("{zu} add [rax], eax", "not-encodable");
});

it("compares and moves on a condition", () => {
  encodes("ccmpl {dfv=of,cf} rdx, r30", "62 64 cc 0c 39 f2");
  encodes("ccmpt 0, byte [rax], 1", "62 f4 04 0a 80 38 01");
  encodes("ctestf 15, eax, 0x100", "62 f4 7c 0b f7 c0 00 01 00 00");
  encodes("cfcmovz eax, [rbx]", "62 f4 7c 08 44 03");
  encodes("cfcmovz [rbx], eax", "62 f4 7c 0c 44 03");
  encodes("cfcmovz eax, ebx, [rcx]", "62 f4 7c 1c 44 19");
  rejects("ccmpl 16, rax, rbx", "invalid-operand");
});

it("pushes pairs, and jumps anywhere", () => {
  encodes("push2 rax, r17", "62 fc 7c 18 ff f1");
  encodes("pop2p r17, rax", "62 f4 f4 10 8f c0");
  encodes("pop2 rax:rbx", "62 f4 64 18 8f c0");
  encodes("pushp rax", "d5 08 50");
  encodes("jmpabs 0x1122334455667788", "d5 00 a1 88 77 66 55 44 33 22 11");
  encodes("jmp abs 5", "d5 00 a1 05 00 00 00 00 00 00 00");
});
