import { readFileSync } from "node:fs";
import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { host } from "../../src/jit/host.js";
import { JitAssembler, type JitOptions, memoryAt, nativeSymbol, SharedCode } from "../../src/jit/index.js";
import * as jas from "../../src/library/index.js";
import { fails } from "./support.js";

const { eax, edi, rax, rcx, rdi, rsi, rsp, xmm0, xmm1, array, dword, imm, named, ptr, qword, short, struct } = jas;

const open: { dispose(): void }[] = [];
afterEach(() => {
  vi.restoreAllMocks();
  for (const each of open.splice(0)) each.dispose();
});

function jit(options?: JitOptions): JitAssembler {
  const a = new JitAssembler(options);
  open.push(a);
  return a;
}

/** Commits a function that returns a number. */
function constant(a, value: number): () => number {
  const entry = a.label();
  a.mov(eax, value);
  a.ret();
  a.commit();
  return a.function(entry, [], "i32");
}

function mappings() {
  return [...readFileSync("/proc/self/maps", "latin1").matchAll(/^(\w+)-(\w+) (...)/gm)].map(
    ([, from, to, rights]) => ({
      from: BigInt(`0x${from}`),
      to: BigInt(`0x${to}`),
      rights,
    }),
  );
}

const rightsAt = (address: bigint) => mappings().find(({ from, to }) => from <= address && address < to)?.rights;

