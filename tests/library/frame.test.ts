import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as jas from "../../src/library/index.js";
import { hex } from "../support/text.js";
import { has, nasm, scratch, succeed } from "../support/tools.js";
import { build, fails, refuses } from "./support.js";

const { Assembler, bh, eax, ebx, esi, ptr, qword, r10, r11, r12, r13, rax, rbp, rbx, rcx, rdi, register, rsi, rsp } =
  jas;
const { xmm5, xmm6, ymm15 } = jas;

function frames(options: jas.FrameOptions, text: string): void {
  const a = build((a) => a.epilogue(a.prologue(options)));
  expect(hex(a.toBytes()), text).toBe(hex(nasm(`bits 64 / ${text}`, ["-f", "bin"])));
}

it.skipIf(!has("nasm"))("saves only what the convention keeps, and aligns the stack", () => {
  frames({ calls: false, uses: [rax, rsi, xmm6] }, "ret");
  frames({}, "sub rsp, 8 / add rsp, 8 / ret");
  frames({ uses: [bh, ebx, esi] }, "push rbx / pop rbx / ret");
  frames({ uses: [r12, rbx], locals: 20 }, "push rbx / push r12 / sub rsp, 40 / add rsp, 40 / pop r12 / pop rbx / ret");
  frames(
    { framePointer: true, uses: [rbx] },
    "push rbp / mov rbp, rsp / push rbx / sub rsp, 8 / lea rsp, [rbp-8] / pop rbx / pop rbp / ret",
  );
  frames({ convention: "win64" }, "sub rsp, 40 / add rsp, 40 / ret");
  frames(
    { convention: "win64", uses: [esi, xmm5, xmm6] },
    "push rsi / sub rsp, 48 / movaps [rsp+32], xmm6 / movaps xmm6, [rsp+32] / add rsp, 48 / pop rsi / ret",
  );
  frames(
    { convention: "win64", uses: [ymm15], calls: false, framePointer: true },
    "push rbp / sub rsp, 16 / lea rbp, [rsp+16] / vmovaps [rbp-16], xmm15 / vmovaps xmm15, [rbp-16] / lea rsp, [rbp] / pop rbp / ret",
  );
});

it("leaves out the return for a tail call", () => {
  expect(hex(build((a) => a.epilogue(a.prologue({ uses: [rbx] }), { ret: false })).toBytes())).toBe("53 5b");
});

it("refuses a wrong frame, and writes none of it", () => {
  expect(refuses((a) => a.prologue({ local: 8 }), "invalid-argument")).toContain("is `locals` meant?");
  refuses((a) => a.prologue({ convention: "cdecl" }), "invalid-argument");
  refuses((a) => a.prologue({ uses: ["rbx"] }), "invalid-argument");
  refuses((a) => a.prologue({ uses: rbx }), "invalid-argument");
  refuses((a) => a.prologue({ uses: [rbp], alignment: 32 }), "invalid-argument");
  refuses((a) => a.prologue({ calls: false, stackArguments: 1 }), "invalid-argument");
  refuses((a) => a.prologue({ locals: 2 ** 31 }), "value-out-of-range");
  refuses((a) => a.prologue(), "invalid-state", { bits: 32 });
  refuses((a) => a.prologue({ convention: "win64", uses: [rbx, ymm15] }), "invalid-instruction", { cpu: "x86-64-v2" });
  refuses((a) => a.epilogue({}), "invalid-argument");
  fails(() => new Assembler().prologue({ stackArguments: 1 }).outgoing(1), "invalid-argument");
});

const general = (...numbers: number[]) => numbers.map((number) => register("r64", number));
const vectors = (from: number) => Array.from({ length: 16 - from }, (_, i) => register("xmm", from + i));

/** What the two ABI documents say. */
const ABI = {
  sysv64: { kept: general(3, 5, 12, 13, 14, 15), inRegisters: general(7, 6, 2, 1, 8, 9), shadow: 0 },
  win64: {
    kept: [...general(3, 5, 6, 7, 12, 13, 14, 15), ...vectors(6)],
    inRegisters: general(1, 2, 8, 9),
    shadow: 32,
  },
};

/** Passes its eight arguments on to C, or returns its last. It gives 0 if its locals are misaligned or overwritten. */
function addFunction(a, options): void {
  const frame = a.prologue(options);
  const onStack = 8 - frame.integerArguments.length;
  const done = a.newLabel();
  if (options.locals > 0) a.mov(qword(frame.locals), -1);
  for (const each of options.uses) each.kind === "xmm" ? a.pcmpeqd(each, each) : a.mov(each, -1);
  a.asm`
    lea r10, ${frame.locals}
    xor eax, eax
    test r10, ${options.locals > 0 ? options.alignment - 1 : 0}
    jnz ${done}
    lea r11, [r10 + ${options.locals}]
  .fill:
    cmp r10, r11
    je .filled
    mov byte [r10], 0x55
    inc r10
    jmp .fill
  .filled:`;
  if (options.framePointer && options.alignment === 16 && options.calls) a.sub(rsp, 48);
  for (let i = 0; i < onStack; i++) {
    a.mov(rax, frame.incoming(i));
    if (options.calls) a.mov(frame.outgoing(i), rax);
  }
  if (options.calls) a.call(`weigh_${options.convention}`);
  if (options.locals > 0)
    a.asm`cmp dword ${frame.locals}, 0x55555555
    je ${done}
    xor eax, eax`;
  a.label(done);
  a.epilogue(frame);
}

