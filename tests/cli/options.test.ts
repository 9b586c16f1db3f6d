import { describe, expect, it } from "vitest";
import { readArguments, splitWords } from "../../src/cli/arguments.js";
import { makeRule } from "../../src/cli/dependencies.js";
import { type CommandName, defaultInvocation } from "../../src/cli/invocation.js";
import { LocalSystem } from "../../src/cli/local/local-system.js";
import { planJobs } from "../../src/cli/paths.js";
import { scratch } from "../support/tools.js";

function read(line: string, command: CommandName = "jas", environment = {}) {
  const invocation = defaultInvocation(command);
  readArguments(splitWords(line), Object.assign(new LocalSystem(), { environment }), invocation);
  return invocation;
}

function refusalOf(line: string, command: CommandName = "jas") {
  try {
    return read(line, command);
  } catch (error) {
    return (error as { code: string }).code;
  }
}

const define = (name: string, value = "") => ({ kind: "define", name, value });

describe("NASM's flags", () => {
  it.each<[string, object]>([
    ["-felf", { format: "elf32", formatName: "elf" }],
    ["-f ELFX32", { format: "elfx32" }],
    ["-Ia -I b -ic -i d", { includePaths: ["a", "b", "c", "d"] }],
    ["-DA -d B=1=2 '-DC=x y'", { prelude: [define("A"), define("B", "1=2"), define("C", "x y")] }],
    [
      "-Pa -uB --include=c -p d",
      { prelude: [{ path: "a" }, { kind: "undefine", name: "B" }, { path: "c" }, { path: "d" }] },
    ],
    ["--before -x --pragma 'a b'", { prelude: [{ text: "-x" }, { text: "%pragma a b" }] }],
    ["-O0", { optimization: "0" }],
    ["-O1v", { optimization: "1" }],
    ["-O0 -O", { optimization: "x" }],
    ["-O0 -O999", { optimization: "x" }],
    ["-g", { debug: true }],
    ["-gdwarf", { debug: true }],
    ["-F dwarf", { debug: true }],
    ["-e", { goal: "preprocess" }],
    ["-MG", { goal: "dependencies", missingFilesAreGenerated: true }],
    ["-w+a -w-b -Wno-c -Werror=d -w -e", { warnings: ["+a", "-b", "no-c", "error=d", "-e"] }],
    [
      "--prefix _ --gsuffix=a --lprefix b --lsuffix c",
      { globalPrefix: "_", globalSuffix: "a", localPrefix: "b", localSuffix: "c" },
    ],
    ["--bits 32", { bits: 32 }],
    ["--no-strict --no-plt --no-stack-note", { strict: false, plt: false, stackNote: false }],
    ["--no-plt --plt", { plt: true }],
    [
      "--debug-prefix-map /a=. --debug-prefix-map=/b=",
      {
        debugPrefixMap: [
          ["/a", "."],
          ["/b", ""],
        ],
      },
    ],
    ["--limit-rep 5 --limit-lines=unlimited --limit-mmacros 1", { limits: { rep: 5, lines: Number.MAX_SAFE_INTEGER } }],
  ])("%s", (flags, settings) => {
    expect(read(`${flags} a.asm`)).toMatchObject({ inputs: ["a.asm"], settings });
  });

  it("gives each command its defaults", () => {
    expect(read("a").settings).toMatchObject({ format: "elf64", strict: true, plt: true, stackNote: true });
    expect(read("a", "jas-nasm").settings).toMatchObject({
      format: "bin",
      strict: false,
      plt: false,
      stackNote: false,
    });
  });

  it("takes a value that looks like a flag", () =>
    expect(read("-o -MD -- -a")).toMatchObject({ output: "-MD", inputs: ["-a"] }));

  it.each([
    ["-Ia  -DB", "B"],
    ["!-Ia!-DB C", "B C"],
  ])("reads NASMENV=%s first", (NASMENV, name) => {
    expect(read("-Ib a", "jas", { NASMENV }).settings).toMatchObject({ includePaths: ["a", "b"], prelude: [{ name }] });
  });

  it("reads response files", () => {
    const folder = scratch({
      lines: "\ufeff-f bin\r\n-o\r\nmy out\r\n\r\nmy file.asm\r\n",
      words: '-I "a b"\n-Ic\\ d',
    });
    expect(read(`-@ ${folder}/lines @${folder}/words`)).toMatchObject({
      inputs: ["my file.asm"],
      output: "my out",
      settings: { format: "bin", includePaths: ["a b", "c d"] },
    });
  });

  it.each("-pthread -pipe -fPIC -fno-common -m64 -march=native -std=c11 -isystem -Wl,-z -c".split(" "))(
    "refuses %s",
    (flag) => {
      expect(refusalOf(`${flag} a.asm`)).toBe("compiler-flag");
    },
  );
});

