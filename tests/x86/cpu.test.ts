import { it } from "vitest";
import { encodes, rejects } from "../support/assemble.js";

it("keeps to NASM's levels", () => {
  encodes("cpu 186 / push 1", "6a 01", { bits: 16 });
  encodes("cpu 386 / mov eax, 1", "66 b8 01 00 00 00", { bits: 16 });
  encodes("cpu 8086 / cpu default / cpuid", "0f a2", { bits: 16 });
  encodes("cpu x64 / crc32 eax, ebx / slwpcb rax", "f2 0f 38 f1 c3 8f e9 f8 12 c8");
  rejects("cpu 8086 / shl ax, 2", "missing-feature", { bits: 16, format: "bin" });
  rejects("cpu 286 / mov eax, 1", "missing-feature", { bits: 16, format: "bin" });
  rejects("cpu 486 / cmovz ax, bx", "missing-feature", { bits: 16, format: "bin" });
  rejects("cpu p3 / addpd xmm0, xmm1", "missing-feature", { bits: 16, format: "bin" });
});

it("keeps to the x86-64 levels and their changes", () => {
  encodes("cpu x86-64-v2 / popcnt eax, eax", "f3 0f b8 c0");
  encodes("cpu x86-64-v1 +avx2 / vzeroupper", "c5 f8 77");
  encodes("cpu x86-64-v3+avx512_vl+avx512f / {evex} vaddps xmm0, xmm1, xmm2", "62 f1 74 08 58 c2");
  rejects("cpu x86-64-v1 / popcnt eax, eax", "missing-feature");
  rejects("cpu x86-64-v3 / vaddps xmm16, xmm0, xmm0", "missing-feature");
  rejects("cpu x86-64-v4 -avx / vpaddd ymm0, ymm0, ymm0", "missing-feature");
  rejects("cpu x86-64-v3-bmi2 / pdep eax, eax, eax", "missing-feature");
  rejects("cpu x86-64-v4 / mov r16, rax", "missing-feature");
  encodes("cpu x86-64-v3+aes-bmi2 / aesenc xmm0, xmm1", "66 0f 38 dc c1");
  encodes("cpu x86-64-v2 +avx10.1 / vaddph xmm0, xmm1, xmm2", "62 f5 74 08 58 c2");
  rejects("cpu x86-64-v3+amx-tile-bmi2 / pdep eax, eax, eax", "missing-feature");
  rejects("cpu z80", "unknown-cpu");
  rejects("cpu x86-64-v2 +avx3", "unknown-cpu");
});

it("selects between VEX and EVEX", () => {
  encodes("cpu latevex / vpmadd52luq ymm3, ymm1, [rsi]", "c4 e2 f5 b4 1e");
  encodes("cpu noevex / vpmadd52luq ymm3, ymm1, [rsi]", "c4 e2 f5 b4 1e");
  encodes("cpu novex / vaddps xmm0, xmm1, xmm2", "62 f1 74 08 58 c2");
  rejects("cpu noevex / vaddps zmm0, zmm1, zmm2", "not-encodable");
});