/** Adds `long run(char *stack, long *result)`, which gives a bit for each register that `target` has not kept. */
function addCaller(a, target, { kept, inRegisters, shadow }): void {
  const own = general(3, 5, 12, 13, 14, 15, 6);
  for (const each of own) a.push(each);
  a.mov(ptr("stackPointer"), rsp);
  a.mov(rsp, rdi);
  for (let i = 8; i > inRegisters.length; i--) a.push(i);
  a.sub(rsp, shadow);
  a.mov(ptr("atCall"), rsp);
  for (const [i, each] of kept.entries()) {
    a.mov(eax, 1000 + i);
    each.kind === "xmm" ? a.movq(each, rax) : a.mov(each, rax);
  }
  for (const [i, each] of inRegisters.entries()) a.mov(each, i + 1);
  a.call(target);
  a.mov(r10, rax);
  a.xor(eax, eax);
  a.cmp(rsp, ptr("atCall"));
  a.setne(eax.r8());
  for (const [i, each] of kept.entries()) {
    each.kind === "xmm" ? a.movq(r11, each) : a.mov(r11, each);
    a.cmp(r11, 1000 + i);
    a.setne(rcx.r8());
    a.add(eax, eax);
    a.or(eax.r8(), rcx.r8());
  }
  a.mov(rsp, ptr("stackPointer"));
  for (const each of own.toReversed()) a.pop(each);
  a.mov(ptr(rsi), r10);
  a.ret();
}

function everyFrame(): jas.FrameOptions[] {
  return Object.entries(ABI).flatMap(([convention, { kept, inRegisters }]) =>
    [0, 24, 4000, 4032, 4064, 4088, 4096, 8136, 8192, 70_000].flatMap((locals) =>
      [[], [r13], [rbx, r12], kept].flatMap((registers) =>
        [true, false].flatMap((calls) =>
          [
            [16, false],
            [16, true],
            [32, true],
            [64, true],
          ].map(([alignment, framePointer]) => {
            const uses = registers.filter((each) => each !== rbp || !framePointer);
            return {
              convention,
              locals,
              uses,
              calls,
              alignment,
              framePointer,
              stackArguments: calls ? 8 - inRegisters.length : 0,
            };
          }),
        ),
      ),
    ),
  );
}

it("writes frames that the checks pass, and that unwind tables can describe", () => {
  for (const [convention, format] of [
    ["sysv64", "elf64"],
    ["win64", "win64"],
  ]) {
    const a = new Assembler({ listing: true });
    a.extern("callee");
    const sizes = [24, 4064, convention === "win64" ? 70_000 : 8192];
    const all = everyFrame().filter((each) => each.convention === convention && sizes.includes(each.locals));
    for (const [i, options] of all.entries()) {
      a.export(`f${i}`);
      a.label(`f${i}`);
      const frame = a.prologue(options);
      for (const each of options.uses) each.kind === "xmm" ? a.pxor(each, each) : a.mov(each, 0);
      if (options.calls) a.call("callee");
      a.epilogue(frame);
    }
    expect(a.check({ convention })).toEqual([]);
    const source = `extern callee\n${a
      .listing()
      .replace(/^\w+ +\S+/gm, "")
      .replace(/^ +(f\d+):/gm, "global $1\n$&")}`;
    expect(jas.assemble(source, { format, unwind: true }).diagnostics.slice(0, 3)).toEqual([]);
  }
});

it.skipIf(!has("gcc") || process.arch !== "x64" || process.platform !== "linux")(
  "runs between a strict caller and gcc's functions, on a stack with a guard page",
  () => {
    const a = new Assembler();
    const all = everyFrame();
    for (const convention in ABI) a.extern(`weigh_${convention}`);
    const callers = all.map((options) => {
      const entry = a.label();
      addFunction(a, options);
      const caller = a.label();
      addCaller(a, entry, ABI[options.convention]);
      return caller;
    });
    a.section(".data");
    a.export("cases");
    a.label("cases");
    a.dq(...callers, 0);
    a.asm`stackPointer: dq 0
      atCall: dq 0`;
    const cwd = scratch({ "frames.o": a.toElf(), "main.c": readFileSync(new URL("frame-runner.c", import.meta.url)) });
    succeed("gcc", ["-O0", "main.c", "frames.o", "-o", "run"], { cwd });
    const printed = succeed("./run", [], { cwd }).trim().split("\n");
    const wrong = all.flatMap((options, i) =>
      printed[i] === `0 ${options.calls ? 12345678 : 8}`
        ? []
        : { ...options, uses: `${options.uses}`, got: printed[i] },
    );
    expect(wrong.slice(0, 3)).toEqual([]);
  },
);
