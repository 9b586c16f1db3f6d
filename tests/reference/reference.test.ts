import { describe, expect, it } from "vitest";
import { explainInstruction } from "../../src/reference/explain.js";
import { referencePages } from "../../src/reference/pages.js";
import { mnemonicNames } from "../../src/x86/mnemonics.js";

const cells = (name: string) =>
  explainInstruction(name)
    ?.split("\n")
    .map((line) => line.trim().split(/ {2,}/));

describe("an explanation", () => {
  it("has each form's operands, encoding, modes and features", () => {
    const form = "vaddps xmm{k}{z}, xmm*, xmm/m128/m32bcst";
    expect(cells("VADDPS")).toContainEqual([form, "RVM", "EVEX.128.NP.0F.W0 58 /r", "16 32 64", "AVX512F AVX512VL"]);
    expect(cells("swapgs")).toContainEqual(["swapgs", "ZO", "0F 01 F8", "64", "X64"]);
  });

  it("marks what may be left out, and says what is special", () => {
    expect(explainInstruction("tpause")).toContain("tpause r32, <edx>, <eax>");
    expect(explainInstruction("xadd")).toContain("takes lock");
    expect(explainInstruction("pcommit")).toContain("obsolete");
  });

  it("explains only the notation that it uses", () => {
    expect(explainInstruction("vaddps")).toContain("{er}: ");
    expect(explainInstruction("vpaddd")).not.toContain("{er}");
  });

  it("exists for every mnemonic and nothing else", () => {
    expect(mnemonicNames().filter((name) => !explainInstruction(name)?.includes(`  ${name} `))).toEqual([]);
    for (const name of ["", "vadps", "constructor", "rax"]) expect(explainInstruction(name)).toBeUndefined();
  });
});

describe("the reference", () => {
  const pages = referencePages();
  const rows = [...pages.values()].flatMap((page) => page.match(/^\|(?! ).*/gm) ?? []);

  it("lists every mnemonic", () => {
    const listed = new Set(rows.flatMap((row) => row.split("|")[1].split(" ")));
    expect(mnemonicNames().filter((name) => !listed.has(name))).toEqual([]);
  });

  it("has five cells in every row", () => {
    expect(rows.filter((row) => row.split(/(?<!\\)\|/).length !== 7)).toEqual([]);
  });

  it("links each page from its index", () => {
    const index = pages.get("instructions/README.md");
    for (const path of [...pages.keys()].slice(1)) expect(index).toContain(`(${path.replace("instructions/", "")})`);
  });
});