describe.skipIf(process.platform !== "linux" || process.arch !== "x64")("the JIT", () => {
  it("passes and returns each type", () => {
    const a = jit();
    a.asm`
      same: mov rax, rdi
      ret
      sum: cvtss2sd xmm0, xmm0
      addsd ${xmm0}, ${xmm1}
      ret
      seventh: mov rax, [rsp+8]
      ret`;
    a.commit();
    const same = (type) => a.function("same", [type], type);
    expect([same("i8")(-128), same("u16")(65535), same("i32")(-1), same("bool")(true)]).toEqual([
      -128,
      65535,
      -1,
      true,
    ]);
    expect([same("i64")(-5), same("u64")(2n ** 64n - 1n), same("ptr")(null), same("ptr")(8n)]).toEqual([
      -5n,
      2n ** 64n - 1n,
      0n,
      8n,
    ]);
    expect(a.function("sum", ["f32", "f64"], "f64")(1.5, 2.25)).toBe(3.75);
    expect(a.function("seventh", Array(7).fill("i32"), "i32")(1, 2, 3, 4, 5, 6, 7)).toBe(7);
    for (const [type, value] of [
      ["u8", 256],
      ["u32", -1],
      ["i64", 2n ** 63n],
    ])
      fails(() => same(type)(value), "value-out-of-range");
    for (const [type, value] of [
      ["i32", 1.5],
      ["f64", 1n],
      ["ptr", "text"],
      ["ptr", [1]],
    ])
      fails(() => same(type)(value), "invalid-argument");
    fails(() => same("i32")(), "invalid-argument");
    fails(() => same("int"), "invalid-argument");
  });

  it("keeps functions valid as the buffer grows", () => {
    const a = jit();
    const functions = Array.from({ length: 300 }, (_, i) => {
      a.reserve(i % 50 === 49 ? 1 << 20 : i);
      return constant(a, i);
    });
    expect(functions.map((each) => each())).toEqual(functions.map((_, i) => i));
  });

  it("lets new code call committed code", () => {
    const a = jit();
    a.label("seven");
    constant(a, 7);
    a.asm`
      eight: call seven
      inc eax
      ret`;
    fails(() => a.function("eight", [], "i32"), "uncommitted-label");
    a.commit();
    expect(a.function("eight", [], "i32")()).toBe(8);
  });

  it("never has a page that is writable and executable", () => {
    const a = jit();
    const both = () => mappings().filter(({ rights }) => rights === "rwx");
    // V8 has such pages of its own, so what counts is each page that the JIT handles, at each step.
    const seen = new Set<string>();
    for (const call of ["memcpy", "mprotect", "mremap"] as const) {
      const real = host()[call];
      vi.spyOn(host(), call).mockImplementation((at, ...rest) => {
        seen.add(`${call} ${rightsAt(at)}`);
        return real(at, ...rest);
      });
    }
    const first = constant(a, 1);
    a.call(nativeSymbol("abort"));
    a.reserve(10_000);
    constant(a, 2);
    a.alter(0, 5, () => a.mov(eax, 3));
    const start = a.addressOf(0);
    expect([...seen].sort()).toEqual(["memcpy rw-", "mprotect rw-", "mremap r-x"]);
    expect([0n, 4096n, 8192n, 12288n].map((offset) => rightsAt(start + offset))).toEqual(["r-x", "r-x", "r-x", "---"]);
    expect(both().filter(({ from, to }) => to > start - 2n ** 20n && from < start + 2n ** 30n)).toEqual([]);
    expect(first()).toBe(3);
  });

  it("does not use up the process's mappings", () => {
    const a = jit();
    for (let i = 0; i < 1000; i++) [a.reserve(3000), a.commit()];
    const start = a.addressOf(0);
    expect(mappings().filter(({ from }) => from >= start && from < start + 3_000_000n).length).toBeLessThan(80);
  });

  it("patches committed and uncommitted code", () => {
    const a = jit();
    a.label("f");
    a.mov(eax, imm(1, 32));
    a.label("end");
    a.ret();
    a.alter("f", "end", () => a.mov(eax, 2));
    a.commit();
    const f = a.function("f", [], "i32");
    expect(f()).toBe(2);
    a.asm`
      g: mov eax, 3
      ret`;
    fails(() => a.alter("f", "end", () => a.jmp("g")), "uncommitted-label");
    const twoJumps = () => [a.jz("f"), a.jmp("g")];
    fails(() => a.alter("f", "end", twoJumps), "uncommitted-label");
    fails(() => a.alter("f", "end", () => a.jmp("h")), "undefined-label");
    fails(() => a.alter("f", "end", () => a.mov(rax, 2n ** 40n)), "invalid-patch");
    fails(() => a.alter(5, 7, () => a.nop()), "invalid-patch");
    expect(f()).toBe(2);
    a.commit();
    a.alter("f", "end", () => a.jmp("g"));
    expect(f()).toBe(3);
  });

  it("hands the code to an executable, which releases it", () => {
    const a = new JitAssembler();
    const early = constant(a, 1);
    a.asm`
      late: mov eax, 2
      ret`;
    const code = a.finalize();
    a.dispose();
    const [late, start] = [code.function("late", [], "i32"), code.addressOf(0)];
    expect([early(), late(), code.size, rightsAt(start)]).toEqual([1, 2, 12, "r-x"]);
    fails(() => a.nop(), "invalid-state");
    code[Symbol.dispose]();
    expect(rightsAt(start)).not.toBe("r-x");
    for (const action of [early, late, () => code.function("late", [], "void"), () => code.share()])
      fails(action, "disposed");
    code.dispose();
  });

  it("refuses all use after it is disposed of", () => {
    const a = jit();
    const f = constant(a, 1);
    a.dispose();
    for (const action of [f, () => a.nop(), () => a.db(0), () => a.commit(), () => a.asm`nop`])
      fails(action, "disposed");
  });

  it("calls C functions", () => {
    const a = jit();
    a.extern("strlen");
    a.extern("cos", nativeSymbol("cos", "libm.so.6"));
    a.asm`
      length: jmp strlen
      cosine: jmp cos
      byAddress: jmp ${nativeSymbol("labs")}
      byTable: jmp ${qword(named("strlen").wrt("got"))}
      byRegister: mov rax, strlen
      jmp rax`;
    a.commit();
    const text = new TextEncoder().encode("four\0");
    expect(["length", "byTable", "byRegister"].map((name) => a.function(name, ["ptr"], "u64")(text))).toEqual([
      4n,
      4n,
      4n,
    ]);
    expect(a.function("cosine", ["f64"], "f64")(0)).toBe(1);
    expect(a.function("byAddress", ["i64"], "i64")(-9)).toBe(9n);
    fails(() => a.extern("no_such_function"), "symbol-not-found");
    fails(() => nativeSymbol("cos", "./no-such-library.so"), "symbol-not-found");
    fails(() => a.label("strlen"), "duplicate-label");
  });

  const callsBack = (a, address) => {
    const entry = a.label();
    a.sub(rsp, 8);
    a.call(address);
    a.add(rsp, 8);
    a.inc(eax);
    a.ret();
    a.commit();
    return entry;
  };

  const callsAction = (a, action) => callsBack(a, a.callback([], "i32", action));

  const disposesOfItself = (a) =>
    callsAction(a, () => {
      a.dispose();
      return 6;
    });

  it("calls JavaScript", () => {
    const a = jit();
    const sum = a.callback(["ptr", "i32"], "i32", (at, count) => memoryAt(at, count).reduce((x, y) => x + y));
    expect(a.function(callsBack(a, sum), ["ptr", "i32"], "i32")(new Uint8Array([1, 2, 4]), 3)).toBe(8);
  });

  it("throws a callback's error once the code has returned", () => {
    const a = jit();
    const action = vi
      .fn()
      .mockReturnValueOnce("text")
      .mockImplementationOnce(() => JSON.parse("{"))
      .mockReturnValue(1);
    const f = a.function(callsBack(a, a.callback([], "i32", action)), [], "i32");
    fails(f, "invalid-argument");
    expect(f).toThrow(SyntaxError);
    expect(f()).toBe(2);
  });

  it("lets a callback commit, patch and dispose", () => {
    const a = jit();
    const action = () => {
      const compiled = constant(a, 5);
      a.alter(a.committed - 6, a.committed - 1, () => a.mov(eax, 6));
      const result = compiled();
      a.dispose();
      return result;
    };
    const f = a.function(callsBack(a, a.callback([], "i32", action)), [], "i32");
    expect(f()).toBe(7);
    fails(f, "disposed");
  });

  describe("with two assemblers", () => {
    const reaches = {
      "an address": (b, address) => b.jmp(address),
      "an extern": (b, address) => [b.extern("other", address), b.jmp("other")],
      "an immediate": (b, address) => [b.mov(rax, address), b.jmp(rax)],
      data: (b, address) => [b.jmp(qword("slot")), b.label("slot"), b.dq(address)],
    };

    it.for(Object.keys(reaches))("keeps code that the other reaches by %s", (way) => {
      const [a, b] = [jit(), jit()];
      const address = a.addressOf(callsAction(a, () => 4));
      reaches[way](b, address);
      b.commit();
      a.dispose();
      expect(b.function(0, [], "i32")()).toBe(5);
      b.dispose();
      expect(rightsAt(address)).not.toBe("r-x");
    });

    it("frees two that reach each other", () => {
      const both = [jit(), jit()];
      for (const each of both) constant(each, 1);
      const addresses = both.map((each) => each.addressOf(0));
      for (const [i, each] of both.entries()) [each.jmp(addresses[1 - i]), each.commit()];
      for (const each of both) each.dispose();
      expect(addresses.map(rightsAt)).not.toContain("r-x");
    });

    /** A function of one assembler that jumps to the address that it is given, so that no link is on record. */
    const jumper = () => {
      const b = jit();
      b.jmp(rdi);
      b.commit();
      return b.function(0, ["ptr"], "i32");
    };

    it("lets a callback dispose of code that was entered through the other", () => {
      const a = jit();
      const address = a.addressOf(disposesOfItself(a));
      expect(jumper()(address)).toBe(7);
      expect(rightsAt(address)).not.toBe("r-x");
    });

    it("throws a callback's error from whichever function was called", () => {
      const a = jit();
      const entry = callsAction(a, () => JSON.parse("{"));
      expect(() => jumper()(a.addressOf(entry))).toThrow(SyntaxError);
      expect(new SharedCode(a.share()).function(a.offsetOf(entry), [], "i32")).toThrow(SyntaxError);
    });

    it("frees at once what a callback has both made and disposed of", () => {
      const a = jit();
      const action = () => {
        const b = jit();
        const result = constant(b, 1)();
        const address = b.addressOf(0);
        b.dispose();
        expect(rightsAt(address)).not.toBe("r-x");
        return result;
      };
      expect(a.function(callsBack(a, a.callback([], "i32", action)), [], "i32")()).toBe(2);
    });
  });

  it("lets a callback dispose of code that another library has called", async () => {
    const a = jit();
    const address = a.addressOf(disposesOfItself(a));
    expect(host().koffi.call(address, host().prototype("int", []))).toBe(7);
    await Promise.resolve();
    expect(rightsAt(address)).not.toBe("r-x");
  });

  it("goes on after callbacks have overflowed the stack", () => {
    const a = jit();
    const f = a.function(
      callsAction(a, () => f()),
      [],
      "i32",
    );
    expect(f).toThrow();
    const address = a.addressOf(0);
    a.dispose();
    expect(rightsAt(address)).not.toBe("r-x");
  });

  it("gives no view of memory that cannot be read", () => {
    const a = jit();
    constant(a, 1);
    const start = a.addressOf(0);
    expect([...memoryAt(start, 6)]).toEqual([0xb8, 1, 0, 0, 0, 0xc3]);
    for (const address of [1n, 2n ** 47n, 2n ** 63n, 2n ** 64n - 1n, 2n ** 64n, 2n ** 64n + start, start + 4096n])
      fails(() => memoryAt(address, 4), "invalid-argument");
    fails(() => memoryAt(start, 4097), "invalid-argument");
  });

  it("refuses an array whose buffer has been transferred", () => {
    const a = jit();
    const f = constant(a, 1);
    const [pinned, loose] = [new Uint8Array(8), new Uint8Array(8)];
    a.pin(pinned);
    structuredClone(loose.buffer, { transfer: [loose.buffer] });
    fails(() => a.pin(loose), "invalid-argument");
    fails(() => a.function(0, ["ptr"], "i32")(loose), "invalid-argument");
    expect(a.function(0, ["ptr"], "i32")(new Uint8Array(0))).toBe(1);
    structuredClone(pinned.buffer, { transfer: [pinned.buffer] });
    fails(f, "invalid-state");
  });

  it("refuses a damaged handle, and a name that C would cut short", () => {
    const a = jit();
    constant(a, 1);
    for (const damage of [{ base: 8n }, { base: 8 }, { lock: new SharedArrayBuffer(4) }, { labels: {} }])
      fails(() => new SharedCode({ ...a.share(), ...damage }), "invalid-argument");
    fails(() => nativeSymbol("abs\0olute"), "invalid-argument");
  });

  it("reads and writes typed arrays, as arguments and pinned", () => {
    const a = jit();
    const Pair = struct({ x: "i32", y: "i32" });
    const calls = new Int32Array(1);
    a.label("addUp");
    a.mov(eax, Pair.at(rdi).x);
    a.add(Pair.at(rdi).y, eax);
    a.mov(rcx, a.pin(calls));
    a.inc(array("i32").at(rcx).at(0));
    a.ret();
    a.commit();
    const numbers = new Int32Array([1, 2, 3]);
    for (const view of [numbers, numbers.subarray(1)]) a.function("addUp", ["ptr"], "void")(view);
    expect([[...numbers], calls[0]]).toEqual([[1, 3, 6], 2]);
  });

  it("fills in addresses, for a table of jumps", () => {
    const a = jit();
    a.asm`
      pick: lea rax, [.table]
      jmp [rax + rdi*8]
      .a: mov eax, 10
      ret
      .b: mov eax, 11
      ret
      .table: dq .a, .b`;
    a.commit();
    expect([0, 1].map((i) => a.function("pick", ["u64"], "i32")(i))).toEqual([10, 11]);
  });

  it("runs any mixture of commits, patches, failures and discards", () => {
    for (let seed = 0; seed < 6; seed++) {
      const dice = fc.sample(fc.nat(999), { seed, numRuns: 12_000, unbiased: true });
      const roll = (sides: number) => dice.pop() % sides;
      const a = jit();
      /** Each block adds its amount, and jumps over traps to the next. */
      const blocks = [{ amount: 0, from: a.label(), to: undefined }];
      let committed = 0;
      a.xor(eax, eax);
      for (let i = 0; i < 1000; i++) {
        const [amount, from, next] = [roll(1000), a.label(), a.newLabel()];
        a.add(eax, imm(amount, 32));
        blocks.push({ amount, from, to: a.label() });
        if (roll(2)) a.jmp(next);
        else a.asm`jmp ${next}`;
        a.bytes(new Uint8Array(roll(140)).fill(0xcc));
        if (roll(20) === 0) a.align(32);
        if (roll(20) === 0)
          fails(
            () => a.asm`jz ${next}
${next}: mov eax, bl`,
            "invalid-instruction",
          );
        // The even seeds are left alone for long enough to settle by themselves.
        const event = roll(seed % 2 ? 40 : 1000);
        if (event === 0) fails(() => a.commit(), "undefined-label");
        a.label(next);
        if (event === 1 || i === 0) {
          a.commit();
          committed = blocks.length;
        }
        if (event === 2) {
          a.discard();
          blocks.length = committed;
        }
        if (event !== 3) continue;
        const block = blocks[1 + roll(blocks.length - 1)];
        block.amount = roll(1000);
        a.alter(block.from, block.to, () => a.add(eax, block.amount));
      }
      a.ret();
      a.commit();
      expect(a.function(0, [], "i32")()).toBe(blocks.reduce((sum, { amount }) => sum + amount, 0));
    }
  });

  describe("stays usable after", () => {
    it("an undefined or a duplicate label", () => {
      const a = jit();
      a.label("f");
      a.jmp("g");
      fails(() => a.commit(), "undefined-label");
      fails(() => a.label("f"), "duplicate-label");
      a.label("g");
      constant(a, 4);
      expect(a.function("f", [], "i32")()).toBe(4);
    });

    it.for([
      ["jump-out-of-range", (a) => [a.jmp(short("far")), a.reserve(200), a.label("far")]],
      ["invalid-reference", (a) => a.jmp(a.offsetOf("new"))],
      ["buffer-full", (a) => a.reserve(4091)],
      ["invalid-reference", (a) => a.mov(eax, dword(null, rsi, 4, "new"))],
      ["invalid-reference", (a) => [a.extern("environ"), a.mov(rax, ptr("environ"))]],
    ])("%s", ([code, write]) => {
      const a = jit({ capacity: 4096 });
      a.local("x");
      const old = constant(a, 1);
      a.label("new");
      a.local("x");
      a.mov(edi, 0);
      write(a);
      fails(() => a.commit(), code);
      a.discard();
      a.label("new");
      a.jmp(jas.backward("x"));
      a.commit();
      expect([old(), a.function("new", [], "i32")(), a.committed]).toEqual([1, 1, 8]);
    });

    it.for(["mmap", "mprotect", "mremap"] as const)("a failed %s", (call) => {
      const a = jit();
      const old = constant(a, 1);
      vi.spyOn(host(), call).mockReturnValueOnce(-1).mockReturnValueOnce(-1);
      a.asm`
        f: mov eax, 2
        ret`;
      fails(() => a.commit(), "mapping-failed");
      fails(() => a.alter(0, 5, () => a.mov(eax, 3)), "mapping-failed");
      expect(old()).toBe(1);
      a.commit();
      expect([old(), a.function("f", [], "i32")()]).toEqual([1, 2]);
    });

    it("an unsupported host", () => {
      const a = jit();
      a.mov(eax, 1);
      a.ret();
      vi.spyOn(process, "arch", "get").mockReturnValue("arm64");
      expect(fails(() => a.commit(), "unsupported-host")).toContain("arm64");
      vi.restoreAllMocks();
      a.commit();
      expect(a.function(0, [], "i32")()).toBe(1);
    });
  });
});
