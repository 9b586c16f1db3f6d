import { expect, test } from "vitest";
import { splitEncoding } from "../../src/x86/encoding-parts.js";
import { assemble } from "../support/assemble.js";

function parts(source, bits) {
  const all = [];
  assemble(source, { format: "bin", bits, observe: () => ({ instruction: (each) => all.push(each) }) });
  const [emitted] = all;
  const { bytes } = emitted.span;
  return splitEncoding(bytes, emitted.finalForm(), bits)
    .map(({ kind, offset, size }) => `${kind} ${Buffer.from(bytes.subarray(offset, offset + size)).toString("hex")}`)
    .join(", ");
}

// The bytes are NASM's, and their division follows chapter 2 of Intel's second volume.
test.each([
  [
    64,
    "lock add qword [fs:rax+rbx*4+8], 1",
    "prefix 64, prefix f0, extension 48, opcode 83, modrm 44, sib 98, displacement 08, immediate 01",
  ],
  [64, "a: jz a", "opcode 74, displacement fe"],
  [64, "a: lea eax, [rel a]", "opcode 8d, modrm 05, displacement faffffff"],
  [64, "mov eax, [abs 16]", "opcode 8b, modrm 04, sib 25, displacement 10000000"],
  [64, "pshufb xmm0, xmm1", "prefix 66, opcode 0f3800, modrm c1"],
  [64, "vaddps ymm0, ymm1, ymm2", "extension c5f4, opcode 58, modrm c2"],
  [64, "vblendvps xmm0, xmm1, xmm2, xmm3", "extension c4e371, opcode 4a, modrm c2, immediate 30"],
  [64, "vaddps zmm0, zmm1, [rax+64]", "extension 62f17448, opcode 58, modrm 40, displacement 01"],
  [64, "imul r16d, eax", "extension d5c0, opcode af, modrm c0"],
  [64, "enter 8, 0", "opcode c8, immediate 0800, immediate 00"],
  [64, "pfadd mm0, mm1", "opcode 0f0f, modrm c1, opcode 9e"],
  [64, "rep", "prefix f3"],
  [32, "inc eax", "opcode 40"],
  [32, "mov eax, [16]", "opcode a1, displacement 10000000"],
  [16, "mov bx, [16]", "opcode 8b, modrm 1e, displacement 1000"],
  [16, "mov bx, [esp]", "prefix 67, opcode 8b, modrm 1c, sib 24"],
])("%i bits: %s", (bits, source, expected) => expect(parts(source, bits)).toBe(expected));
