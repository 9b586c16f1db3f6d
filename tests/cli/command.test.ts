import {
  chmodSync,
  cpSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readElf } from "../support/elf.js";
import { hex } from "../support/text.js";
import { bin, has, ROOT, run, scratch, succeed } from "../support/tools.js";

/** A folder with these files, in which shell lines can call the three commands. */
function project(files: Record<string, string | Uint8Array> = {}) {
  const cwd = scratch({ "ok.asm": "ret\n", "bad.asm": "mov eax, bl\n", ...files });
  const env = { PATH: `${join(bin(), "..")}:${process.env.PATH}`, NO_COLOR: undefined, TERM: "xterm" };
  return {
    cwd,
    sh: (line: string) => run("sh", ["-c", line], { cwd, env }),
    read: (name: string) => readFileSync(join(cwd, name)),
    text: (name: string) => readFileSync(join(cwd, name), "utf8"),
    has: (name: string) => existsSync(join(cwd, name)),
  };
}

const SILENT = { status: 0, stdout: "", stderr: "" };
const codeOf = (object: Uint8Array) => hex(readElf(object).section(".text").bytes);

describe("questions", () => {
  const sh = (line: string) => project().sh(line);
  it("jas -v", () => expect(sh("jas -v").stdout).toMatch(/^jas \d+\.\d+\.\d+\n$/));
  it("jas-nasm --version", () =>
    expect(sh("jas-nasm --version").stdout).toMatch(/^NASM version 3\.02 compatible \(jas [\d.]+\)\n$/));
  it("--help", () => expect(sh("jas --help").stdout).toMatch(/^Usage: jas .*-MD \[file\]/s));
  it("--explain a message", () => expect(sh("jas --explain not-text").stdout).toContain("incbin"));
  it("--explain an instruction", () => expect(sh("jas --explain VADDPS").stdout).toContain("EVEX"));
});

describe("outputs", () => {
  it("writes the object and nothing else", () => {
    const { sh, read, cwd } = project();
    expect(sh("jas ok.asm")).toEqual(SILENT);
    expect(codeOf(read("ok.o"))).toBe("c3");
    expect(readdirSync(cwd).sort()).toEqual(["bad.asm", "ok.asm", "ok.o"]);
  });

  it("goes from pipe to pipe", () =>
    expect(project().sh("echo 'db \"hi\"' | jas -fbin - -o - | cat").stdout).toBe("hi"));

  it("appends to a redirected /dev/stdout", () => {
    const { sh, text } = project({ "a.asm": 'db "b"', log: "a" });
    sh("jas -fbin a.asm -o /dev/stdout >> log");
    expect(text("log")).toBe("ab");
  });

  it.each([
    ["jas bad.asm -o old.o", false],
    ["jas missing.asm -o old.o", false],
    ["jas ok.asm -o old.o -MD missing/old.d", false],
    ["jas bad.asm -o old.o --keep-all", true],
    ["jas bad.asm -o old.o -M", true],
  ])("after `%s`, the old object remains: %s", (line, remains) => {
    const { sh, has } = project({ "old.o": "old" });
    sh(line);
    expect(has("old.o")).toBe(remains);
  });

  it.each([
    "jas ok.asm -o ok.asm",
    "ln -s ok.asm link; jas ok.asm -o link",
    "jas ok.asm -l ok.asm",
    "jas ok.asm -Z ok.asm",
    "echo nop | jas -P ok.asm - -Z ok.asm",
    "jas - -o ok.asm < ok.asm",
    "jas -P ok.asm bad.asm -o ok.asm",
    "echo nop | jas -P ok.asm - -o ok.asm",
    "jas -o ok.asm missing.o",
  ])("`%s` spares the source", (line) => {
    const { sh, text } = project();
    expect(sh(line).status).toBe(1);
    expect(text("ok.asm")).toBe("ret\n");
  });

  it.each(["-o x -l x", "-o x -MF ./x", "-l x -MD x", "-o x -Z x"])("refuses the one file of `%s`", (flags) => {
    expect(project().sh(`jas ok.asm ${flags}`).status).toBe(1);
  });

  it("writes into a named pipe, and never removes one", () => {
    const { sh, cwd } = project({ "a.asm": 'db "hi"' });
    expect(sh("mkfifo pipe; cat pipe & jas -fbin a.asm -o pipe; wait; jas bad.asm -o pipe").stdout).toBe("hi");
    expect(lstatSync(join(cwd, "pipe")).isFIFO()).toBe(true);
  });

  it("writes through a symbolic link", () => {
    const { sh, read, cwd } = project();
    symlinkSync("real.o", join(cwd, "link.o"));
    expect(sh("jas ok.asm -o link.o")).toEqual(SILENT);
    expect(codeOf(read("real.o"))).toBe("c3");
  });

  it("leaves nothing when the file cannot be written whole", () => {
    const { sh, cwd } = project({ "big.asm": "times 100000 nop" });
    expect(sh("trap '' XFSZ; ulimit -f 8; jas big.asm").stderr).toBe(
      "jas: error: cannot write `big.o`: it is too large [cannot-write]\n",
    );
    expect(readdirSync(cwd).sort()).toEqual(["bad.asm", "big.asm", "ok.asm"]);
  });

  it("says in one line that the disk is full", () => {
    const { stderr } = project().sh("jas ok.asm -o - > /dev/full");
    expect(stderr).toBe("jas: error: cannot write to standard output: the disk is full [cannot-write]\n");
  });

  it("says in one line that a pipe is closed", () => {
    const { stderr } = project({ "big.asm": "times 1000000 nop" }).sh("jas big.asm -o - | true");
    expect(stderr).toBe("jas: error: cannot write to standard output: the pipe is closed [cannot-write]\n");
  });

  it("writes a rule that make obeys, whatever the paths", () => {
    const { sh, cwd } = project({
      "my é.asm": '%include "a $b#.inc"\nincbin "ok.asm"\n',
      "a $b#.inc": "nop\n",
      Makefile: "out.o: ; jas 'my é.asm' -o $@ -MD out.d -MP\n-include out.d\n",
    });
    expect(sh("make -s && make -q")).toEqual(SILENT);
    for (const name of ["a $b#.inc", "ok.asm"]) {
      utimesSync(join(cwd, name), 4e9, 4e9);
      expect(sh("make -q").status).toBe(1);
      utimesSync(join(cwd, name), 0, 0);
    }
  });

  it("prints features", () => {
    const { stdout } = project({ "a.asm": "nop\nvpaddd ymm0, ymm1, ymm2\n" }).sh("jas --print-features a.asm");
    expect(stdout).toMatch(/^AVX2 +a\.asm:2\n$/);
  });
});

