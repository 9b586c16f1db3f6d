import { cpSync, mkdirSync, readdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, it } from "vitest";
import { catalogue } from "../../src/diagnostics/catalogue/index.js";
import * as jas from "../../src/library/index.js";
import { samplesOf } from "../rows/samples.js";
import { has, ROOT, run, scratch, succeed } from "../support/tools.js";
import { callOf, offeredForms } from "./calls.js";
import { stepsOf } from "./tutorial.js";

const canRun = process.platform === "linux" && process.arch === "x64";
const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

/** A copy of the project, which packing builds, and two folders that have installed the package. */
let project: string;
let tarball: string;
let app: string;
let withoutKoffi: string;

/** Unpacks as npm does. It links the other packages, so that no registry is needed. */
function install(tarball: string, packages: string[]): string {
  const folder = scratch({ "package.json": '{ "type": "module" }' });
  mkdirSync(join(folder, "node_modules/jas"), { recursive: true });
  succeed("tar", ["-xzf", tarball, "--strip-components=1", "-C", join(folder, "node_modules/jas")]);
  for (const name of packages)
    symlinkSync(realpathSync(join(ROOT, "node_modules", name)), join(folder, "node_modules", name));
  return folder;
}

beforeAll(() => {
  project = scratch();
  for (const name of [
    "package.json",
    "tsconfig.json",
    "bin",
    "launcher",
    "src",
    "grammar",
    "examples/brainfuck",
    "bench/library",
  ]) {
    cpSync(join(ROOT, name), join(project, name), { recursive: true });
  }
  symlinkSync(realpathSync(join(ROOT, "node_modules")), join(project, "node_modules"));
  succeed("npm", ["pack", "--silent"], { cwd: project });
  tarball = join(
    project,
    readdirSync(project).find((name) => name.endsWith(".tgz")),
  );
  app = install(tarball, ["koffi", "@types"]);
  withoutKoffi = install(tarball, []);
});

