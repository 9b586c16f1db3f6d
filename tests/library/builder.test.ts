import fc from "fast-check";
import { Decoder } from "iced-x86";
import { describe, expect, it } from "vitest";
import * as jas from "../../src/library/index.js";
import { readElf } from "../support/elf.js";
import { hex } from "../support/text.js";
import { scratch, succeed } from "../support/tools.js";
import { build, builds, fails, refuses } from "./support.js";

// biome-ignore format: a list of names
const {
  ah, al, ax, bl, bx, cx, eax, ecx, fs, k0, k1, k2, r13, rax, rbx, rcx, rdi, rsi, si, sil, xmm0, xmm1, xmm2, ymm1, zmm0,
  zmm1, zmm2, zmm3, array, backward, byte, dword, forward, imm, named, near, ptr, qword, register, rzSae, short, struct,
} = jas;

describe("operands", () => {
  it("takes registers by number", () => {
    builds((a) => a.mov(register("r32", 9), register("r32", 1)), "41 89 c9");
    builds((a) => a.vpxor(register("ymm", 12), ymm1, register("ymm", 15)), "c4 41 75 ef e7");
    builds((a) => a.mov(register("r8", 6), 1), "40 b6 01");
    expect(register("r64", 3)).toBe(rbx);
    for (const number of [32, -1, 1.5, "1", "length"]) fails(() => register("r64", number), "invalid-argument");
    fails(() => register("constructor", 0), "invalid-argument");
  });

  it("exports each register under its own name", () => {
    const all = Object.entries(jas).filter(([, value]) => value?.kind !== undefined);
    expect(all.filter(([name, value]) => name !== value.name)).toEqual([]);
    expect(all.length).toBeGreaterThan(280);
  });

  it("takes memory", () => {
    builds((a) => a.mov(eax, dword(rbx, rcx, 4, 16)), "8b 44 8b 10");
    builds((a) => a.mov(eax, dword(ptr(rbx, rcx, 4, 6).plus(10n))), "8b 44 8b 10");
    builds((a) => a.lea(rax, ptr(r13)), "49 8d 45 00");
    builds((a) => a.inc(qword(null, rcx, 8, -8)), "48 ff 04 cd f8 ff ff ff");
    builds((a) => a.mov(rax, qword(0x28).segment(fs)), "64 48 8b 04 25 28 00 00 00");
    builds((a) => a.mov(rax, qword(0x7f0000001000)), "48 a1 00 10 00 00 00 7f 00 00");
    builds((a) => a.mov(eax, ptr(rbx, 1).displacementSize(32)), "8b 83 01 00 00 00");
  });

  it("takes immediates", () => {
    builds((a) => a.mov(rax, 0xfedcba9876543210n), "48 b8 10 32 54 76 98 ba dc fe");
    builds((a) => a.add(rax, 0xffffffffffffffffn), "48 83 c0 ff");
    builds((a) => a.mov(eax, 0xffffffff), "b8 ff ff ff ff");
    builds((a) => a.mov(al, -128), "b0 80");
    builds((a) => a.add(eax, imm(1, 32)), "05 01 00 00 00");
    builds((a) => a.mov(rax, imm(1n, 64)), "48 b8 01 00 00 00 00 00 00 00");
  });

  it("takes masks, broadcasts, rounding and prefixes", () => {
    builds((a) => a.vaddps(zmm0.maskz(k1), zmm1, dword(rax, 8).broadcast()), "62 f1 74 d9 58 40 02");
    builds((a) => a.vmovups(ptr(rdi).mask(k2), zmm3), "62 f1 7c 4a 11 1f");
    builds((a) => a.vaddps(zmm0, zmm1, zmm2, rzSae), "62 f1 74 78 58 c2");
    builds((a) => a.vgatherdps(zmm0.mask(k1), ptr(rax, zmm2, 4)), "62 f2 7d 49 92 04 90");
    builds((a) => [a.lock.add(ptr(rdi), eax), a.rep.movsb()], "f0 01 07 f3 a4");
    builds((a) => [a.with("evex").vaddps(xmm0, xmm1, xmm2), a.with("fs").lodsb()], "62 f1 74 08 58 c2 64 ac");
  });

  it("explains a wrong instruction", () => {
    expect(refuses((a) => a.mov(eax, bl), "invalid-instruction")).toMatch(/^mov eax, bl: .*size-mismatch[\s\S]*movzx/);
    refuses((a) => a.inc(ptr(rax)), "invalid-instruction");
    refuses((a) => a.mov(ah, sil), "invalid-instruction");
    refuses((a) => a.lock.mov(eax, ecx), "invalid-instruction");
    refuses((a) => a.with("o16", "o32").nop(), "invalid-instruction");
    refuses((a) => a.mov(rax, 1), "invalid-instruction", { bits: 32 });
    expect(refuses((a) => a.vzeroupper(), "invalid-instruction", { cpu: "x86-64-v2" })).toMatch(/AVX/i);
  });

  it("refuses what is no operand", () => {
    for (const value of [undefined, null, 1.5, Number.NaN, true, {}, [rax], Symbol(), () => 0, "ebx", ""]) {
      refuses((a) => a.mov(eax, value), "invalid-argument");
    }
    refuses((a) => a.lock.add(ptr(rdi, rax, 3), eax), "invalid-argument");
    refuses((a) => a.mov(eax, ptr(rdi, 4, 8)), "invalid-argument");
    refuses((a) => a.mov(eax, ptr(undefined)), "invalid-argument");
    refuses((a) => a.vaddps(zmm0, zmm1.mask(k1), zmm2), "invalid-argument");
    refuses((a) => a.vaddps(zmm0.mask(k0), zmm1, zmm2), "invalid-argument");
    refuses((a) => a.with("locked"), "invalid-argument");
    fails(() => new jas.Assembler({ bits: 8 }), "invalid-argument");
    fails(() => new jas.Assembler({ cpu: "z80" }), "invalid-argument");
  });

  it("never cuts a value", () => {
    const tooLarge = (write) => refuses(write, "value-out-of-range");
    for (const value of [256, -129, -256, 2n ** 64n - 1n]) tooLarge((a) => a.mov(al, value));
    for (const value of [0x10000, -0x8001, -0x10000]) tooLarge((a) => a.add(ax, value));
    for (const value of [2 ** 32, -(2 ** 31) - 1, -(2 ** 32), 2n ** 64n - 1n]) tooLarge((a) => a.add(eax, value));
    for (const value of [2 ** 53, 2n ** 64n, -(2n ** 63n) - 1n]) tooLarge((a) => a.mov(rax, value));
    tooLarge((a) => a.add(rax, 2 ** 31));
    tooLarge((a) => a.push(0xffffffff));
    tooLarge((a) => a.shl(eax, -200));
    tooLarge((a) => a.add(eax, imm(128, 8)));
    tooLarge((a) => a.mov(qword(rsi), 0x500000007));
    tooLarge((a) => a.mov(eax, ptr(rax, 2 ** 31)));
    tooLarge((a) => a.db(1, 256));
    tooLarge((a) => a.dw(-0x8001));
    tooLarge((a) => a.dd(2 ** 32));
    tooLarge((a) => a.dq(2n ** 64n));
    tooLarge((a) => a.bytes([1, 256]));
    refuses((a) => a.mov(rbx, qword(0x7f0000001000)), "value-out-of-range");
    fails(() => build((a) => [a.label("x"), a.dw("x")]).toBytes({ origin: 0x10000 }), "value-out-of-range");
  });
});

