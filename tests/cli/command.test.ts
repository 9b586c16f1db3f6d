import { once } from "node:events";
import { chmodSync, lstatSync, readdirSync, rmSync, symlinkSync, utimesSync, watch } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { readElf } from "../support/elf.js";
import { hex } from "../support/text.js";
import { has } from "../support/tools.js";
import { Commands, HAS_LAUNCHERS, SILENT } from "./support.js";

const codeOf = (object: Uint8Array) => hex(readElf(object).section(".text").bytes);

describe.each(HAS_LAUNCHERS ? ["alone", "through the helper"] : ["alone"])("%s", (way) => {
  const commands = new Commands(way === "alone" ? "scripts" : "launchers");
  const project = (files = {}) => commands.project(files);
  if (way !== "alone") {
    beforeAll(() => commands.startHelper());
    afterAll(() => {
      // Runs that the helper hands back would pass these tests too.
      expect(commands.helperStatus()?.runs).toBeGreaterThan(0);
      commands.stopHelper();
    });
  }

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

    it.each([
      "define",
      "include",
      "export",
      "a\\",
      "a\tb",
      "a $b#.inc",
      "é:.inc",
      "a|b",
      "a;b",
      "a%b",
      "a=b",
      "a*b",
      "a?b",
      "a[b]",
      "a\\ b",
      "(a)b",
    ])("writes a rule that make obeys for `%s`", (name) => {
      const source = `${name}.asm`;
      const { sh, cwd } = project({
        [source]: `%include '${name}'\n`,
        [name]: "nop\n",
        // These would match the name if it were read as a pattern.
        ab: "",
        axb: "",
        Makefile: "-include rule\nout.o: ; @true\n",
      });
      const touch = (file: string, time: number) => utimesSync(join(cwd, file), time, time);
      const question = () => sh("make -rq out.o").status;
      expect(sh(`jas '${source}' -o out.o -MD rule -MP`)).toEqual(SILENT);
      for (const other of ["ab", "axb"]) touch(other, 4e9);
      expect(question()).toBe(0);
      for (const file of [name, source]) {
        touch(file, 4e9);
        expect(question()).toBe(1);
        touch(file, 0);
      }
      rmSync(join(cwd, name));
      expect(question()).toBe(1);
    });

    it.each(["a(b)", "a\nb"])("refuses a rule for %j, which make cannot read", (name) => {
      const { sh, has } = project({ [name]: "nop\n" });
      expect(sh(`jas '${name}' -o out.o -MD`).stderr).toContain("a make rule cannot name");
      expect(has("out.o")).toBe(false);
    });

    it("keeps the bytes of names that are not UTF-8", () => {
      const { sh, read } = project({
        "main.asm": Buffer.from('%include "caf\xe9.inc"\ndb TEXT, %env("WORD")\n', "latin1"),
      });
      const line = `e=$(printf '\\351'); mkdir d$e; cp main.asm d$e/m$e.asm; cd d$e; echo nop > caf$e.inc
      WORD=$e jas -fbin m$e.asm -DTEXT="'$e'" -o o$e -MD ../rule && cp o$e ../out`;
      expect(sh(line)).toEqual(SILENT);
      expect(hex(read("out"))).toBe("90 e9 e9");
      expect(read("rule").toString("latin1")).toBe("o\xe9 : m\xe9.asm \\\n  caf\xe9.inc\n");
    });

    it.skipIf(!has("setpriv"))("writes in place in a read-only folder", () => {
      const { sh, read, cwd } = project({ "out/ok.o": "old" });
      chmodSync(join(cwd, "out"), 0o555);
      // Root may write anywhere until it gives up that right.
      const asUser = process.getuid?.() === 0 ? "setpriv --bounding-set=-dac_override" : "";
      expect(sh(`${asUser} jas ok.asm -o out/ok.o`)).toEqual(SILENT);
      expect(codeOf(read("out/ok.o"))).toBe("c3");
      expect(sh(`${asUser} jas ok.asm -o out/new.o`).stderr).toContain("permission is denied");
      chmodSync(join(cwd, "out"), 0o755);
    });

    it.each(["SIGINT", "SIGTERM"] as const)("writes nothing after %s during the write", async (signal) => {
      const { cwd, start } = project({ "big.asm": "times 100000000 db 1" });
      const child = start("jas", ["-fbin", "big.asm"]);
      let wasWriting = false;
      const watcher = watch(cwd, (_, name) => {
        if (!name?.endsWith(".tmp") || child.killed) return;
        child.kill(signal);
        wasWriting = lstatSync(join(cwd, name), { throwIfNoEntry: false })?.size < 100_000_000;
      });
      await once(child, "exit");
      watcher.close();
      // On a busy machine the signal may come too late, and the output is then complete.
      if (!wasWriting) rmSync(join(cwd, "big"), { force: true });
      expect(readdirSync(cwd).sort()).toEqual(["bad.asm", "big.asm", "ok.asm"]);
    });

    it("refuses a device that has no end", () => {
      expect(project({ "a.asm": 'incbin "/dev/zero"' }).sh("jas a.asm").stderr).toContain("it is too large");
    });

    it("follows the caller's umask", () => {
      const { sh, cwd } = project();
      expect(sh("umask 027; jas ok.asm")).toEqual(SILENT);
      expect(lstatSync(join(cwd, "ok.o")).mode & 0o777).toBe(0o640);
    });

    it("reads and writes through /dev/fd", () => {
      const { sh, text } = project({ "a.asm": 'db "hi"' });
      expect(sh("jas -fbin /dev/fd/3 -o /dev/fd/4 3< a.asm 4> out")).toEqual(SILENT);
      expect(text("out")).toBe("hi");
    });

    it("reads a named pipe once", () => {
      const { sh } = project();
      expect(sh(`mkfifo pipe; echo 'db "hi"' > pipe & jas -fbin pipe -o -`).stdout).toBe("hi");
    });

    it("works with its standard streams closed", () => {
      const { sh, read } = project({ "a.asm": "%warning heard by nobody\nret" });
      expect(sh("jas a.asm <&- >&- 2>&-").status).toBe(0);
      expect(codeOf(read("a.o"))).toBe("c3");
    });

    it("sees the caller's variables, time zone and folder", () => {
      const { sh, cwd, text } = project({ "a.asm": 'db %env("WORD"), __?TIME?__', "sub/b.asm": "ret" });
      const line = "SOURCE_DATE_EPOCH=0 jas -fbin a.asm -o -";
      expect(sh(`WORD=a TZ=XXX-1 ${line}; WORD=b TZ=XXX-2 ${line}`).stdout).toBe("a01:00:00b02:00:00");
      expect(sh("cd sub; jas -g b.asm")).toEqual(SILENT);
      expect(text("sub/b.o")).toContain(join(cwd, "sub"));
    });

    it("sees an include that changes but keeps its size and time", () => {
      const { sh } = project({ "a.asm": '%include "a.inc"\ndb X' });
      const run = (text: string) => `echo '%define X "${text}"' > a.inc; touch -d @1 a.inc; jas -fbin a.asm -o -`;
      expect(sh(["a", "b", "a"].map(run).join(";")).stdout).toBe("aba");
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
      expect(sh("jas -s bad.asm")).toMatchObject({
        status: 1,
        stdout: expect.stringMatching(/^bad.asm:1:/),
        stderr: "",
      });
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
});
