// Everything that this file exports is public.
import { expected } from "./errors.js";
import { FAMILIES, HIGH_BYTES, REGISTER_KINDS, type Register, type RegisterKind } from "./register.js";

/** The first eight have their numbers in their types, since some instructions take only `cl` or only `xmm0`. */
type Family<Kind extends RegisterKind> = [
  Register<Kind, 0>,
  Register<Kind, 1>,
  Register<Kind, 2>,
  Register<Kind, 3>,
  Register<Kind, 4>,
  Register<Kind, 5>,
  Register<Kind, 6>,
  Register<Kind, 7>,
  ...Register<Kind>[],
];

const families = Object.fromEntries(REGISTER_KINDS.map((kind, i) => [kind, FAMILIES[i]]));

const family = <Kind extends RegisterKind>(kind: Kind): Family<Kind> => families[kind] as Family<Kind>;

/** The register of a kind that has this number: `register("r32", 1)` is `ecx`. Bytes 4 to 7 are `spl` to `dil`. */
export function register<Kind extends RegisterKind, Index extends number>(
  kind: Kind,
  number: Index,
): Register<Kind, Index> {
  const members = families[kind];
  if (!Array.isArray(members)) throw expected(`one of the kinds ${REGISTER_KINDS.join(", ")}`, kind);
  const found = typeof number === "number" ? members[number] : undefined;
  if (found === undefined)
    throw expected(`the number of a register of kind ${kind}, 0 to ${members.length - 1}`, number);
  return found as Register<Kind, Index>;
}

export const [ah, ch, dh, bh] = HIGH_BYTES;
// biome-ignore format: a list of names
export const [
  al, cl, dl, bl, spl, bpl, sil, dil, r8b, r9b, r10b, r11b, r12b, r13b, r14b, r15b, r16b, r17b, r18b, r19b, r20b,
  r21b, r22b, r23b, r24b, r25b, r26b, r27b, r28b, r29b, r30b, r31b,
] = family("r8");
// biome-ignore format: a list of names
export const [
  ax, cx, dx, bx, sp, bp, si, di, r8w, r9w, r10w, r11w, r12w, r13w, r14w, r15w, r16w, r17w, r18w, r19w, r20w, r21w,
  r22w, r23w, r24w, r25w, r26w, r27w, r28w, r29w, r30w, r31w,
] = family("r16");
// biome-ignore format: a list of names
export const [
  eax, ecx, edx, ebx, esp, ebp, esi, edi, r8d, r9d, r10d, r11d, r12d, r13d, r14d, r15d, r16d, r17d, r18d, r19d, r20d,
  r21d, r22d, r23d, r24d, r25d, r26d, r27d, r28d, r29d, r30d, r31d,
] = family("r32");
// biome-ignore format: a list of names
export const [
  rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi, r8, r9, r10, r11, r12, r13, r14, r15, r16, r17, r18, r19, r20, r21, r22,
  r23, r24, r25, r26, r27, r28, r29, r30, r31,
] = family("r64");
// biome-ignore format: a list of names
export const [
  xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6, xmm7, xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15, xmm16, xmm17,
  xmm18, xmm19, xmm20, xmm21, xmm22, xmm23, xmm24, xmm25, xmm26, xmm27, xmm28, xmm29, xmm30, xmm31,
] = family("xmm");
// biome-ignore format: a list of names
export const [
  ymm0, ymm1, ymm2, ymm3, ymm4, ymm5, ymm6, ymm7, ymm8, ymm9, ymm10, ymm11, ymm12, ymm13, ymm14, ymm15, ymm16, ymm17,
  ymm18, ymm19, ymm20, ymm21, ymm22, ymm23, ymm24, ymm25, ymm26, ymm27, ymm28, ymm29, ymm30, ymm31,
] = family("ymm");
// biome-ignore format: a list of names
export const [
  zmm0, zmm1, zmm2, zmm3, zmm4, zmm5, zmm6, zmm7, zmm8, zmm9, zmm10, zmm11, zmm12, zmm13, zmm14, zmm15, zmm16, zmm17,
  zmm18, zmm19, zmm20, zmm21, zmm22, zmm23, zmm24, zmm25, zmm26, zmm27, zmm28, zmm29, zmm30, zmm31,
] = family("zmm");
export const [k0, k1, k2, k3, k4, k5, k6, k7] = family("k");
export const [tmm0, tmm1, tmm2, tmm3, tmm4, tmm5, tmm6, tmm7] = family("tmm");
export const [mm0, mm1, mm2, mm3, mm4, mm5, mm6, mm7] = family("mm");
export const [st0, st1, st2, st3, st4, st5, st6, st7] = family("st");
export const [bnd0, bnd1, bnd2, bnd3] = family("bnd");
export const [es, cs, ss, ds, fs, gs] = family("sreg");
export const [cr0, cr1, cr2, cr3, cr4, cr5, cr6, cr7, cr8] = family("cr");
export const [dr0, dr1, dr2, dr3, dr4, dr5, dr6, dr7] = family("dr");
