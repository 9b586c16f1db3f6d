import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { output } from "../support/assemble.js";
import { has, run, scratch, succeed } from "../support/tools.js";
import { ALL_CAUGHT, expectAllStepsRight, program, WRITTEN, withTables } from "./support.js";

describe.skipIf(!has("gcc"))("libgcc, from every instruction", () => {
  let stepper: string;

  beforeAll(() => {
    stepper = join(scratch(), "step.o");
    succeed("gcc", ["-c", "-O1", "-D_GNU_SOURCE", program("step.c"), "-o", stepper]);
  });

  function stepped(object: Uint8Array): string {
    const cwd = scratch({ "subject.o": object });
    succeed("gcc", ["-Wl,-z,now,--fatal-warnings", stepper, "subject.o"], { cwd });
    return run("./a.out", [], { cwd }).stdout;
  }

  it("unwinds hand-written functions", () => expectAllStepsRight(stepped(withTables(WRITTEN)), 300));

  it("cannot without the tables", () => expect(stepped(output(WRITTEN))).toContain("is wrong"));

  const levels = ["-O0", "-O1", "-O2", "-O3", "-Os", "-O2 -fno-omit-frame-pointer", "-O2 -fstack-clash-protection"];
  for (const compiler of ["gcc", "clang-19"]) {
    it.skipIf(!has(compiler)).each(levels)(`unwinds the output of ${compiler} %s`, (level) => {
      const flags = ["-S", "-masm=intel", "-fno-asynchronous-unwind-tables", "-fno-unwind-tables", ...level.split(" ")];
      const source = succeed(compiler, [...flags, program("compiled.c"), "-o", "-"]);
      expect(source).not.toContain(".cfi_");
      expectAllStepsRight(stepped(withTables(source, { name: "compiled.s" })), 1500);
    });
  }
});

it.skipIf(!has("g++"))("a C++ exception passes through hand-written functions", () => {
  const cwd = scratch({ "with.o": withTables(WRITTEN), "without.o": output(WRITTEN) });
  succeed("g++", ["-c", "-O2", program("throw.cpp")], { cwd });
  for (const name of ["with", "without"]) succeed("g++", ["throw.o", `${name}.o`, "-o", name], { cwd });
  expect(succeed("./with", [], { cwd })).toMatch(ALL_CAUGHT);
  expect(run("./without", [], { cwd }).stderr).toContain("terminate called");
});
