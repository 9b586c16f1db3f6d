import { dirname, join } from "node:path/posix";

/** The text of each source file, by its path from the project's root. */
export type Sources = ReadonlyMap<string, string>;

const RELATIVE_IMPORT = /(?:^import|^\} from|^(?:import|export) .* from|\bimport\() ?"(\.[^"]*)"/gm;

/** The folders that the architecture page lists under "Layers", lowest first. */
export function layersIn(page: string): string[] {
  const section = /^## Layers\n(.*?)^## /ms.exec(page)?.[1] ?? "";
  return Array.from(section.matchAll(/^- `([^`]+\/)`/gm), ([, folder]) => folder);
}

/** Every import from one file to another, as two paths. */
function importsOf(sources: Sources): [from: string, to: string][] {
  return [...sources].flatMap(([path, text]) =>
    Array.from(text.matchAll(RELATIVE_IMPORT), ([, target]): [string, string] => [path, join(dirname(path), target)]),
  );
}

/** Returns the two sibling folders in which two paths diverge, unless one file lies directly in their common folder. */
function siblingFolders(from: string, to: string): [string, string] | undefined {
  const [a, b] = [from.split("/"), to.split("/")];
  const depth = a.findIndex((name, index) => name !== b[index]);
  if (depth < 0 || depth === a.length - 1 || depth === b.length - 1) return undefined;
  return [a.slice(0, depth + 1).join("/"), b.slice(0, depth + 1).join("/")];
}

/** Within a layer, subfolders may use their parent's files, but must not import each other in a circle. */
function circlesAmong(imports: readonly [string, string][]): string[] {
  const uses = new Map<string, Set<string>>();
  for (const [from, to] of imports) {
    const pair = siblingFolders(from, to);
    if (pair !== undefined) uses.set(pair[0], (uses.get(pair[0]) ?? new Set<string>()).add(pair[1]));
  }
  const circles: string[] = [];
  const visited = new Set<string>();
  const visit = (folder: string, path: readonly string[]): void => {
    if (path.includes(folder)) {
      circles.push(`these folders import in a circle: ${[...path.slice(path.indexOf(folder)), folder].join(" → ")}`);
    }
    if (visited.has(folder)) return;
    visited.add(folder);
    for (const next of uses.get(folder) ?? []) visit(next, [...path, folder]);
  };
  for (const folder of uses.keys()) visit(folder, []);
  return circles;
}

/** Describes each way in which the sources break the order of the layers. Imports of types count too. */
export function layerViolations(layers: readonly string[], sources: Sources): string[] {
  const rankOf = (path: string): number => layers.findIndex((layer) => path.startsWith(layer));
  const paths = [...sources.keys()];
  const imports = importsOf(sources).filter(([from]) => rankOf(from) >= 0);
  return [
    ...paths.filter((path) => rankOf(path) < 0).map((path) => `${path} is in no listed folder`),
    ...layers.filter((layer) => !paths.some((path) => path.startsWith(layer))).map((layer) => `${layer} has no files`),
    ...imports
      .filter(([from, to]) => rankOf(to) > rankOf(from))
      .map(([from, to]) => `${from} imports ${to}, whose folder is listed after its own`),
    ...circlesAmong(imports.filter(([from, to]) => rankOf(to) === rankOf(from))),
  ];
}