function typeCheck(cwd: string, ...flags: string[]): string {
  return run(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc"), ...flags], { cwd }).stdout;
}

/** Under `node16`, TypeScript does not let CommonJS import an ES module. */
const STRICT = "--strict --target es2022 --module node16".split(" ");

/** Node.js 20 could not require an ES module until 20.19. */
const WITHOUT_REQUIRE_ESM = process.features.require_module ? ["--no-experimental-require-module"] : [];

const runNode = (...args: string[]) =>
  succeed(process.execPath, [...WITHOUT_REQUIRE_ESM, ...args], { cwd: app, env: { FORCE_COLOR: "0" } });

describe.skipIf(!canRun)("an install by npm", () => {
  it.each([
    ["in a project", [], "node_modules/.bin", "dist/native"],
    ["for all projects", ["--global", "--prefix", "."], "bin", "dist/native"],
    ["with scripts turned off", ["--ignore-scripts"], "node_modules/.bin", "bin"],
  ])("%s links the commands", (_, flags, links, targets) => {
    const cwd = scratch({ "package.json": "{}", "a.asm": "ret\n" });
    succeed("npm", ["install", "--silent", "--offline", "--omit=optional", "--no-audit", ...flags, tarball], { cwd });
    for (const name of ["jas", "jas-nasm", "jas-as"]) {
      expect(realpathSync(join(cwd, links, name))).toMatch(new RegExp(`/node_modules/jas/${targets}/${name}$`));
    }
    succeed(join(cwd, links, "jas-nasm"), ["a.asm"], { cwd, env: { JAS_RESIDENT: "0" } });
    expect([...readFileSync(join(cwd, "a"))]).toEqual([0xc3]);
  });
});

describe("the docs' snippets", () => {
  /** Each program, and the block of text after it, which is then all that it prints. */
  const snippets = ["library", "builder", "jit"].flatMap((page) => [
    ...read(`docs/${page}.md`).matchAll(/^```ts\n([\s\S]*?)^```\n(?:\n```text\n([\s\S]*?)^```$)?/gm),
  ]);
  const programs = snippets.map(([, text]) => text);

  it.skipIf(!canRun).for([
    ["ES modules", "mts", "mjs"],
    ["CommonJS", "cts", "cjs"],
  ])("type-check as %s, and print what their comments say", ([, written, compiled]) => {
    const names = programs.map((_, i) => `snippet${i}`);
    for (const [i, text] of programs.entries()) writeFileSync(join(app, `${names[i]}.${written}`), text);
    expect(typeCheck(app, ...STRICT, "--types", "node", ...names.map((name) => `${name}.${written}`))).toBe("");
    for (const [i, text] of programs.entries()) {
      const promised = [...text.matchAll(/console\.log\(.*\); \/\/ (.*\n)/g)].map(([, line]) => line);
      expect(runNode(`${names[i]}.${compiled}`), text).toBe(snippets[i][2] ?? promised.join(""));
    }
    expect(programs.length).toBeGreaterThan(8);
  });
});

it.skipIf(!canRun || !has("cc"))("runs each step of the tutorial", () => {
  const steps = stepsOf(read("docs/jit-tutorial.md"));
  for (const { program, command, output } of steps) {
    writeFileSync(join(app, "bf.mjs"), program);
    const { stdout, stderr } = run("sh", ["-c", command], { cwd: app });
    expect(stdout + stderr, command).toBe(output);
  }
  expect(steps.length).toBe(6);
});

describe("the declarations", () => {
  const WRONG = [
    "a.mov(eax, bl)",
    "a.mov(rax, dword(rbx))",
    "a.mov(ptr(rax), 1)",
    "a.mov(qword(rax), qword(rbx))",
    "a.movzx(eax, ptr(rax))",
    "a.rol(eax, bl)",
    "a.ret(1, 2)",
    "a.add(slot, source)",
    "a.add(rax, value)",
    "new Register()",
    "xmm0.r32()",
    "rax.ymm()",
    "a.mov(eax, rax.r16())",
    "a.rol(eax, rbx.r8())",
    'a.mov(eax, a.constant("u64", 1))',
    'a.constant("f64", 1n)',
    'a.prologue({ convention: "cdecl" })',
    'hostFeatures().has("AVX3")',
    "a.movv(eax, 1)",
    "a.lock.add(dword(rax), bl)",
    "a.addps(xmm0.mask(k1), xmm1)",
    "a.vaddps(zmm0, zmm1, qword(rax).broadcast())",
    "a.vaddps(zmm0, zmm1, ymm2)",
    "a.vaddps(zmm0, zmm1, ptr(rax), rnSae)",
    "a.vcmpps(k1.maskz(k2), zmm0, zmm1, 0)",
    "a.vgatherdps(ymm0, ptr(rax, xmm1), ymm2)",
    "a.mov(eax, ptr(rax, xmm1))",
    "a.mov(eax, ptr(al))",
    "a.mov(eax, ptr(rax, rbx, 3))",
    'a.mov(rax, struct({ x: "i32" }).at(rdi).x)',
    'struct({ x: "i32" }).at(rdi).y',
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is source text
    'a.asm`mov eax, ${"ebx"}`',
    'new JitAssembler().function("f", ["i32"], "void")("text")',
    'new JitAssembler().function("f", [], "i64")() + 1',
    'new JitAssembler().callback(["ptr"], "i32", (at: number) => at)',
  ];

  it("take a line of every form, and refuse wrong ones, with no types of Node.js", () => {
    const lines = offeredForms().map((form) => callOf(samplesOf(form, form.modes.at(-1)).at(-1)));
    const source = [
      `import { type Builder, ${Object.keys(jas)} } from "jas";`,
      'import { hostFeatures, JitAssembler } from "jas/jit";',
      "declare const a: Builder, here: Label, slot: Memory<32>;",
      'declare const source: Register<"r32"> | Memory<32> | number, value: Register<"r32"> | number;',
      "a.add(eax, source); a.mov(eax, source); a.cmp(slot, value);",
      'a.mov(eax, slot); a.rol(rax.r32(), rcx.r8()); a.addps(zmm1.xmm(), a.constant("f32", [1, 2, 3, 4]));',
      ...WRONG.map((line) => `// @ts-expect-error\n${line};`),
      // The checker gives up on the flow of a longer function.
      ...[...new Set(lines)].map((line) => `() => { ${line} };`),
    ].join("\n");
    writeFileSync(join(withoutKoffi, "all.ts"), source);
    const complaints = typeCheck(withoutKoffi, ...STRICT, "--noEmit", "all.ts").matchAll(/^(.*?)\((\d+),.*/gm);
    expect(
      [...complaints].map(([all, file, line]) =>
        file === "all.ts"
          ? source
              .split("\n")
              .slice(line - 1, +line + 1)
              .join()
          : all,
      ),
    ).toEqual([]);
  });

  it("blame all the operands of a call that no form takes", () => {
    writeFileSync(join(app, "pair.ts"), 'import { Assembler, bl, eax } from "jas";\nnew Assembler().mov(eax, bl);');
    expect(typeCheck(app, ...STRICT, "--noEmit", "pair.ts")).toMatch(
      /'\[Register<"r32", 0>, Register<"r8", 3>\]' .* 'NoFormTakesTheseOperands'/,
    );
  });

  it("fit the example and the benchmark", () => {
    expect(typeCheck(project, "-p", "examples/brainfuck") + typeCheck(project, "-p", "bench/library")).toBe("");
  });
});

describe("a program that both imports and requires the package", () => {
  beforeAll(() => {
    const required = `import { type Builder, eax, Register } from "jas";
      export { JitAssembler } from "jas/jit";
      export const [accumulator, RequiredRegister] = [eax, Register];
      export const increment = (a: Builder) => a.inc(eax);`;
    const imported = `import { Assembler, eax, Register } from "jas";
      import { JitAssembler } from "jas/jit";
      import * as required from "./required.cjs";
      const a = new Assembler();
      required.increment(a);
      a.dec(required.accumulator);
      const same = [eax === required.accumulator, Register === required.RequiredRegister, JitAssembler === required.JitAssembler];
      console.log(String([...a.toBytes(), ...same]));`;
    writeFileSync(join(app, "required.cts"), required);
    writeFileSync(join(app, "imported.mts"), imported);
    expect(typeCheck(app, ...STRICT, "--types", "node", "imported.mts")).toBe("");
  });

  const PRINTED = "255,192,255,200,true,true,true\n";

  it("has one copy of the classes in Node.js", () => {
    expect(runNode("imported.mjs")).toBe(PRINTED);
  });

  it("has one copy in a bundle", () => {
    const entryPoints = [join(app, "imported.mjs")];
    buildSync({ entryPoints, outfile: join(app, "mixed.mjs"), bundle: true, platform: "node", format: "esm" });
    expect(runNode("mixed.mjs")).toBe(PRINTED);
  });
});

describe("a user's bundle", () => {
  /** For each part of jas, a text that only it has. */
  const MARKS = {
    encoder: "vpternlogd",
    preprocessor: "NASM_MAJOR",
    "GNU dialect": "pushsection",
    explanations: catalogue["unknown-option"].explanation.slice(0, 25),
  };

  it.for([
    ['export { eax, dword, forward, imm, struct } from "jas"', [], 20_000],
    ['export { Assembler, eax } from "jas"', ["encoder"], 750_000],
    ['export { JitAssembler } from "jas/jit"', ["encoder"], 700_000],
    ['export { assemble } from "jas"', ["encoder", "preprocessor", "GNU dialect"], 1_200_000],
  ])("has only what it needs: %s", ([contents, parts, mostBytes]) => {
    const stdin = { contents, resolveDir: withoutKoffi };
    const options = { stdin, bundle: true, format: "esm", external: ["node:*"], write: false };
    const { text } = buildSync({ ...options, minify: true }).outputFiles[0];
    expect(Object.keys(MARKS).filter((part) => text.includes(MARKS[part]))).toEqual(parts);
    expect(text.length).toBeLessThan(mostBytes);
  });
});

it("bundles for a browser, and needs nothing of Node.js", () => {
  const contents = `import { assemble, Assembler, eax } from "jas";
    const a = new Assembler();
    a.inc(eax);
    a.asm\`ret\`;
    report([...a.toBytes(), ...assemble("db 1 dup (7)", { format: "bin" }).bytes, assemble("mov eax,").diagnostics.length]);`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: withoutKoffi },
    bundle: true,
    platform: "browser",
    write: false,
  });
  let result: unknown;
  runInNewContext(outputFiles[0].text, { TextEncoder, TextDecoder, report: (value) => (result = `${value}`) });
  expect(result).toBe("255,192,195,7,1");
});

