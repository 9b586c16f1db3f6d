import { describe, expect, it } from "vitest";
import { JitAssembler, memoryAt } from "../../src/jit/index.js";
import * as jas from "../../src/library/index.js";
import { readElf } from "../support/elf.js";
import { hex } from "../support/text.js";
import { gas, has, nasm } from "../support/tools.js";
import { build, builds, fails, refuses } from "./support.js";

const { ah, al, bh, eax, k1, mm0, r9, r9b, r9d, r9w, rax, rbx, rsi, sil, xmm0, xmm3, ymm3, zmm3 } = jas;
const canRun = process.platform === "linux" && process.arch === "x64";

it("gives a register in another width", () => {
  expect(
    [r9d.r8(), r9b.r16(), r9.r32(), r9w.r64(), rsi.r8(), ah.r8(), bh.r64(), eax.r8High(), bh.r8High()].join(),
  ).toBe([r9b, r9w, r9d, r9, sil, al, rbx, ah, bh].join());
  for (const each of [xmm3, ymm3, zmm3])
    expect([each.xmm() === xmm3, each.ymm() === ymm3, each.zmm() === zmm3]).not.toContain(false);
  for (const wrong of [() => xmm0.r32(), () => rax.xmm(), () => mm0.xmm(), () => k1.r64(), () => sil.r8High()]) {
    fails(wrong, "invalid-argument");
  }
});

describe("floats", () => {
  const NUMBERS = [0, -0, 1, -1.5, 0.1, Math.PI, 1e-40, 1e-46, 5e-324, 3.4e38, 1 + 2 ** -24, Infinity, -Infinity, NaN];

  it("are what typed arrays hold", () => {
    builds((a) => a.f32(...NUMBERS), hex(new Uint8Array(Float32Array.from(NUMBERS).buffer)));
    builds((a) => a.f64(...NUMBERS, 1e308), hex(new Uint8Array(Float64Array.of(...NUMBERS, 1e308).buffer)));
  });

  it.skipIf(!has("nasm"))("are what NASM makes, in the other formats", () => {
    const text = "dw 0.1, -65504.0, 6.0e-8, __?bfloat16?__(1.2345) / dt -1.5, 0x1p-1074, __?Infinity?__";
    const a = build((a) => [a.f16(0.1, -65504, 6e-8), a.bf16(1.2345), a.f80(-1.5, 5e-324, Infinity)]);
    expect(hex(a.toBytes())).toBe(hex(nasm(text, ["-f", "bin"])));
  });

  it("are never turned into infinities", () => {
    refuses((a) => a.f32(1, 1e39), "value-out-of-range");
    refuses((a) => a.f16(65520), "value-out-of-range");
    refuses((a) => a.f64(1n), "invalid-argument");
  });
});

describe("constants", () => {
  it.skipIf(!has("as"))("go to .rodata, once each and aligned", () => {
    const a = build((a) => {
      a.add(al, a.constant("u8", 7));
      a.mulsd(xmm0, a.constant("f64", 1.5));
      a.mov(rax, a.constant("u64", 0x3ff8n << 48n));
      a.paddd(xmm0, a.constant("i32", [1, 2, 3, -4]));
      a.paddd(xmm0, a.constant(Int32Array.of(1, 2, 3, -4)));
    });
    const peer = readElf(
      gas(`.intel_syntax noprefix; add al, [rip+.Lc]; mulsd xmm0, [rip+.Lb]; mov rax, [rip+.Lb]
        paddd xmm0, [rip+.La]; paddd xmm0, [rip+.La]
        .section .rodata; .balign 16; .La: .long 1, 2, 3, -4; .Lb: .double 1.5; .Lc: .byte 7`),
    );
    const ours = readElf(a.toElf());
    for (const name of [".text", ".rodata"]) {
      const [got, wanted] = [ours, peer].map((elf) => elf.section(name));
      expect([hex(got.bytes), got.relocations]).toEqual([hex(wanted.bytes), wanted.relocations]);
    }
    expect(ours.section(".rodata").align).toBe(16);
  });

  it("leave room for more code after a result", () => {
    const a = build((a) => a.add(al, a.constant("i8", -1)));
    expect(hex(a.toBytes())).toBe("02 05 02 00 00 00 00 00 ff");
    a.add(al, a.constant("u8", 255));
    expect(hex(a.toBytes())).toBe("02 05 06 00 00 00 02 05 00 00 00 00 ff");
  });

  it("are checked", () => {
    refuses((a) => a.constant("i8", 128), "value-out-of-range");
    refuses((a) => a.constant("u32", -1), "value-out-of-range");
    refuses((a) => a.constant("i32", 1.5), "invalid-argument");
    refuses((a) => a.constant("i32", []), "invalid-argument");
    refuses((a) => a.constant("double", 1), "invalid-argument");
    fails(() => build((a) => a.mov(rax, a.constant("u32", 1))), "invalid-instruction");
  });

  it("cannot be written to, or read past their ends", () => {
    const { k1, ymm0, zmm0 } = jas;
    const four = (a) => a.constant("f32", [1, 2, 3, 4]);
    const refusal = (write) => fails(() => build(write), "invalid-instruction");
    expect(refusal((a) => a.vaddps(ymm0, ymm0, four(a)))).toBe(
      "`vaddps` reads 32 bytes at `[const0]`, but the constant has 16",
    );
    expect(refusal((a) => a.andpd(xmm0, a.constant(BigUint64Array.of(1n))))).toContain("reads 16 bytes");
    expect(refusal((a) => a.asm`movsd xmm0, ${four(a).plus(12)}`)).toContain("reads 8 bytes");
    expect(refusal((a) => a.movss(xmm0, four(a).plus(-4)))).toContain("reads 4 bytes");
    expect(refusal((a) => a.mov(a.constant("u8", 1), al))).toContain("read-only");
    expect(refusal((a) => a.asm`add ${four(a)}, rax`)).toContain("read-only");
    refuses((a) => a.constant("f64", 1, 2), "invalid-argument");

    const a = build((a) => {
      a.movss(xmm0, four(a).plus(12));
      a.lea(rax, four(a).plus(16));
      a.vaddps(zmm0, zmm0, four(a).broadcast());
      a.vbroadcastf128(ymm0, four(a));
      a.vmovups(zmm0.maskz(k1), four(a));
      a.vmaskmovps(ymm0, ymm0, four(a));
    });
    const end = a.offset;
    fails(() => a.vmovups(ymm0, four(a)), "invalid-instruction");
    expect(a.offset).toBe(end);
  });

  it.skipIf(!canRun)("take no room in a JIT's code, and serve patches and later commits", () => {
    using a = new JitAssembler();
    a.label("scale");
    a.mulsd(xmm0, a.constant("f64", 1.5));
    a.label("end");
    a.commit();
    const dropped = a.constant("f64", [0.25, 0]);
    a.addpd(xmm0, dropped);
    a.discard();
    a.asm`addpd xmm0, ${dropped}
      ret
    table: lea rax, ${a.constant("u8", new Array(64).fill(9))}
      ret`;
    a.commit();
    const scale = a.function("scale", ["f64"], "f64");
    expect([scale(2), a.committed]).toEqual([3.25, 25]);
    a.alter("scale", "end", () => a.mulsd(xmm0, a.constant("f64", -10)));
    expect(scale(2)).toBe(-19.75);
    const table = a.function("table", [], "ptr")();
    expect([table % 64n, memoryAt(table, 64)[63]]).toEqual([0n, 9]);
  });
});