describe("repeated calls", () => {
  it("never take the code of a call that differs", () => {
    const registers = [al, ah, jas.spl, ax, eax, rax, jas.r8, jas.r16, rbx, xmm0, zmm0, jas.zmm16, k1];
    const numbers = [0, 1, -1, 2 ** 31, 2 ** 32, 2 ** 32 + 1, 0.5, 1n];
    const places = [
      [rax],
      [eax],
      [rbx],
      [rax, 1],
      [rax, 2 ** 32],
      [1],
      [null, rax],
      [rax, rbx],
      [rbx, rax],
      [rax, rbx, 2],
      [rax, rbx, 8],
    ];
    const memory = [ptr, byte, dword, qword, jas.zword].flatMap((size) => places.map((place) => size(...place)));
    const operands = [...registers, ...numbers, ...memory, dword(rax).segment(fs)];
    const calls = ["mov", "add", "vmovups"].flatMap((name) =>
      operands.flatMap((x) => [eax, al, rax, zmm0].map((y) => [name, y, x])),
    );
    calls.push(
      ...operands.flatMap((x) => [
        ["push", x],
        ["imul", eax, eax, x],
      ]),
      ["jmp", 5],
      ["ret"],
      ["ret", 0],
    );
    const attempt = (a, name, given) => {
      const start = a.offset;
      try {
        a[name](...given);
      } catch {}
      return a.offset - start;
    };
    const [keeping, fresh] = [new jas.Assembler(), new jas.Assembler()];
    fresh.emitter.cache.replay = () => false;
    for (const [name, ...given] of [...calls, ...calls]) {
      expect(attempt(keeping, name, given), `${name} ${given}`).toBe(attempt(fresh, name, given));
    }
    expect(hex(keeping.toBytes())).toBe(hex(fresh.toBytes()));
  });
});

