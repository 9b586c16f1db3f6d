import { describe, expect, it } from "vitest";
import { manualPage } from "../../src/build/manual-pages.js";
import { AS_SYNTAX } from "../../src/cli/as-flags.js";
import { flagNames } from "../../src/cli/flags.js";
import { isShown } from "../../src/cli/help.js";
import { NASM_SYNTAX } from "../../src/cli/nasm-flags.js";
import { bin, has, run, succeed } from "../support/tools.js";

describe.each([
  ["jas", NASM_SYNTAX],
  ["jas-nasm", NASM_SYNTAX],
  ["jas-as", AS_SYNTAX],
] as const)("%s", (command, syntax) => {
  const names = Object.values(syntax.groups).flat().filter(isShown).flatMap(flagNames);

  it("opens its help with examples, and fits one screen", () => {
    const help = succeed(bin(command), ["--help", "a.asm"]);
    expect(help).toMatch(new RegExp(`^Usage: ${command} .*\\n.*\\n\\nExamples:\\n  ${command} `));
    expect(help.split("\n").length).toBeLessThanOrEqual(24);
    for (const name of syntax.common) expect(help).toContain(` ${name}`);
  });

  it("lists every option under --help=all", () => {
    const help = succeed(bin(command), ["--help=all"]);
    expect(names.filter((name) => !help.includes(` ${name}`))).toEqual([]);
  });

  it.skipIf(!has("groff"))("has a manual page with every option, which groff takes without a warning", () => {
    const { stdout, stderr } = run("groff", ["-man", "-ww", "-Tascii", "-P-cbou"], { input: manualPage(command, "1") });
    expect(stderr).toBe("");
    expect(names.filter((name) => !stdout.includes(` ${name}`))).toEqual([]);
  });
});

it("names the formats under -hf, and refuses an unknown topic", () => {
  expect(succeed(bin("jas-nasm"), ["-hf"])).toContain("elf64");
  expect(run(bin(), ["--help=some"])).toMatchObject({ status: 1, stderr: expect.stringContaining("it takes all") });
});