describe("the names of the outputs", () => {
  it.each([
    ["d.x/a.b.asm", "d.x/a.b.o", undefined],
    ["-fbin a.asm", "a", undefined],
    ["-fbin a", "nasm.out", undefined],
    ["-E a.asm", "-", undefined],
    ["-M a.asm", "a.o", "-"],
    ["-M -MF x.d a.asm", "a.o", "x.d"],
    ["-MD x.d a.asm", "a.o", "x.d"],
    ["-MD a.asm", "a.o", "a.d"],
    ["-MD -o x.o a.asm", "x.o", "x.o.d"],
    ["-MD -MQ x.o -MF x.d a.asm", "a.o", "x.d"],
    ["-MQ x.o -MFx.d a.asm", "a.o", "x.d"],
    ["-MD --out-dir out src/a.asm", "out/a.o", "out/a.o.d"],
  ])("%s", (line, output, dependencyFile) => {
    expect(planJobs(read(line))).toMatchObject([{ output, dependencyFile }]);
  });
});

describe("make rules", () => {
  it.each([
    ["", ["a b#$:é"], "x\\ y.o : a\\ b\\#$$\\:é\n"],
    ["-MT $a -MQ $b", ["a", "b\\ c"], "$a $$b : a \\\n  b\\\\\\ c\n"],
    ["-MP", ["a"], "x\\ y.o : a\n\na :\n"],
    ["-MW", ["a#", "$"], '"x y.o" : a$# &\n  $$\n'],
    [
      "-MP",
      ["a=b|", "c=%;"],
      "x\\ y.o : a$(strip =)b\\| \\\n  c=%\\\\\\;\n\na$(strip =)b| :\n\nc$(strip =)\\%\\\\\\; :\n",
    ],
  ])("%s %s", (flags, files, rule) => {
    expect(makeRule("x y.o", files, read(`${flags} a`).dependencies)).toBe(rule);
  });
});

describe("GNU as's flags", () => {
  it("reads standard input into a.out", () => {
    expect(read("", "jas-as")).toMatchObject({
      inputs: ["-"],
      output: "a.out",
      settings: { syntax: "gnu", stackNote: false },
    });
  });

  it("takes what gcc passes", () => {
    const line =
      "-v -W -I inc --gdwarf-5 --32 --noexecstack --compress-debug-sections=zlib --defsym a=1 -o x.o a.s b.s";
    expect(read(line, "jas-as")).toMatchObject({
      inputs: ["a.s", "b.s"],
      output: "x.o",
      announce: true,
      settings: {
        format: "elf32",
        debug: true,
        stackNote: true,
        includePaths: ["inc"],
        warnings: ["-all"],
        prelude: [define("a", "1")],
      },
    });
  });

  it("refuses what would change the code", () => {
    expect(refusalOf("-mbranches-within-32B-boundaries", "jas-as")).toBe("unknown-option");
    expect(refusalOf("-msyntax=att", "jas-as")).toBe("bad-option");
  });
});