describe("structures", () => {
  const Point = struct({ flag: "u8", x: "i32", tags: array("u16", 5), next: "ptr" });

  it("lays them out as C does", () => {
    const Outer = struct({ a: "bool", points: array(Point, 2), b: "f32", rest: array("f64") });
    const Packed = struct({ a: "u8", b: "u64" }, { packed: true });
    const cwd = scratch({
      "a.c": `#include <stddef.h>
        #include <stdio.h>
        struct P { char flag; int x; short tags[5]; void *next; };
        struct O { _Bool a; struct P points[2]; float b; double rest[]; };
        struct __attribute__((packed)) K { char a; long b; };
        int main(void) { printf("%zu %zu %zu %zu %zu %zu %zu", sizeof(struct P), offsetof(struct P, next), sizeof(struct O),
          offsetof(struct O, b), offsetof(struct O, rest), _Alignof(struct O), sizeof(struct K)); }`,
    });
    succeed("cc", ["a.c", "-o", "a"], { cwd });
    const ours = [
      Point.size,
      Point.offsets.next,
      Outer.size,
      Outer.offsets.b,
      Outer.offsets.rest,
      Outer.alignment,
      Packed.size,
    ];
    expect(ours.join(" ")).toBe(succeed("./a", [], { cwd }));
  });

  it("addresses fields and elements by name", () => {
    const point = Point.at(rdi);
    builds((a) => [a.mov(eax, point.x), a.mov(rax, point.next)], "8b 47 04 48 8b 47 18");
    builds((a) => [a.mov(cx, point.tags.at(2)), a.mov(cx, point.tags.at(rsi))], "66 8b 4f 0c 66 8b 4c 77 08");
    builds((a) => [a.lea(rax, point.tags.$), a.mov(eax, array(Point).at(rdi).at(3).x)], "48 8d 47 08 8b 47 64");
    refuses((a) => a.mov(rax, point.x), "invalid-instruction");
    fails(() => point.tags.at(5), "value-out-of-range");
    fails(() => array(Point).at(rdi).at(rsi), "invalid-argument");
    fails(() => Point.at(rdi, rax).tags.at(rsi), "invalid-argument");
    fails(() => struct({ x: "int" }), "invalid-argument");
  });
});

