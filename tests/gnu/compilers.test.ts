import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { output } from "../support/assemble.js";
import { essence } from "../support/elf.js";
import { bin, gas, has, run, scratch, succeed } from "../support/tools.js";
import { ours, withAs } from "./support.js";

const C_PROGRAM = `
extern int printf(const char *, ...);
extern __thread int theirs;
static __thread int mine = 3;
static long table[64];
int shared;
__attribute__((weak)) int hook(int x) { return x; }
__attribute__((cold, noinline)) static void complain(int x) { printf("bad %d\\n", x); }

long double mix(long double a, double b, float c) { return a * b / c - (a > b ? 1.5L : c); }

void scale(float *restrict to, const float *from, const int *order, int count) {
  for (int i = 0; i < count; i++) to[i] = from[i] > 0 ? from[order[i]] * 2.5f : to[i];
}

int pick(int x, int (*next)(int)) {
  char buffer[x + 1];
  switch (x) {
    case 0: return hook(x) + theirs;
    case 1: return mine++;
    case 2: __builtin_memset(table, 0, sizeof table); break;
    case 3: return __atomic_fetch_add(&shared, 1, __ATOMIC_SEQ_CST);
    case 4: return __builtin_ctz(shared) + table[shared];
    case 5: complain(x); break;
  }
  printf("%s", buffer);
  return next(x);
}
`;

describe.skipIf(!has("gcc", "as"))("gcc's output gives the object of GNU as", () => {
  it.each([
    "-O0 -fcommon",
    "-O2 -g -ffunction-sections -fdata-sections -fcf-protection -fstack-protector-all",
    "-O3 -march=x86-64-v4 -fPIC -fno-plt",
    "-Os -fno-pie -fverbose-asm",
    "-O2 -fPIC -mtls-dialect=gnu2",
    "-O2 -fPIC -mcmodel=large",
    "-O2 -m32 -fPIC",
    "-O1 -m32 -fno-pie -g",
  ])("%s", (flags) => {
    const text = succeed("gcc", ["-S", "-masm=intel", ...flags.split(" "), "-xc", "-", "-o", "-"], {
      input: C_PROGRAM,
    });
    const is32 = flags.includes("-m32");
    const format = is32 ? "elf32" : "elf64";
    const object = ours(text, format);
    expect(essence(object)).toEqual(essence(gas(text, [is32 ? "--32" : "--64"])));
    expect(output(text, { name: "test.s", format, stackNote: false, symbolSizes: false, fastPaths: false })).toEqual(
      object,
    );
  });
});

const THROWER = `extern "C" int printf(const char *, ...);
extern "C" void relay(void (*)(int), int);
thread_local int unwound;
struct Guard { ~Guard() { unwound++; } };
template <typename T> struct Fault { T value; };
template <typename T> __attribute__((noinline)) void fail(T value) {
  Guard guard;
  if (value > 0) throw Fault<T>{value};
}
__attribute__((noinline)) void middle(int value) {
  Guard guard;
  fail<long>(value);
}
int main(int count, char **) {
  try {
    relay(middle, count + 41);
  } catch (Fault<long> &fault) {
    printf("%ld %d\\n", fault.value, unwound);
  }
}
`;

const RELAY = `global relay:function
relay:  .cfi_startproc
        push rbx
        .cfi_adjust_cfa_offset 8
        .cfi_rel_offset rbx, 0
        sub rsp, 48
        .cfi_adjust_cfa_offset 48
        mov rbx, rdi
        mov edi, esi
        call rbx
        add rsp, 48
        .cfi_adjust_cfa_offset -48
        pop rbx
        .cfi_adjust_cfa_offset -8
        ret
        .cfi_endproc
`;

describe.skipIf(!has("g++"))("as the assembler of g++", () => {
  let cwd: string;

  it("builds a program that throws across C++ and NASM frames", () => {
    cwd = withAs({ "main.cc": THROWER, "relay.asm": RELAY });
    succeed(bin(), ["-g", "relay.asm", "-o", "relay.o"], { cwd });
    const flags = ["-O2", "-g", "-masm=intel", "-B", "tools", "-pipe", "-Wl,--fatal-warnings"];
    succeed("g++", [...flags, "main.cc", "relay.o"], { cwd });
    expect(succeed("./a.out", [], { cwd })).toBe("42 2\n");
  });

  it.skipIf(!has("gdb"))("lets gdb show the backtrace with lines", () => {
    const trace = succeed("gdb", ["-batch", "-nx", "-ex", "catch throw", "-ex", "run", "-ex", "bt", "a.out"], { cwd });
    expect(trace).toMatch(
      /fail<long>.* at main.cc:8\n.*middle.* at main.cc:12\n.*relay.* at relay.asm:10\n.*main.* at main.cc:16\n/,
    );
  });

  it("names the flag that is missing", () => {
    const { status, stderr } = run("g++", ["-B", "tools", "-c", "main.cc"], { cwd });
    expect([status, stderr.match(/-masm=intel/g)]).toEqual([1, ["-masm=intel"]]);
  });
});

const RUST_PROGRAM = `
#![no_std]
#![crate_type = "lib"]
#[no_mangle]
pub extern "C" fn triangle(n: u64) -> u64 {
    let mut sum = 0;
    unsafe {
        core::arch::asm!("test {n}, {n}", "jz 3f", "2:", "add {sum}, {n}", "dec {n}", "jnz 2b", "3:",
            n = inout(reg) n => _, sum = inout(reg) sum);
    }
    sum
}
`;

// rustup leaves a `rustc` on the path even where it has no toolchain, so finding one is not enough.
it.skipIf(run("sh", ["-c", "rustc --version"]).status !== 0)("assembles rustc's output", () => {
  const cwd = scratch({ "a.rs": RUST_PROGRAM, "main.c": "long triangle(long); int main() { return triangle(9); }" });
  succeed("rustc", ["-O", "-g", "--emit", "asm", "-C", "llvm-args=-x86-asm-syntax=intel", "a.rs"], { cwd });
  expect(readFileSync(join(cwd, "a.s"), "utf8")).toContain("#APP");
  succeed(bin(), ["a.s", "-o", "a.o"], { cwd });
  succeed("gcc", ["main.c", "a.o"], { cwd });
  expect(run("./a.out", [], { cwd }).status).toBe(45);
});
