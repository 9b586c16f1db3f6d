import { describe, expect, test } from "vitest";
import { has, succeed } from "../support/tools.js";
import { analyse, warningsOf } from "./support.js";

const PROGRAM = `
extern int use(const void *, ...), pick(int);
extern void fail(const char *) __attribute__((noreturn));
extern __thread int counter;
static __attribute__((noinline)) int helper(int x) { return x * 3 + 1; }

long many(long a, long b, long c, long d, long e, long f, long g) {
  long sum = 0;
  for (int i = 0; i < a; i++) sum += use(0, a, b, c, d, e, f, g, i) * b + helper(c);
  return sum + d + e + f + g;
}

int cases(int x, int y) {
  switch (x) {
    case 0: return pick(y) + x * y;
    case 1: return counter++;
    case 2: fail("two");
    case 3: y = pick(y);
    case 4: return pick(y + 1);
    case 5: return y * pick(x);
    default: __builtin_unreachable();
  }
}

int dynamic(int n) {
  _Alignas(64) char aligned[100000];
  int total = 0;
  while (n--) { char buffer[n + 1]; total += use(buffer, aligned); }
  return total;
}

double floats(const double *values, int n) {
  double sum = 0;
  for (int i = 0; i < n; i++) {
    if (__builtin_expect(values[i] < 0, 0)) fail("negative");
    sum += values[i] * use(values, sum);
  }
  return sum;
}

int threaded(const char *code, int value) {
  static void *const table[] = {&&add, &&call, &&stop};
  goto *table[*code++];
add: value++; goto *table[*code++];
call: value += pick(value); goto *table[*code++];
stop: return value;
}
`;

const compile = (compiler, flags) =>
  succeed(compiler, ["-S", "-masm=intel", ...flags.split(" "), "-xc", "-", "-o", "-"], { input: PROGRAM });

const gnu = { syntax: "gnu" };
const LEVELS = ["-O0", "-O1", "-O2", "-O3 -fPIC -fstack-clash-protection -fstack-protector-all", "-Os -g"];

/** The lines that each fault is put into, and what it makes of one. */
const FAULTS = {
  "a dropped push": [/^\s+push\s+r(?:bx|bp|1[2-5])$/, () => ""],
  "a changed sub rsp": [/^\s+sub\s+rsp, \d+$/, (line) => `${line}+8`],
  "a swapped register": [/^\s+pop\s+r(?:bx|bp|1[2-5])$/, (line) => (line.endsWith("rbx") ? "pop r12" : "pop rbx")],
};

describe.each(["gcc", "clang-19"])("%s", (compiler) => {
  test.skipIf(!has(compiler)).each(LEVELS)("%s is followed to the end, and gets no warning", (flags) => {
    const text = compile(compiler, flags);
    expect(warningsOf(text, gnu)).toEqual([]);
    const routines = [...analyse(text, gnu).analysis.routines.values()];
    expect(routines.length).toBeGreaterThanOrEqual(6);
    expect(routines.filter(({ lostAt }) => lostAt !== undefined).map(({ symbol }) => symbol.name)).toEqual([]);
  });

  test.skipIf(!has(compiler)).each(Object.keys(FAULTS))("%s is caught", (name) => {
    // Behind the frame pointer of `dynamic`, a changed frame is no fault.
    const lines = compile(compiler, "-O2").split("\n");
    const [from, to] = [/^dynamic:/, /\.size\s+dynamic,/].map((mark) => lines.findIndex((line) => mark.test(line)));
    const [pattern, spoil] = FAULTS[name];
    const seeded = lines.flatMap((line, i) => (pattern.test(line) && (i < from || i > to) ? i : []));
    const missed = seeded.filter((i) => warningsOf(lines.with(i, spoil(lines[i])).join("\n"), gnu).length === 0);
    expect(seeded.length).toBeGreaterThan(0);
    expect(missed.map((i) => `${i + 1}: ${lines[i]}`)).toEqual([]);
  });
});