describe("labels", () => {
  const bytes = "eb 01 90 75 fb 48 8d 05 f4 ff ff ff e8 f3 ff ff ff";

  it("has global ones", () => {
    builds((a) => {
      a.label("a");
      a.jmp("b");
      a.nop();
      a.label("b");
      a.jne("a");
      a.lea(rax, ptr("a"));
      a.call(named("b").plus(1));
    }, bytes);
  });

  it("has local ones", () => {
    builds((a) => {
      a.local("x");
      const first = a.label();
      a.jmp(forward("x"));
      a.nop();
      a.local("x");
      a.jne(first);
      a.lea(rax, ptr(first));
      a.call(backward("x").plus(1));
      a.local("x");
    }, bytes);
    refuses((a) => a.jmp(backward("x")), "undefined-label");
    refuses((a) => a.label(forward("x")), "invalid-argument");
  });

  it("has dynamic ones, which belong to one assembler", () => {
    const a = new jas.Assembler();
    const done = a.newLabel("done");
    a.jmp(near(done));
    expect(fails(() => a.offsetOf(done), "undefined-label")).toContain("done");
    a.label(done);
    a.jmp(short(done));
    expect([a.offsetOf(done), hex(a.toBytes())]).toEqual([5, "e9 00 00 00 00 eb fe"]);
    refuses((other) => other.jmp(done), "invalid-argument");
    fails(() => a.label(done), "duplicate-label");
    fails(() => a.label(undefined), "invalid-argument");
  });

  it("goes on after an undefined label", () => {
    const a = build((a) => [a.label("start"), a.jmp("strat")]);
    expect(fails(() => a.toBytes(), "undefined-label")).toMatch(/`strat`.*`start`/);
    a.label("strat");
    expect(hex(a.toBytes())).toBe("e9 00 00 00 00");
  });

  it("reports a jump out of range, which a patch can mend", () => {
    const a = build((a) => [a.jrcxz("far"), a.reserve(128), a.label("far")]);
    expect(fails(() => a.toBytes(), "jump-out-of-range")).toMatch(/`far` at offset 1.*128 bytes/);
    a.alter(0, 2, () => a.ud2());
    expect(hex(a.toBytes().subarray(0, 3))).toBe("0f 0b 00");
  });

  const piece = fc.oneof(
    fc.record({ jump: fc.constantFrom("jmp", "jz", "call"), to: fc.nat(7) }),
    fc.record({ label: fc.nat(7) }),
    fc.record({ space: fc.nat(70) }),
    fc.record({ address: fc.nat(7) }),
    fc.record({ ask: fc.constant(true) }),
  );
  const programs = fc.sample(fc.array(piece, { minLength: 10, maxLength: 60, size: "max" }), { seed: 7, numRuns: 80 });
  const whole = (program) => {
    const defined = new Set();
    const ends = Array.from({ length: 8 }, (_, label) => ({ label }));
    return [...program, ...ends].filter(
      ({ label }) => label === undefined || (!defined.has(label) && defined.add(label)),
    );
  };
  const play = (a, { jump, to, label, space, address }, stem = "l") => {
    if (jump) a[jump](stem + to);
    if (label !== undefined) a.label(stem + label);
    if (space) a.bytes(new Uint8Array(space).fill(0x90));
    if (address !== undefined) a.lea(rax, ptr(stem + address));
  };

  it("sizes jumps as the text path does", () => {
    const line =
      (n) =>
      ({ jump, to, label, space, address }) =>
        jump
          ? `${jump} p${n}l${to}`
          : label !== undefined
            ? `p${n}l${label}:`
            : address !== undefined
              ? `lea rax, [rel p${n}l${address}]`
              : `times ${space ?? 0} nop`;
    const source = programs.flatMap((program, n) => whole(program).map(line(n)));
    const built = programs.map((program) => build((a) => whole(program).map((each) => play(a, each))).toBytes());
    expect(hex(Buffer.concat(built))).toBe(hex(jas.assemble(source.join("\n"), { format: "bin", bits: 64 }).bytes));
  });

  it("settles a long program as it goes, with every jump on its label", () => {
    const a = new jas.Assembler();
    const parts = programs.map((program) => build((a) => whole(program).map((each) => play(a, each))).toBytes());
    for (const [n, program] of programs.entries()) for (const each of whole(program)) play(a, each, `p${n}l`);
    const lengthsAside = (bytes: Uint8Array) => {
      const decoder = new Decoder(64, bytes, 0);
      const all = decoder.decodeAll();
      const places = new Map(all.map((each, i) => [each.ip, i]));
      return all.map(
        (each) =>
          `${each.mnemonic} ${places.get(each.isIpRelMemoryOperand ? each.ipRelMemoryAddress : each.nearBranchTarget)}`,
      );
    };
    expect(lengthsAside(a.toBytes())).toEqual(lengthsAside(Buffer.concat(parts)));
  });

  it("keeps every offset that it has given true, and every jump on its label", () => {
    for (const program of programs) {
      const a = new jas.Assembler();
      const asked = [];
      const jumps = [];
      for (const each of whole(program)) {
        if (each.ask) asked.push([a.label(), a.offset]);
        if (each.space % 5 === 0) a.align(16);
        play(a, each);
        if (each.jump || each.address !== undefined)
          jumps.push([a.label(), `l${each.to ?? each.address}`, a.label(), each]);
      }
      const code = Buffer.from(a.toBytes());
      for (const [label, offset] of asked) expect(a.offsetOf(label)).toBe(offset);
      for (const [after, target] of jumps) {
        const end = a.offsetOf(after);
        const distance = a.offsetOf(target) - end;
        const isShort = [0xeb, 0x74].includes(code[end - 2]) && code.readInt8(end - 1) === distance;
        expect(isShort || code.readInt32LE(end - 4) === distance).toBe(true);
      }
    }
  });
});

