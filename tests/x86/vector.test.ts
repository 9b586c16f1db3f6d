import { describe, it } from "vitest";
import { encodes, rejects } from "../support/assemble.js";

describe("vector instructions", () => {
  it("encodes MMX and 3DNow!", () => {
    encodes("paddusw mm1, [rax]", "0f dd 08");
    encodes("psllw mm2, byte 3", "0f 71 f2 03");
    encodes("punpcklbw mm0, dword [rdi]", "0f 60 07");
    encodes("movq mm3, r9", "49 0f 6e d9");
    encodes("pfmul mm1, [rsi+8]", "0f 0f 4e 08 b4");
    encodes("bits 32 / paddsiw mm1, mm2", "0f 51 ca");
  });

  it("encodes SSE", () => {
    encodes("addsd xmm9, [rdi]", "f2 44 0f 58 0f");
    encodes("cmpnleps xmm1, xmm2", "0f c2 ca 06");
    encodes("cvtsi2sd xmm0, [rdi]", "f2 0f 2a 07");
    encodes("cvtsi2sd xmm0, qword [rdi]", "f2 48 0f 2a 07");
    encodes("movq [rdi], xmm8", "66 44 0f d6 07");
    encodes("movmskps rax, xmm1", "48 0f 50 c1");
    encodes("pextrw eax, xmm1, 2", "66 0f c5 c1 02");
    encodes("pextrw [rdi], xmm1, 2", "66 0f 3a 15 0f 02");
    encodes("pblendvb xmm1, xmm2", "66 0f 38 10 ca");
    encodes("pblendvb xmm1, xmm2, xmm0", "66 0f 38 10 ca");
    encodes("pmovzxbq xmm1, word [rdi]", "66 0f 38 32 0f");
    encodes("extrq xmm1, 4, 8", "66 0f 78 c1 04 08");
  });

  it("encodes cryptography", () => {
    encodes("aesenclast xmm1, xmm2", "66 0f 38 dd ca");
    encodes("vaesenc ymm1, ymm2, ymm3", "c4 e2 6d dc cb");
    encodes("vaesenc zmm1, zmm2, [rdi+64]", "62 f2 6d 48 dc 4f 01");
    encodes("pclmulhqlqdq xmm1, xmm2", "66 0f 3a 44 ca 01");
    encodes("sha256rnds2 xmm1, xmm2", "0f 38 cb ca");
    encodes("vsha512rnds2 ymm1, ymm2, xmm3", "c4 e2 6f cb cb");
    encodes("vsm3rnds2 xmm1, xmm2, xmm3, 4", "c4 e3 69 de cb 04");
    encodes("vgf2p8affineqb zmm1, zmm2, [rdi+8]{1to8}, 0", "62 f3 ed 58 ce 4f 01 00");
    encodes("aesencwide256kl [rdi]", "f3 0f 38 d8 17");
  });

  it("encodes VEX and XOP", () => {
    encodes("vaddps ymm1, ymm2", "c5 f4 58 ca");
    encodes("vcmpnge_uqpd ymm1, ymm2, ymm3", "c5 ed c2 cb 19");
    encodes("vpsrad ymm1, 3", "c5 f5 72 e1 03");
    encodes("vpsrad ymm1, ymm2, [rdi]", "c5 ed e2 0f");
    encodes("vblendvps xmm1, xmm2, [rdi], xmm12", "c4 e3 69 4a 0f c0");
    encodes("vcvtpd2dq xmm1, yword [rdi]", "c5 ff e6 0f");
    encodes("vgatherdpd ymm1, [rdi+xmm2*8], ymm3", "c4 e2 e5 92 0c d7");
    encodes("vfnmsub231sd xmm1, xmm2, [rdi]", "c4 e2 e9 bf 0f");
    encodes("vfmadd312ps xmm1, xmm2, xmm3", "c4 e2 69 98 cb");
    encodes("vfmaddps xmm1, xmm2, xmm3, [rdi]", "c4 e3 e9 68 0f 30");
    encodes("vpperm xmm1, xmm2, xmm3, xmm4", "8f e8 e8 a3 cc 30");
    encodes("vprotd xmm1, [rdi], xmm3", "8f e9 60 92 0f");
  });

  it("encodes the choice between VEX and EVEX", () => {
    encodes("vpaddd ymm1, ymm2, ymm3", "c5 ed fe cb");
    encodes("vpaddd ymm17, ymm2, ymm3", "62 e1 6d 28 fe cb");
    encodes("vpsrad ymm1, [rdi], 3", "62 f1 75 28 72 27 03");
    encodes("vpdpbusd ymm1, ymm2, ymm3", "62 f2 6d 28 50 cb");
    encodes("{vex} vpdpbusd ymm1, ymm2, ymm3", "c4 e2 6d 50 cb");
    encodes("vpdpbssd ymm1, ymm2, ymm3", "62 f2 6f 28 50 cb");
    encodes("cpu latevex / vpdpbssd ymm1, ymm2, ymm3", "c4 e2 6f 50 cb");
  });

  it("encodes masks", () => {
    encodes("kmovq k1, rax", "c4 e1 fb 92 c8");
    encodes("kandnw k1, k2", "c5 f4 42 ca");
    encodes("kshiftrd k1, k2, 5", "c4 e3 79 31 ca 05");
    encodes("kunpckwd k1, k2, k3", "c5 ec 4b cb");
    encodes("kmov k1, eax", "c5 fb 92 c8");
    encodes("kmov word k1, eax", "c5 f8 92 c8");
    encodes("kadd qword k1, k2, k3", "c4 e1 ec 4a cb");
    encodes("xorw k1, k2, k3", "c5 ec 47 cb");
    encodes("mov k1, r16d", "62 f9 7f 08 92 c8", { cpu: "+apx" });
  });

  it("encodes AVX-512, AVX10 and AMX", () => {
    encodes("vaddpd zmm1{k2}{z}, zmm2, zmm3, {rd-sae}", "62 f1 ed ba 58 cb");
    encodes("vcmpltps k1{k2}, zmm2, zmm3, {sae}", "62 f1 6c 1a c2 cb 01");
    encodes("vpcmpnleuw k1, ymm2, ymm3", "62 f3 ed 28 3e cb 06");
    encodes("vpternlogq zmm1, zmm2, [rdi+8]{1to8}, 0x96", "62 f3 ed 58 25 4f 01 96");
    encodes("vpcompressw [rdi+2]{k1}, zmm1", "62 f2 fd 49 63 4f 01");
    encodes("vpmovusqb [rdi+8], zmm1", "62 f2 7e 48 12 4f 01");
    encodes("vmovddup xmm17, [rdi+8]", "62 e1 ff 08 12 4f 01");
    encodes("vscatterqps [rdi+zmm2*4+4]{k1}, ymm3", "62 f2 7d 49 a3 5c 97 01");
    encodes("v4fmaddps zmm1, zmm4, [rdi+16]", "62 f2 5f 48 9a 4f 01");
    encodes("vp2intersectd k2, zmm1, zmm2", "62 f2 77 48 68 d2");
    encodes("vminmaxpd zmm1, zmm2, zmm3, {sae}, 1", "62 f3 ed 18 52 cb 01");
    encodes("vcvtbiasph2hf8s ymm1, zmm2, zmm3", "62 f5 6c 48 1b cb");
    encodes("tdpbusd tmm1, tmm2, tmm3", "c4 e2 61 5e ca");
    encodes("tileloadd tmm1, [rdi]", "c4 e2 7b 4b 0c 27");
    encodes("tilemovrow zmm1, tmm2, eax", "62 f2 7d 48 4a ca");
  });

  it("encodes names that only NASM 2.16 has", () => {
    encodes("vpmadd213ph zmm1, zmm2, zmm3", "62 f6 6d 48 a8 cb");
    encodes("vfmulcpch xmm1, xmm2, xmm3", "62 f6 6e 08 d6 cb");
    encodes("v4dpwssd zmm1, zmm4, [rdi]", "62 f2 5f 48 52 0f");
  });

  it("encodes what a release of NASM gets wrong, with LLVM's bytes", () => {
    encodes("vaddsh xmm1, xmm2, [rdx+8]", "62 f5 6e 08 58 4a 04");
    encodes("vaddph zmm1, zmm2, [rdx+8]{1to32}", "62 f5 6c 58 58 4a 04");
    encodes("vmaxsh xmm1, xmm2, xmm3", "62 f5 6e 08 5f cb");
    encodes("vcomish xmm1, [rdx+16]", "62 f5 7c 08 2f 4a 08");
    encodes("vmovw xmm1, [rdx+8]", "62 f5 7d 08 6e 4a 04");
    encodes("vcvttph2qq zmm1, [rdx+64]", "62 f5 7d 48 7a 4a 04");
    encodes("vcvtuqq2ph xmm1, [rdx]{1to4}", "62 f5 ff 38 7a 0a");
    encodes("vfmadd132ph xmm1, xmm2, xmm3", "62 f6 6d 08 98 cb");
  });

  it("makes GNU as's choices in its dialect", () => {
    const gnu = (line: string, bytes: string) => encodes(`.intel_syntax noprefix / ${line}`, bytes, { name: "test.s" });
    gnu("movmskps rax, xmm1", "0f 50 c1");
    gnu("movd xmm1, rax", "66 48 0f 6e c8");
    gnu("vextractps rax, xmm1, 1", "c4 e3 79 17 c8 01");
    gnu("vpextrw eax, xmm17, 1", "62 b1 7d 08 c5 c1 01");
    gnu("vfmaddps xmm1, xmm2, xmm3, xmm4", "c4 e3 e9 68 cc 30");
    gnu("vpdpbssd ymm1, ymm2, ymm3", "c4 e2 6f 50 cb");
    gnu("vcmpltph k1, zmm2, zmm3", "62 f3 6c 48 c2 cb 01");
    gnu("vpcomgeub xmm1, xmm2, xmm3", "8f e8 68 ec cb 03");
  });

  it("refuses what NASM turns into another instruction or an invalid one", () => {
    rejects("paddsiw mm1, mm2", "wrong-mode");
    rejects("bits 32 / vmovq xmm1, rax", "wrong-mode");
    rejects("bits 32 / tmmultf32ps tmm1, tmm2, tmm3", "wrong-mode");
    rejects("vmovw xmm1{k1}, ax", "invalid-decorator");
    rejects("vrcpsh xmm1, xmm2, xmm3, {sae}", "invalid-decorator");
    rejects("vcvtuqq2ph xmm1, [rdi]{1to16}", "invalid-decorator");
  });

  it("does not guess a size in silence", () => {
    for (const line of ["kadd k1, k2, k3", "kmov k1, k2", "kshl k1, k2, 1", "not k1"]) rejects(line, "size-assumed");
    rejects("kmov k1, [rdi]", "size-assumed");
    rejects("vcvtpd2dq xmm1, [rdi]", "size-assumed");
  });

  it("refuses registers that may not overlap", () => {
    rejects("vpgatherdd ymm3, [rax+ymm3*4], ymm2", "register-overlap");
    rejects("vfmulcph zmm1, zmm1, zmm2", "register-overlap");
    rejects("tdpbssd tmm1, tmm2, tmm1", "register-overlap");
  });
});
