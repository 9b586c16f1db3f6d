import { posix, win32 } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { splitWords } from "../../src/cli/arguments.js";
import { PathRules } from "../../src/primitives/paths.js";

const [linux, macos, windows] = ["linux", "darwin", "win32"].map((platform) => new PathRules(platform));

describe("paths", () => {
  const pathsOf = (roots: string[], separators: string[]) =>
    fc
      .tuple(
        fc.constantFrom(...roots),
        fc.array(fc.tuple(fc.constantFrom("a", "B c", ".", ".."), fc.constantFrom(...separators))),
      )
      .map(([root, parts]) => `${root}${parts.flat().join("")}x.inc`);

  it.each([
    ["Linux", linux, posix, "/work/here", pathsOf(["", "/"], ["/", "//", "\\"])],
    ["Windows", windows, win32, "C:\\work\\here", pathsOf(["", "D:\\", "d:/"], ["/", "\\", "\\\\"])],
  ])("are read as Node.js reads them on %s", (_, rules, peer, folder, paths) => {
    fc.assert(
      fc.property(paths, (path) => {
        expect(rules.isAbsolute(path)).toBe(peer.isAbsolute(path));
        expect(rules.normalise(path, folder)).toBe(peer.resolve(folder, path));
        expect(rules.folderOf(path) + peer.basename(path)).toBe(path);
      }),
      { seed: 1 },
    );
  });

  it("keep a Windows share and a bare drive whole", () => {
    expect(windows.normalise("//server/share/./a.inc", "C:\\")).toBe("\\\\server\\share\\a.inc");
    expect(["inc\\", "inc", "D:", ""].map((folder) => windows.join(folder, "a"))).toEqual([
      "inc\\a",
      "inc/a",
      "D:a",
      "a",
    ]);
  });

  it("name one file in either case only on Windows and macOS", () => {
    const isOneFile = (rules: PathRules) => rules.key("out/A.o", "/") === rules.key("./OUT/a.o", "/");
    expect([linux, macos, windows].map(isOneFile)).toEqual([false, true, true]);
  });
});

it("keeps the backslashes of a Windows path in a response file", () => {
  const text = String.raw`-IC:\src\inc "C:\My Files\a.asm" b\ c D:\\as\\gcc\\writes`;
  expect(splitWords(text, windows)).toEqual(["-IC:\\src\\inc", "C:\\My Files\\a.asm", "b c", "D:\\as\\gcc\\writes"]);
});