describe("data", () => {
  it("pushes bytes and integers", () => {
    builds(
      (a) => [a.db(1, -1), a.dw(0x302), a.dd(-2), a.dq(2n ** 63n)],
      "01 ff 02 03 fe ff ff ff 00 00 00 00 00 00 00 80",
    );
    builds(
      (a) => [a.bytes("é"), a.bytes([7]), a.bytes(new Uint16Array([1, 2]).subarray(1)), a.reserve(1)],
      "c3 a9 07 02 00 00",
    );
    refuses((a) => a.reserve(2 ** 40), "buffer-full");
  });

  it("aligns code with no-ops, and data with zeros", () => {
    builds((a) => [a.ret(), a.align(8), a.ret()], "c3 0f 1f 80 00 00 00 00 c3");
    builds((a) => [a.jmp("x"), a.align(4), a.label("x")], "eb 02 66 90");
    builds((a) => [a.section(".data"), a.db(1), a.align(4), a.db(2)], "01 00 00 00 02");
    refuses((a) => a.align(12), "invalid-argument");
  });
});

describe("patches", () => {
  const filled = () => build((a) => [a.label("a"), a.call("gone"), a.label("b"), a.bytes([1, 2, 3]), a.label("c")]);

  it("replace code with its references, and are padded", () => {
    const a = filled();
    a.alter("a", "b", () => a.jmp("c"));
    a.alter(6, 7, () => a.db(a.offset));
    a.ret();
    expect(hex(a.toBytes())).toBe("eb 06 0f 1f 00 01 06 03 c3");
  });

  it("change nothing if they fail", () => {
    const a = filled();
    fails(() => a.alter("b", "c", () => [a.label("gone"), a.jmp("a"), a.mov(eax, 1)]), "invalid-patch");
    fails(() => a.alter(0, 2, () => a.nop()), "invalid-patch");
    fails(() => a.alter(7, 9, () => a.nop()), "invalid-patch");
    fails(() => a.alter("b", "c", () => [a.nop(), a.toBytes()]), "invalid-state");
    fails(() => a.alter("b", "c", () => a.section(".data")), "invalid-state");
    a.label("gone");
    expect(hex(a.toBytes())).toBe("e8 03 00 00 00 01 02 03");
  });
});

describe("results", () => {
  it("gives flat bytes for an origin, as often as asked", () => {
    const a = build((a) => [a.jmp(0, "s"), a.label("s"), a.mov(si, "s"), a.mov(al, byte(bx, si))], { bits: 16 });
    expect(hex(a.toBytes({ origin: 0x7c00 }))).toBe("ea 05 7c 00 00 be 05 7c 8a 00");
    expect(hex(a.toBytes({ origin: 1 }))).toBe("ea 06 00 00 00 be 06 00 8a 00");
    fails(() => build((a) => [a.extern("f"), a.call("f")]).toBytes(), "invalid-reference");
  });

  it("gives an object that links into a PIE", () => {
    const a = new jas.Assembler();
    a.extern("printf");
    a.export("main", { type: "function", end: "end" });
    a.label("main");
    a.push(rbx);
    a.add(dword("count"), 42);
    a.mov(rdi, qword("pointer"));
    a.mov(jas.esi, dword("count"));
    a.xor(eax, eax);
    a.call("printf");
    a.xor(eax, eax);
    a.pop(rbx);
    a.ret();
    a.label("end");
    a.section(".rodata");
    const format = a.label();
    a.bytes("%d\n\0");
    a.section(".data");
    a.label("pointer");
    a.dq(format);
    a.section(".bss");
    a.label("count");
    a.reserve(4);
    fails(() => a.db(1), "invalid-state");
    fails(() => a.nop(), "invalid-state");
    fails(() => a.section(".data", { executable: true }), "invalid-argument");
    const cwd = scratch({ "a.o": a.toElf() });
    succeed("cc", ["-pie", "-Wl,--fatal-warnings", "a.o", "-o", "a"], { cwd });
    expect(succeed("./a", [], { cwd })).toBe("42\n");
    expect(Number(readElf(a.toElf()).symbol("main").size)).toBe(a.offsetOf("end"));
  });

  it("gives ELF32 for 32-bit code, and refuses an export that is not defined", () => {
    expect(build((a) => a.ret(), { bits: 32 }).toElf()[4]).toBe(1);
    fails(() => build((a) => a.export("main")).toElf(), "undefined-label");
  });
});
