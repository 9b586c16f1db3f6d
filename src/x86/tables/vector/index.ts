import type { Extension } from "../row.js";
import { amd3dNow } from "./3dnow.js";
import { amx, amxTranspose } from "./amx.js";
import { avxFloats, avxIntegers, avxMoves, f16c } from "./avx.js";
import { avxIfma, avxNeConvert, avxVnni } from "./avx-late.js";
import { avx2 } from "./avx2.js";
import { avx10 } from "./avx10.js";
import {
  avx512bf16,
  avx512bitalg,
  avx512bmm,
  avx512cd,
  avx512ifma,
  avx512vbmi,
  avx512vbmi2,
  avx512vnni,
  avx512vp2intersect,
  avx512vpopcntdq,
} from "./avx512-subsets.js";
import { avx512bw } from "./avx512bw.js";
import { avx512dq } from "./avx512dq.js";
import { avx512Floats, avx512Integers, avx512Moves } from "./avx512f.js";
import { avx512fp16 } from "./avx512fp16.js";
import {
  avx512Comparisons,
  avxComparisons,
  halfComparisons,
  integerComparisons,
  sseComparisons,
} from "./comparisons.js";
import { aes, carrylessMultiplication, gfni, keyLocker, sha, sm3, sm4 } from "./crypto.js";
import { avx512Fma, fma3 } from "./fma.js";
import { maskSpellings, masks } from "./mask.js";
import { misspellings } from "./misspellings.js";
import { cyrixMmx, mmx } from "./mmx.js";
import { sse } from "./sse.js";
import { sse2 } from "./sse2.js";
import { sse3, ssse3 } from "./sse3.js";
import { sse4a, sse41, sse42 } from "./sse4.js";
import { avx512er, avx512pf, avx5124fmaps, avx5124vnniw } from "./xeon-phi.js";
import { fma4, xop } from "./xop.js";

/** VEX stands before EVEX, so that an instruction gets the shorter prefix where its operands allow it. */
export const vector: readonly Extension[] = [
  mmx,
  cyrixMmx,
  amd3dNow,
  sse,
  sse2,
  sseComparisons,
  sse3,
  ssse3,
  sse41,
  sse42,
  sse4a,
  aes,
  carrylessMultiplication,
  sha,
  sm3,
  sm4,
  gfni,
  keyLocker,

  avxFloats,
  avxIntegers,
  avxMoves,
  avx2,
  avxComparisons,
  f16c,
  fma3,
  fma4,
  xop,
  avxVnni,
  avxIfma,
  avxNeConvert,

  masks,
  avx512Floats,
  avx512Integers,
  avx512Moves,
  avx512Fma,
  avx512Comparisons,
  integerComparisons,
  avx512bw,
  avx512dq,
  avx512cd,
  avx512ifma,
  avx512vbmi,
  avx512vbmi2,
  avx512vnni,
  avx512bitalg,
  avx512vpopcntdq,
  avx512vp2intersect,
  avx512bf16,
  avx512fp16,
  halfComparisons,
  avx512bmm,
  avx512er,
  avx512pf,
  avx5124fmaps,
  avx5124vnniw,
  avx10,

  amx,
  amxTranspose,
  maskSpellings,
  misspellings,
];
