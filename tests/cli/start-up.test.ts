import { chmodSync, cpSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { bin, ROOT, run, scratch, succeed } from "../support/tools.js";

// Changing a flag while V8's optimiser is at work aborts the process, in about one run of four.
it("changes V8's flags nowhere in the bundle, which is loaded after they are set", () => {
  bin();
  expect(readFileSync(join(ROOT, "dist/command.js"), "utf8")).not.toContain("setFlagsFromString");
});

// V8 puts such a function among its old objects, from where it keeps a finished run alive until a full collection.
it("assigns no function literal to a property", () => {
  const files = ["src", "grammar"].flatMap((root) =>
    readdirSync(root, { recursive: true }).map((path) => `${root}/${path}`),
  );
  const assignment = /^ +[\w.]+\.\w+ = (?:\(.*\)(?:: .*)?|\w+) =>.*/gm;
  const found = files
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => readFileSync(join(ROOT, file), "utf8").match(assignment) ?? []);
  expect(found).toEqual([]);
});

it("keeps a code cache of its own for a large source, whose run has other flags", () => {
  bin();
  const cwd = scratch({ "small.asm": "db 100\n", "large.asm": `db 100\n${"; a comment\n".repeat(100_000)}` });
  for (const part of ["bin", "dist/launch.cjs", "dist/command.js", "dist/parser-library.js"]) {
    cpSync(join(ROOT, part), join(cwd, part), { recursive: true });
  }
  const assembleBoth = () => {
    for (const name of ["small.asm", "large.asm"]) {
      const result = run(join(cwd, "bin/jas"), ["-fbin", name, "-o", "-"], { cwd, env: { NODE_OPTIONS: "" } });
      expect([result.status, `${result.stdout}`, `${result.stderr}`]).toEqual([0, "d", ""]);
    }
    const caches = readdirSync(join(cwd, "dist")).filter((name) => /^command.*cache$/.test(name));
    return caches.map((name) => statSync(join(cwd, "dist", name)).mtimeMs);
  };
  const written = assembleBoth();
  expect(written).toHaveLength(process.versions.v8.startsWith("11.") ? 2 : 1);
  // A cache that V8 refused would be written again.
  expect(assembleBoth()).toEqual(written);
});

it.each([0, 20_000])("survives a large include after a hot loop, and %i blank lines", (blanks) => {
  const cwd = scratch({
    "a.asm": `%assign i 0\n%rep 2000\n%assign i i+1\n%xdefine r%[i] i\n%endrep\n%include "big.inc"\ndb r100${"\n".repeat(blanks)}`,
    "big.inc": "; a comment that fills the file\n".repeat(700),
  });
  for (let run = 0; run < 10; run++) expect(succeed(bin(), ["-fbin", "a.asm", "-o", "-"], { cwd })).toBe("d");
});

describe("the code cache", () => {
  it("changes nothing when it is missing, stale, damaged or read-only", () => {
    bin();
    const copy = scratch();
    for (const part of ["bin", "dist/launch.cjs", "dist/command.js", "dist/parser-library.js"]) {
      cpSync(join(ROOT, part), join(copy, part), { recursive: true });
    }
    const [dist, bundle] = [join(copy, "dist"), join(copy, "dist/command.js")];
    const version = () => succeed(join(copy, "bin/jas-nasm"), ["-v"]);
    const caches = () => readdirSync(dist).filter((name) => name.endsWith(".cache"));
    chmodSync(dist, 0o555);
    const expected = version();
    chmodSync(dist, 0o755);
    expect([version(), version()]).toEqual([expected, expected]);
    expect(caches()).not.toEqual([]);

    // Another build of the same length, which V8 alone would take for the same.
    writeFileSync(
      bundle,
      readFileSync(bundle, "utf8")
        .replace(/^\/\/ ./, "// x")
        .replace("3.02 compatible", "9.99 compatible"),
    );
    expect(version()).toContain("9.99");
    const damages = [
      (cache: Buffer) => cache.subarray(0, 5000),
      (cache: Buffer) => cache.fill(0, 5000),
      (cache: Buffer) => cache.fill(0, cache.length - 5000),
      (cache: Buffer) => cache.fill(0xff, 5000, 9000),
    ];
    for (const damage of damages) {
      const path = join(
        dist,
        caches().find((name) => name.startsWith("command")),
      );
      const damaged = damage(readFileSync(path));
      writeFileSync(path, damaged);
      expect(version()).toContain("9.99");
      expect(readFileSync(path).equals(damaged)).toBe(false);
    }
  });
});