describe("messages", () => {
  it("are JSON for an unknown option too", () => {
    expect(JSON.parse(project().sh("jas --error-format json --bogus").stderr).code).toBe("unknown-option");
  });

  it("go where -s and -Z say", () => {
    const { sh, text } = project();
    expect(sh("jas -s bad.asm")).toMatchObject({ status: 1, stdout: expect.stringMatching(/^bad.asm:1:/), stderr: "" });
    expect(sh("jas -Z log bad.asm")).toEqual({ ...SILENT, status: 1 });
    expect(text("log")).toMatch(/^bad.asm:1:/);
  });

  it.skipIf(!has("script"))("have colour on a terminal, unless NO_COLOR is set", () => {
    const { sh } = project();
    expect(sh("script -qc 'jas bad.asm' /dev/null").stdout).toContain("\x1b[");
    expect(sh("NO_COLOR=1 script -qc 'jas bad.asm' /dev/null").stdout).not.toContain("\x1b[");
  });
});

describe("many files", () => {
  // Large enough for a worker thread to be started at once.
  const sources = Object.fromEntries(
    [1, 2, 3, 4].map((n) => [`s${n}.asm`, `%warning ${n}\n${`add eax, ${n}\n`.repeat(n * 10_000)}`]),
  );

  it("gives each the object and the messages of a run of its own, in order, despite a bad one", () => {
    const { sh, read, has } = project({ ...sources, "out/bad.o": "old" });
    const names = "s1.asm s2.asm bad.asm s3.asm s4.asm";
    const alone = sh(`for name in ${names}; do jas $name; done`);
    expect(sh(`jas ${names} --out-dir out -j 3 -MD`)).toEqual({ ...alone, status: 1 });
    for (const n of [1, 2, 3, 4]) expect(read(`out/s${n}.o`).equals(read(`s${n}.o`))).toBe(true);
    expect([has("out/bad.o"), has("out/s1.o.d")]).toEqual([false, true]);
  });

  it("joins the inputs of jas-as", () => {
    const { sh, read } = project({ "a.s": ".intel_syntax noprefix\nnop\n" });
    expect(sh("echo ret | jas-as a.s -")).toEqual(SILENT);
    expect(codeOf(read("a.out"))).toBe("90 c3");
  });
});

describe("the code cache", () => {
  it("changes nothing when it is missing, stale, damaged or read-only", () => {
    bin();
    const copy = scratch();
    for (const part of ["bin", "dist/launch.cjs", "dist/command.js", "dist/parser-library.js"]) {
      cpSync(join(ROOT, part), join(copy, part), { recursive: true });
    }
    const [dist, bundle] = [join(copy, "dist"), join(copy, "dist/command.js")];
    const version = () => succeed(join(copy, "bin/jas-nasm"), ["-v"]);
    const caches = () => readdirSync(dist).filter((name) => name.endsWith(".cache"));
    chmodSync(dist, 0o555);
    const expected = version();
    chmodSync(dist, 0o755);
    expect([version(), version()]).toEqual([expected, expected]);
    expect(caches()).not.toEqual([]);

    // Another build of the same length, which V8 alone would take for the same.
    writeFileSync(
      bundle,
      readFileSync(bundle, "utf8")
        .replace(/^\/\/ ./, "// x")
        .replace("3.02 compatible", "9.99 compatible"),
    );
    expect(version()).toContain("9.99");
    for (const name of caches()) writeFileSync(join(dist, name), readFileSync(join(dist, name)).subarray(0, 5000));
    expect(version()).toContain("9.99");
  });
});
