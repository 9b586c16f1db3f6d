import { it } from "vitest";
import { encodes, rejects, warns } from "../support/assemble.js";

it("writes prefixes in NASM's order", () => {
  encodes("rep movsw", "66 f3 a5");
  encodes("rep o16 fs a32 movsb", "64 67 66 f3 a4");
  encodes("lock add word [fs:eax], 1", "64 67 f0 66 83 00 01");
  encodes("xacquire lock add [rax], eax", "f0 f2 01 00");
  encodes("xrelease mov [rax], eax", "f3 89 00");
  encodes("fs a32 popcnt ax, [eax]", "64 67 66 f3 0f b8 00");
  encodes("fs fstsw [rax]", "9b 64 dd 38");
  encodes("o64 nop", "48 90");
  encodes("bnd ret", "f2 c3");
  encodes("default bnd / call $ / nobnd ret", "f2 e8 fa ff ff ff c3");
  encodes("{pt} jz $", "3e 74 fd");
  encodes("fs", "64");
  encodes("rep", "f3");
});

it("forces an encoding", () => {
  encodes("{rex} nop", "40 90");
  encodes("{rex2} add eax, ebx", "d5 00 01 d8");
  encodes("{vex3} vaddps xmm0, xmm1, xmm2", "c4 e1 70 58 c2");
  encodes("{evex} vaddps xmm0, xmm1, xmm2", "62 f1 74 08 58 c2");
  encodes("{evex} add eax, ebx", "62 f4 7c 08 03 c3");
  encodes("vpdpbusd xmm0, xmm1, xmm2", "62 f2 75 08 50 c2");
  encodes("{vex} vpdpbusd xmm0, xmm1, xmm2", "c4 e2 71 50 c2");
  rejects("{vex} add eax, ebx", "not-encodable");
  rejects("{vex2} vaddps xmm0, xmm1, xmm9", "not-encodable");
  rejects("{rex2} jz $", "not-encodable");
  rejects("{rex} vzeroupper", "not-encodable");
});

it("refuses prefixes that cannot be meant", () => {
  rejects("rep repne scasb", "prefix-conflict");
  rejects("o16 o32 nop", "prefix-conflict");
  rejects("fs mov eax, [gs:rax]", "prefix-conflict");
  rejects("a32 jrcxz $", "prefix-conflict");
  rejects("bnd nop", "invalid-prefix");
  rejects("rep vzeroupper", "invalid-prefix");
  rejects("repne popcnt eax, eax", "invalid-prefix");
  rejects("notrack ret", "invalid-prefix");
});

it("catches what always faults", () => {
  rejects("lock mov [rax], eax", "invalid-lock");
  rejects("lock add eax, [rax]", "invalid-lock");
  rejects("lock cmp [rax], eax", "invalid-lock");
  rejects("lock inc eax", "invalid-lock");
  rejects("vpgatherdd ymm3, [rax+ymm3*4], ymm2", "register-overlap");
  rejects("vgatherqps xmm1, [rax+ymm2], xmm2", "register-overlap");
  rejects("vpgatherdd zmm1{k1}, [zmm1]", "register-overlap");
  rejects("tdpbssd tmm0, tmm1, tmm0", "register-overlap");
  rejects("vfmulcph xmm1, xmm2, xmm1", "register-overlap");
  rejects("pop2 rax, rax", "register-overlap");
  rejects("vmovdqa32 [rax]{k1}{z}, zmm0", "always-faults");
  rejects("vaddps zmm0{z}, zmm1, zmm2", "always-faults");
  rejects("vpscatterdd [rax+zmm1], zmm0", "always-faults");
  rejects("mov cs, ax", "always-faults");
  rejects("push2 rsp, rax", "always-faults");
  warns("vmovdqa32 [eax]{k1}{z}, zmm0", "always-faults", { strict: false });
  warns("vcvtpd2ps xmm0, [rax]", "size-assumed", { strict: false });
  warns("pshufd xmm2, qword [rbx], 4", "memory-size-ignored", { strict: false });
  rejects("addps xmm0{k1}, xmm1", "invalid-decorator");
  rejects("vaddps zmm0{k0}, zmm1, zmm2", "invalid-decorator");
  rejects("vaddps ymm0, ymm1, ymm2, {rn-sae}", "invalid-decorator");
  rejects("vaddps zmm0, zmm1, [rax], {rn-sae}", "invalid-decorator");
  rejects("vaddps zmm0, zmm1, [rax]{1to8}", "invalid-decorator");
});
