import type { Reporter } from "../../diagnostics/reporter.js";
import type { Region } from "./region.js";

/**
 * Splits the sections that have bytes into runs, each of which lies end to end in the file.
 *
 * A section with `start` opens a run. Any other hangs on a leader: the one that `follows` names, or else
 * the one mentioned before it. A leader's named follower, with all that hangs on that, comes before the
 * section that merely happened to be next.
 */
export function findRuns(regions: readonly Region[], reporter: Reporter): Region[][] {
  const forest = new Forest();
  const byName = new Map(regions.map((region) => [region.name, region]));
  for (const region of regions) if (region.follows !== undefined) hangByName(region, byName, forest, reporter);
  const heads = regions.filter((region, index) => {
    if (forest.rootOf(region) !== region) return false;
    if (region.start !== undefined) return true;
    let before = index - 1;
    while (before >= 0 && forest.rootOf(regions[before]) === region) before--;
    if (before >= 0) forest.hang(region, regions[before]);
    return before < 0;
  });
  return heads.map((head) => forest.walk(head));
}

function hangByName(region: Region, byName: Map<string, Region>, forest: Forest, reporter: Reporter): void {
  const { name, follows } = region;
  const leader = byName.get(follows as string);
  const rival = leader && forest.followers.get(leader)?.[0];
  if (leader === undefined) {
    region.refuse(reporter, `\`${name}\` follows \`${follows}\`, but no section of that name has bytes in the file`);
  } else if (rival !== undefined) {
    region.refuse(
      reporter,
      `\`${rival.name}\` and \`${name}\` cannot both follow \`${follows}\``,
      `write \`follows=${rival.name}\``,
    );
  } else if (forest.rootOf(leader) === region) {
    region.refuse(reporter, `\`${name}\` follows \`${follows}\`, which leads back to \`${name}\``);
  } else {
    forest.hang(region, leader);
  }
}

class Forest {
  readonly followers = new Map<Region, Region[]>();
  /** Some ancestor of each section, the root if it has been looked up lately. */
  private readonly above = new Map<Region, Region>();

  hang(region: Region, leader: Region): void {
    this.followers.set(leader, [...(this.followers.get(leader) ?? []), region]);
    this.above.set(region, this.rootOf(leader));
  }

  rootOf(region: Region): Region {
    const path: Region[] = [];
    let root = region;
    for (let next = this.above.get(root); next !== undefined; next = this.above.get(root)) {
      path.push(root);
      root = next;
    }
    for (const step of path) this.above.set(step, root);
    return root;
  }

  walk(root: Region): Region[] {
    const order: Region[] = [];
    const pending = [root];
    for (let region = pending.pop(); region !== undefined; region = pending.pop()) {
      order.push(region);
      pending.push(...(this.followers.get(region) ?? []).toReversed());
    }
    return order;
  }
}
