import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, it, vi } from "vitest";
import { FastParser as GnuFastParser } from "../../grammar/gnu/fast-parser.js";
import { FastParser } from "../../grammar/nasm/fast-parser.js";
import { Names } from "../../grammar/nasm/names.js";
import { CompilerLines } from "../../src/gnu/compiler-lines.js";
import { Memo } from "../../src/preprocess/memo.js";
import { KnownLines } from "../../src/unit/known-lines.js";
import { encodes, output, warns } from "../support/assemble.js";
import { bin, ROOT, run, scratch, succeed } from "../support/tools.js";

afterEach(() => vi.restoreAllMocks());

const NASM = `%assign i 0\n%rep 50\n%if i >= 0\n%endif\n%endrep\n${"add eax, 1\n".repeat(300)}`;
const GNU = `.intel_syntax noprefix\n${"add eax, 1\n".repeat(300)}`;

it.each([true, false])("uses every fast path or none, with fastPaths %s", (fastPaths) => {
  const paths = [
    vi.spyOn(Names.prototype, "internBytes"),
    vi.spyOn(FastParser.prototype, "line"),
    vi.spyOn(GnuFastParser.prototype, "arguments"),
    vi.spyOn(KnownLines.prototype, "replay"),
    vi.spyOn(CompilerLines.prototype, "read"),
    vi.spyOn(Memo.prototype, "recall"),
  ];
  for (const source of [NASM, GNU]) encodes(source, "83 c0 01 ".repeat(300), { fastPaths });
  expect(paths.map((path) => path.mock.calls.length > 0)).toEqual(paths.map(() => fastPaths));
});

const FORMATS = { "boot-sector": "bin", i386: "elf32", macos: "macho64", windows: "win64" };
const examples = readdirSync(join(ROOT, "examples"), { recursive: true }).filter((name) => name.endsWith(".asm"));

it.each(examples)("gives the same bytes for %s", (path) => {
  const source = readFileSync(join(ROOT, "examples", path));
  const files = { "linux.inc": readFileSync(join(ROOT, "examples/include/linux.inc")) };
  const format = FORMATS[path.split("/")[0]] ?? "elf64";
  expect(output(source, { format, files, reproducible: true, fastPaths: false })).toEqual(
    output(source, { format, files, reproducible: true }),
  );
});

it.each([true, false])(
  "warns of a continued comment on a line that the lexer reads, with fastPaths %s",
  (fastPaths) => {
    warns("café: nop ; note \\\nret", "comment-continues", { fastPaths });
  },
);

it.each(["jas", "jas-as"])("is a flag of %s", (command) => {
  expect(succeed(bin(command), ["--help=all"])).toContain("--no-fast-paths");
  const input = ".intel_syntax noprefix\nnop\n";
  expect(run(bin(command), ["--no-fast-paths", "-o", "-", "-"], { input }).status).toBe(0);
});

it("does not load Chevrotain for a source that has no message", () => {
  bin();
  const cwd = scratch({ "a.asm": NASM, "b.s": GNU, "warns.asm": "mov al, -200\n" });
  for (const part of ["bin", "dist/launch.cjs", "dist/command.js"])
    cpSync(join(ROOT, part), join(cwd, part), { recursive: true });
  const statuses = ["a.asm", "b.s", "warns.asm"].map((name) => run("bin/jas", [name], { cwd }).status);
  expect(statuses).toEqual([0, 0, 1]);
});
