import { describe, expect, it } from "vitest";
import { output } from "../support/assemble.js";
import { has, scratch, succeed } from "../support/tools.js";
import { useWine } from "../support/wine.js";
import { ALL_CAUGHT, expectAllStepsRight, program, WRITTEN, withTables } from "./support.js";

const [GCC, GXX] = ["x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-g++"];

const wine = useWine();

describe.skipIf(!has("wine", "wineserver", GCC, GXX))("under Wine", { timeout: 180_000 }, () => {
  /** The program's output with the tables, and without them. */
  function outputs(compiler: string, main: string): string[] {
    const format = "win64";
    const cwd = scratch({ "with.obj": withTables(WRITTEN, { format }), "without.obj": output(WRITTEN, { format }) });
    succeed(compiler, ["-c", "-O2", program(main), "-o", "main.obj"], { cwd });
    return ["with", "without"].map((name) => {
      succeed(compiler, ["-static", "main.obj", `${name}.obj`, "-o", `${name}.exe`], { cwd });
      return wine(`${name}.exe`, cwd).stdout;
    });
  }

  it("RtlVirtualUnwind unwinds hand-written functions from every instruction", () => {
    const [described, bare] = outputs(GCC, "step.c");
    expectAllStepsRight(described, 300);
    expect(bare).toContain("is wrong");
  });

  it("a C++ exception passes through them", () => {
    const [described, bare] = outputs(GXX, "throw.cpp");
    expect(described).toMatch(ALL_CAUGHT);
    expect(bare).not.toMatch(ALL_CAUGHT);
  });
});
