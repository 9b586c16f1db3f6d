import { expect, test } from "vitest";
import { analyse } from "./support.js";

test("a section is divided among exported functions and those that are called", () => {
  const { analysis } = analyse("global f / f: call .h / ret / align 16 / .h: ret / db 0 / unused: nop / ret");
  expect(analysis.extents().map(({ symbol, start, end }) => `${symbol.name} ${start}-${end}`)).toEqual([
    "f 0-6",
    "f.h 16-17",
    "unused 18-20",
  ]);
});
