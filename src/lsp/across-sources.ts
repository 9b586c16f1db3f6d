import type { Inspection } from "../inspect/inspection.js";
import { type Edit, type Location, type Point, withoutDuplicates } from "../inspect/places.js";
import { RenameRefusal } from "../inspect/rename.js";
import type { Workspace } from "./workspace.js";

/** One source's view of a name: its inspection, and a place where the name is written. */
type View = readonly [inspection: Inspection, path: string, point: Point];

/** A name in an included file is shared by every source that includes that file, so each of them is asked. */
function* viewsOf(workspace: Workspace, path: string, point: Point): Generator<View> {
  const own = workspace.sourceOf(path);
  yield [own.inspection, path, point];
  const places = own.inspection.references(path, point).sort((a, b) => Number(b.isDefinition) - Number(a.isDefinition));
  const asked = new Set([own.path]);
  for (const shared of new Set(places.map((place) => place.path))) {
    const { range } = places.find((place) => place.path === shared) as Location;
    for (const source of workspace.sourcesIncluding(shared, { except: asked })) {
      asked.add(source.path);
      yield [source.inspection, shared, range.start];
    }
  }
}

export function allReferences(workspace: Workspace, path: string, point: Point): ReturnType<Inspection["references"]> {
  const found = Array.from(viewsOf(workspace, path, point), ([inspection, ...place]) =>
    inspection.references(...place),
  );
  return withoutDuplicates(found.flat());
}

/** It is refused if any of the sources that share the name refuses it. */
export function renameEverywhere(
  workspace: Workspace,
  path: string,
  point: Point,
  name: string,
): Edit[] | RenameRefusal {
  const edits: Edit[][] = [];
  for (const [inspection, ...place] of viewsOf(workspace, path, point)) {
    const isOwn = edits.length === 0;
    // Another source may not use the name at all, as when the line that holds it is skipped there.
    if (!isOwn && inspection.references(...place).length === 0) continue;
    const result = workspace.guard.run(() => inspection.rename(...place, name));
    if (result instanceof RenameRefusal)
      return isOwn ? result : new RenameRefusal(`In ${inspection.paths[0]}: ${result.reason}`);
    edits.push(result);
  }
  return withoutDuplicates(edits.flat());
}
