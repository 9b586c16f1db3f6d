import type { Extension } from "../row.js";
import { amd3dNow } from "./3dnow.js";
import { avx, f16c } from "./avx.js";
import { avx2 } from "./avx2.js";
import { avx512bw } from "./avx512bw.js";
import { avx512dq } from "./avx512dq.js";
import { avx512f } from "./avx512f.js";
import { cyrixMmx, mmx } from "./mmx.js";
import { sse } from "./sse.js";
import { sse2 } from "./sse2.js";
import { sse3, ssse3 } from "./sse3.js";
import { sse4a, sse41, sse42 } from "./sse4.js";

export const vector: readonly Extension[] = [
  mmx,
  cyrixMmx,
  amd3dNow,
  sse,
  sse2,
  sse3,
  ssse3,
  sse41,
  sse42,
  sse4a,
  avx,
  avx2,
  f16c,
  avx512f,
  avx512bw,
  avx512dq,
];