it("has a command that works without koffi, and a JIT that says what it lacks", () => {
  const cwd = withoutKoffi;
  succeed(join(cwd, "node_modules/jas/bin/jas"), ["-f", "bin", "-", "-o", "out"], { cwd, input: "ret" });
  expect([...readFileSync(join(cwd, "out"))]).toEqual([0xc3]);
  const script = `import { AssemblerError } from "jas";
    import { JitAssembler } from "jas/jit";
    const a = new JitAssembler();
    a.ret();
    try { a.commit(); } catch (error) { console.log(error instanceof AssemblerError && error.code); }`;
  expect(succeed(process.execPath, ["--input-type=module", "-e", script], { cwd, env: { NODE_PATH: undefined } })).toBe(
    "unsupported-host\n",
  );
});

describe.skipIf(!canRun)("running", () => {
  it("knows the host's processor in Node.js, and says that a bundle without the JIT cannot", () => {
    const script = `import { assemble, Assembler } from "jas";
      try {
        new Assembler({ cpu: "host" }).ret();
        console.log(assemble("pause\\npopcnt eax, eax", { cpu: "host -popcnt" }).diagnostics[0].message);
      } catch (error) { console.log(error.code, error.message); }`;
    expect(runNode("--input-type=module", "-e", script)).toMatch(/`host -popcnt`/);
    buildSync({ stdin: { contents: script, resolveDir: app }, bundle: true, outfile: join(app, "host.cjs") });
    expect(runNode("host.cjs")).toMatch(/^unsupported-host .*`hostCpu\(\)`/);
  });

  it("says by default where an undefined label was made", () => {
    const script = 'const a = new (require("jas").Assembler)();\na.jmp(a.newLabel());\na.toBytes();';
    writeFileSync(join(app, "label.cjs"), script);
    expect(run(process.execPath, ["label.cjs"], { cwd: app }).stderr).toMatch(/was made at .*label\.cjs:2:9/);
  });

  it("lets a worker run code while more is assembled", () => {
    cpSync(join(ROOT, "tests/library/threads.mjs"), join(app, "threads.mjs"));
    expect(succeed(process.execPath, ["threads.mjs"], { cwd: app })).toBe("done\n");
  });

  it.for([
    "pinnedArraysOutliveTheirAssembler",
    "returnedArraysLastForTheCall",
    "ownerEnds",
    "ownerEndsDuringCalls",
    "librariesOutliveTheirThread",
  ])("frees nothing that code can reach: %s", (scene) => {
    cpSync(join(ROOT, "tests/library/lifetimes.mjs"), join(app, "lifetimes.mjs"));
    expect(succeed(process.execPath, ["--expose-gc", "lifetimes.mjs", scene], { cwd: app })).toBe("done\n");
  });

  it("survives a mapping that the kernel refuses", () => {
    const script = `import { JitAssembler, nativeSymbol } from "jas/jit";
      const limit = new JitAssembler();
      limit.jmp(nativeSymbol("setrlimit"));
      const setrlimit = limit.finalize().function(0, ["i32", "ptr"], "i32");
      const a = new JitAssembler();
      a.asm\`f: lea eax, [rdi+1]\nret\`;
      const [RLIMIT_AS, NONE] = [9, 2n ** 64n - 1n];
      const used = BigInt(/VmSize:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/status"))[1]) * 1024n;
      setrlimit(RLIMIT_AS, BigUint64Array.of(used + 2n ** 29n, NONE));
      try { a.commit(); } catch (error) { console.log(error.code, /ENOMEM/.test(error.message) ? "ENOMEM" : error); }
      setrlimit(RLIMIT_AS, BigUint64Array.of(NONE, NONE));
      console.log(String(a.finalize().function("f", ["i32"], "i32")(1)));`;
    const args = ["--input-type=module", "-e", `import fs from "node:fs";${script}`];
    expect(succeed(process.execPath, args, { cwd: app })).toBe("mapping-failed ENOMEM\n2\n");
  });
});

