import { Problem } from "../../diagnostics/problem.js";
import type { DirectiveArguments, DirectiveTarget } from "../../object/directives.js";
import { ownNative } from "../../object/parts.js";
import { FlatFileAttributes, MapPart } from "./attributes.js";

const PARTS: ReadonlyMap<string, number> = new Map([
  ["all", MapPart.Summary | MapPart.Sections | MapPart.Symbols],
  ["brief", MapPart.Summary],
  ["sections", MapPart.Summary | MapPart.Sections],
  ["segments", MapPart.Summary | MapPart.Sections],
  ["symbols", MapPart.Symbols],
]);

/** A word of the directive, which may be in quotes so that a file's name can have spaces. */
const WORD = /"([^"]*)"|'([^']*)'|\S+/g;

/** Obeys `[map]`. As in NASM, the parts that several lines ask for add up, and the first destination holds. */
export function requestMap(args: DirectiveArguments, target: DirectiveTarget): void {
  const file = ownNative(target, FlatFileAttributes);
  file.map ??= { parts: 0, destination: undefined };
  const { map } = file;
  for (const [written, doubleQuoted, singleQuoted] of args.text.matchAll(WORD)) {
    const keyword = written.toLowerCase();
    const path = doubleQuoted ?? singleQuoted ?? written;
    if (path === "") throw new Problem("bad-argument", "the name of the map file is empty");
    if (PARTS.has(keyword)) {
      map.parts |= PARTS.get(keyword) ?? 0;
      continue;
    }
    const destination = keyword === "stdout" || keyword === "stderr" ? keyword : { path };
    map.destination ??= destination;
    if (JSON.stringify(map.destination) === JSON.stringify(destination)) continue;
    const first = typeof map.destination === "string" ? map.destination : map.destination.path;
    const message = `no map is written to \`${path}\`, because it already goes to \`${first}\``;
    target.reporter.report("no-map-file", target.at, message, { focus: [{ text: written }] });
  }
}
