import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FORMATS } from "../../src/output/formats.js";

const names = Object.values(FORMATS).flatMap(({ name, aliases }) => [name, ...aliases]);
const NAME = `["'\`](?:${names.join("|")})["'\`]`;
// `win64` also names a calling convention, and `win32` the host's platform. Any code may test those.
const NAME_TEST = new RegExp(
  [
    `(?<![cC]onvention |platform )[=!]== ${NAME}`,
    `${NAME} [=!]==`,
    `case ${NAME}`,
    `${NAME}\\]\\.includes`,
    String.raw`(?:settings\.format(?:Name)?|format\.(?:name|families))(?: [=!]==|\??\.(?:starts|ends|includes|slice|match))`,
  ].join("|"),
);

test.each([
  'if (settings.format === "bin") return;',
  'const wide = "elf64" !== name;',
  'if (format.name.startsWith("elf")) return;',
  'if (["elf32", "elf64"].includes(name)) return;',
])("the search finds %s", (line) => {
  expect(line).toMatch(NAME_TEST);
});

test("no code outside src/output tests a format's name", () => {
  const files = ["src", "grammar"]
    .flatMap((root) => readdirSync(root, { recursive: true }).map((path) => `${root}/${path}`))
    .filter((path) => path.endsWith(".ts") && !path.startsWith("src/output/"));
  const found = files.flatMap((path) =>
    readFileSync(path, "utf8")
      .split("\n")
      .flatMap((line, i) => (NAME_TEST.test(line) ? [`${path}:${i + 1}: ${line.trim()}`] : [])),
  );
  expect(files.length).toBeGreaterThan(100);
  expect(found).toEqual([]);
});

test("each format is entered under its own name, and no two share a name or an alias", () => {
  expect(Object.values(FORMATS).map(({ name }) => name)).toEqual(Object.keys(FORMATS));
  expect(new Set(names).size).toBe(names.length);
});