describe.skipIf(!canRun)("the Brainfuck compiler", () => {
  const compiler = () => `node ${join(project, "dist/tools/examples-brainfuck-main-ts.mjs")}`;
  const shell = (cwd: string, command: string, input = "") =>
    run("sh", ["-c", command], { cwd, input, env: { INIT_CWD: cwd } });

  it("runs from npm, on a path from the user's folder", () => {
    const cwd = join(project, "examples");
    expect(succeed("npm", ["run", "-s", "example:bf", "--", "brainfuck/hello.bf"], { cwd })).toBe("Hello, world!\n");
  });

  const offTape = { status: 1, stderr: "bf: the head ran off the tape\n" };

  it.for([
    ["reverses its input", read("examples/brainfuck/reverse.bf"), "", { status: 0, stdout: "cba" }],
    ["leaves a cell at the end of input", ",,,,,.", "", { status: 0, stdout: "c" }],
    ["stops at the left end", ",.<>.", "", { ...offTape, stdout: "a" }],
    ["stops at the right end", `${">".repeat(65535)},.>`, "", { ...offTape, stdout: "a" }],
    ["reports a failed write", "+[.]", ">/dev/full", { status: 1, stderr: expect.stringContaining("cannot write") }],
    ["reports a closed pipe", "+[.]", "| true", { stderr: expect.stringContaining("cannot write") }],
    ["reports a failed read", ",", "<.", { status: 1, stderr: expect.stringContaining("cannot read") }],
  ])("%s, in the process and linked", ([, source, redirection, outcome]) => {
    const cwd = scratch({ "a.bf": source });
    expect(shell(cwd, `${compiler()} a.bf ${redirection}`, "abc")).toMatchObject(outcome);
    expect(
      shell(cwd, `${compiler()} a.bf -o a.o && ld --fatal-warnings a.o -o a && ./a ${redirection}`, "abc"),
    ).toMatchObject(outcome);
  });

  it("points at a bracket with no partner", () => {
    const { status, stderr } = shell(scratch({ "a.bf": "+\n+[[]" }), `${compiler()} a.bf`);
    expect([status, stderr]).toEqual([1, "bf: a.bf:2:2: this `[` has no partner\n"]);
  });
});
