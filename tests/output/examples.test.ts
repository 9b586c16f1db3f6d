import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { hex } from "../support/text.js";
import { bin, has, ROOT, scratch, succeed } from "../support/tools.js";

const EXAMPLES = join(ROOT, "examples");

const OUTPUTS = {
  hello: /^Hello, world!\n$/,
  squares: /^1\n4\n9\n16\n25\n$/,
  greet: /^Hello, stranger, from a PIE!\n$/,
  gcd: /^gcd\(1071, 462\) = 21\n$/,
  counter: /^the library says 42, and the program sees 42\n$/,
  sad: /\bavx2\b/.test(readFileSync("/proc/cpuinfo", "utf8")) ? /^AVX2 and C agree/ : /no AVX2/,
};

let build: string;
const make = (...args: string[]) =>
  succeed("make", ["-s", `JAS=${bin()}`, `BUILD=${build}`, ...args], { cwd: EXAMPLES });

beforeAll(() => {
  build = scratch();
  make("LDFLAGS=--fatal-warnings", "CFLAGS=-O2 -Wall -Werror -Wl,--fatal-warnings");
}, 120_000);

describe("the examples", () => {
  it.each(Object.entries(OUTPUTS))("%s runs", (name, expected) => {
    expect(succeed(join(build, name))).toMatch(expected);
  });

  it("start with `make run`", () => expect(make("run")).toMatch(OUTPUTS.hello));

  it("greet is position-independent, with a stack that is not executable", () => {
    const headers = succeed("readelf", ["-lW", join(build, "greet")]);
    expect(headers).toMatch(/type is DYN/);
    expect(headers).toMatch(/GNU_STACK.* RW /);
    expect(succeed(join(build, "greet"), ["you"])).toBe("Hello, you, from a PIE!\n");
  });

  it.skipIf(!has("qemu-i386"))("hello32 runs", () => {
    expect(succeed("qemu-i386", [join(build, "hello32")])).toBe("Hello from 32 bits!\n");
  });

  it("boot.bin is a boot sector", () => {
    const code = "ea 05 7c 00 00 31 c0 8e d8 fc be 1e 7c bb 07 00 ac 84 c0 74 06 b4 0e cd 10 eb f5 f4 eb fd";
    const sector = Buffer.alloc(512);
    sector.write(hex(code).replaceAll(" ", ""), "hex");
    sector.write("Booted!\r\n", 30);
    sector.write("55aa", 510, "hex");
    expect(hex(readFileSync(join(build, "boot.bin")))).toBe(hex(sector));
  });

  it("are rebuilt when an included file changes", () => {
    expect(make("-n")).toBe("");
    const rebuilt = make("-n", "-W", "include/linux.inc").match(/\S+\.asm/g);
    expect(rebuilt).toEqual(["hello/hello.asm", "two-files/squares.asm", "two-files/print.asm"]);
  });

  it.skipIf(!has("eu-elflint"))("have objects that eu-elflint accepts", () => {
    const objects = succeed("find", [build, "-name", "*.o"]).trim().split("\n");
    expect(objects).toHaveLength(8);
    for (const object of objects) expect(succeed("eu-elflint", ["--gnu-ld", object])).toBe("No errors\n");
  });

  it.skipIf(!has("ld.lld"))("link with lld too", () => {
    const programs = Object.keys(OUTPUTS).map((name) => join(build, name));
    succeed("rm", [...programs, join(build, "libcounter.so"), join(build, "hello32")]);
    make("LD=ld.lld", "LDFLAGS=--fatal-warnings", "CFLAGS=-O2 -fuse-ld=lld -Wl,--fatal-warnings");
    for (const [name, expected] of Object.entries(OUTPUTS)) expect(succeed(join(build, name))).toMatch(expected);
  });
});
