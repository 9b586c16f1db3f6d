import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { assemble as assembleText } from "../../src/library/index.js";
import { NASM_DEFAULTS } from "../../src/settings/settings.js";
import { Commands, HAS_LAUNCHERS, SILENT } from "../cli/support.js";
import { assemble, output, rejects, warns } from "../support/assemble.js";
import { hex, lines } from "../support/text.js";
import { has, nasm, scratch, succeed } from "../support/tools.js";
import { placedPrograms } from "./random-programs.js";

const text = (bytes: Uint8Array) => Buffer.from(bytes).toString("latin1");
const layouts = fc
  .sample(placedPrograms(), { seed: 1, numRuns: 60, unbiased: true })
  .filter((source) => !/valign[\s\S]*sectalign|v(start|follows)[^\n]*\nl[45]:/.test(source))
  .filter((source) => assemble(source, { format: "bin" }).ok);

describe.skipIf(!has("nasm")).each(["ith", "srec"] as const)("-f %s", (format) => {
  const sameAsNasm = (source: string) =>
    expect(text(output(source, { ...NASM_DEFAULTS, format }))).toBe(text(nasm(source, ["-f", format])));

  it.each([
    "section .bss / resb 4",
    "org 0x7c05 / times 70 db 0xaa / section .data align=16 / dw $",
    "org 0xfffe / db 1, 2",
    "org 0xfff0 / times 40 db 1",
    "org 0xfffffe / db 1, 2",
    "db 1 / section far start=0xfffffff0 / times 16 db 2",
    "%defstr name __?OUTPUT_FORMAT?__ / db name",
  ])("gives NASM's records for %s", sameAsNasm);

  it("gives NASM's records for random layouts", () => layouts.forEach(sameAsNasm));

  it("refuses an address beyond 32 bits", () => {
    rejects("org 0xffffffff / db 1, 2", "too-large-for-format", { format });
  });
});

describe.skipIf(!has("nasm"))("[map] gives NASM's text", () => {
  function sameAsNasm(source: string) {
    const cwd = scratch({ "test.asm": lines(source) });
    const expected = succeed("nasm", ["test.asm", "-o", "out"], { cwd });
    expect(assemble(source, { ...NASM_DEFAULTS }).map.text("out")).toBe(expected);
  }
  const BODY =
    "org 0x7c00 / global later / jmp later / first: nop / later: nop / alias equ first+1 / minus equ -1 / " +
    "struc s / .x resd 1 / endstruc / section .bss / buffer: resb 9";

  it.each(["", "all", "brief", "sections", "segments", "symbols", "BRIEF Symbols stdout", "brief] / [map symbols"])(
    "for [map %s]",
    (words) => sameAsNasm(`[map ${words}] / ${BODY}`),
  );

  it("for random layouts", () => {
    expect(layouts.length).toBeGreaterThan(10);
    for (const source of layouts) sameAsNasm(`[map all]\n${source}`);
  });
});

it("a second destination for the map is reported", () => {
  warns("[map a.map] / [map b.map]", "no-map-file", { format: "bin" });
});

it("the library assembles a source that asks for a map", () => {
  const path = join(scratch(), "a.map");
  const { bytes, diagnostics } = assembleText(`[map all ${path}]\nret\n`, { format: "bin" });
  expect([hex(bytes), diagnostics]).toEqual(["c3", []]);
  expect(() => readFileSync(path)).toThrow(/ENOENT/);
});

describe.each(HAS_LAUNCHERS ? (["scripts", "launchers"] as const) : (["scripts"] as const))("the %s", (form) => {
  const commands = new Commands(form);
  const withMap = (words: string, rest = "start: ret") => {
    if (form === "launchers") commands.startHelper();
    return commands.project({ "a.asm": `[map ${words}]\n${rest}\n`, "part.inc": "nop\n" });
  };
  afterAll(() => void (form === "launchers" && commands.stopHelper()));

  it("write the map to a file, standard output or standard error", () => {
    const { sh, text } = withMap('all "my kernel.map"');
    expect(sh("jas-nasm a.asm -o a.bin")).toEqual(SILENT);
    const map = text("my kernel.map");
    expect(map).toMatch(/Output file: {2}a\.bin\n[\s\S]* 0 {2}start\n/);
    expect(withMap("all").sh("jas-nasm a.asm -o a.bin")).toEqual({ ...SILENT, stdout: map });
    expect(withMap("all stderr").sh("jas-nasm a.asm -o a.bin")).toEqual({ ...SILENT, stderr: map });
  });

  it.each([
    ["a.asm", "-o a.bin"],
    ["./part.inc", "-o a.bin"],
    ["a.bin", "-o a.bin"],
    ["a.lst", "-o a.bin -l a.lst"],
    ["stdout", "-o -"],
  ])("refuse a map to %s with %s", (destination, flags) => {
    const { sh, text, has } = withMap(destination, '%include "part.inc"');
    expect(sh(`jas-nasm a.asm ${flags}`)).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining("output-clash"),
    });
    expect([text("a.asm")[0], text("part.inc"), has("a.bin")]).toEqual(["[", "nop\n", false]);
  });

  it("leave neither file after an error", () => {
    for (const [project, flags] of [
      [withMap("a.map", "jmp nowhere"), "-o a.bin"],
      [withMap("a.map"), "-o missing/a.bin"],
      [withMap("missing/a.map"), "-o a.bin"],
    ] as const) {
      expect(project.sh(`jas-nasm a.asm ${flags}`).status).toBe(1);
      expect([project.has("a.map"), project.has("a.bin")]).toEqual([false, false]);
    }
  });

  it("name the files of ROM formats by their extensions", () => {
    const { sh, text } = commands.project();
    expect(sh("jas -f ith ok.asm && jas -f srec ok.asm")).toEqual(SILENT);
    expect([text("ok.ith")[0], text("ok.srec")[0]]).toEqual([":", "S"]);
  });
});
