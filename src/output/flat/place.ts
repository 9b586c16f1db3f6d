import type { Reporter } from "../../diagnostics/reporter.js";
import type { ObjectFile } from "../../object/model.js";
import { hexadecimal, makeSection } from "../../object/parts.js";
import { type Int, unsigned } from "../../primitives/integer.js";
import { FlatFileAttributes, placementOf } from "./attributes.js";
import { findRuns } from "./order.js";
import { alignUp, DEFAULT_ALIGN, Region } from "./region.js";

export type Placed = Region & { start: bigint; vstart: bigint };

export interface Plan {
  /** The address of the file's first byte. */
  readonly origin: bigint;
  /** Every section, in order of first mention. */
  readonly regions: readonly Placed[];
  /** The sections that have contents, in the order of the file. */
  readonly loaded: readonly Placed[];
}

/** Gives every section its two addresses, as NASM does. Undefined after an error. */
export function place(object: ObjectFile, reporter: Reporter): Plan | undefined {
  const regions = regionsOf(object);
  for (const region of regions) checkAttributes(region, reporter);
  const runs = findRuns(
    regions.filter(({ reserved }) => !reserved),
    reporter,
  );
  if (reporter.failed) return undefined;
  const asked = object.native instanceof FlatFileAttributes ? object.native.origin : undefined;
  const loaded = placeRuns(runs, asked);
  const origin = asked === undefined ? (loaded[0]?.start ?? 0n) : unsigned(asked);
  checkLoaded(loaded, origin, reporter);
  placeAtLoadAddress(loaded);
  placeVirtually(regions, loaded.at(-1), origin, reporter);
  if (reporter.failed) return undefined;
  checkReserved(regions as Placed[], reporter);
  return { origin, regions: regions as Placed[], loaded };
}

/** `.text` comes first, even if the source never uses it. */
function regionsOf({ sections }: ObjectFile): Region[] {
  const text = sections.find(({ name }) => name === ".text") ?? makeSection(".text", new Uint8Array(0));
  const regions = [new Region(text, undefined)];
  for (const section of sections) if (section !== text) regions.push(new Region(section, regions.at(-1)));
  return regions;
}

function checkAttributes(region: Region, reporter: Reporter): void {
  const { start, align, follows, vstart, valign, vfollows } = placementOf(region.section);
  const check = (v: string, address: Int | undefined, step: number | undefined, leader: string | undefined): void => {
    if (address === undefined) return;
    if (leader !== undefined) {
      region.refuse(reporter, `\`${region.name}\` has both \`${v}start\` and \`${v}follows\``, "keep one of them");
    } else if (step !== undefined && unsigned(address) % BigInt(step) !== 0n) {
      region.refuse(reporter, `\`${v}start=${hexadecimal(address)}\` is not a multiple of \`${v}align=${step}\``);
    }
  };
  check("", start, align, follows);
  check("v", vstart, valign, vfollows);
}

/** Gives the sections in the order of the file. */
function placeRuns(runs: Region[][], origin: Int | undefined): Placed[] {
  for (const run of runs) {
    // The first section has no default alignment: it starts at an odd origin too.
    let end = alignUp(unsigned(origin ?? 0), run[0].align ?? 1);
    run[0].start ??= end;
    for (const region of run) {
      if (region.start === undefined) {
        region.align ??= DEFAULT_ALIGN;
        region.start = alignUp(end, region.align);
      }
      end = region.start + region.size;
    }
  }
  return (runs as Placed[][]).sort(([a], [b]) => Number(a.start - b.start)).flat();
}

const span = (start: bigint, size: bigint): string => `${hexadecimal(start)} to ${hexadecimal(start + size - 1n)}`;

/** Each region that starts inside an earlier one, with that one. */
function overlaps(regions: readonly Placed[], address: "start" | "vstart"): [Placed, Placed][] {
  const found: [Placed, Placed][] = [];
  let furthest: Placed | undefined;
  const filled = regions.filter(({ size }) => size > 0n);
  for (const region of filled.sort((a, b) => Number(a[address] - b[address]))) {
    const end = furthest === undefined ? 0n : furthest[address] + furthest.size;
    if (furthest !== undefined && region[address] < end) found.push([region, furthest]);
    if (region[address] + region.size > end) furthest = region;
  }
  return found;
}

function overlapText(region: Placed, other: Placed, address: "start" | "vstart"): string {
  const [one, another] = [region, other].map((each) => `\`${each.name}\` (${span(each[address], each.size)})`);
  return `${one} overlaps ${another}`;
}

function checkLoaded(loaded: readonly Placed[], origin: bigint, reporter: Reporter): void {
  for (const region of loaded) {
    if (region.start >= origin) continue;
    const message = `\`${region.name}\` starts at ${hexadecimal(region.start)}, before the origin, ${hexadecimal(origin)}`;
    region.refuse(reporter, message, "`start` is an address, not an offset in the file");
  }
  for (const [region, other] of overlaps(loaded, "start")) {
    const excess = other.start + other.size - region.start;
    reporter.report("sections-overlap", region.section.at, overlapText(region, other, "start"), {
      focus: [{ text: region.name }],
      help: `\`${other.name}\` runs ${excess} ${excess === 1n ? "byte" : "bytes"} past the start of \`${region.name}\``,
    });
  }
}

/** Labels count from where the bytes lie or, given `valign`, from the end of the bytes before, rounded up. */
function placeAtLoadAddress(loaded: readonly Placed[]): void {
  let end = loaded[0]?.start;
  for (const region of loaded) {
    const { start, size, valign, vfollows } = region;
    if (vfollows === undefined) region.vstart ??= valign === undefined ? start : alignUp(end, valign);
    end = start + size;
  }
}

/** A section that has no address for its labels yet puts them after those of its leader. */
function placeVirtually(
  regions: readonly Region[],
  last: Region | undefined,
  origin: bigint,
  reporter: Reporter,
): void {
  const byName = new Map(regions.map((region) => [region.name, region]));
  const leaderOf = (region: Region): Region | undefined => {
    const { name, vfollows } = region;
    if (vfollows === undefined) return name === ".bss" && region.reserved ? last : region.previous;
    if (!byName.has(vfollows))
      region.refuse(reporter, `\`${name}\` follows \`${vfollows}\`, but no section has that name`);
    return byName.get(vfollows);
  };
  for (const region of regions) {
    const waiting = new Set<Region>();
    let leader: Region | undefined = region;
    for (; leader !== undefined && leader.vstart === undefined && !waiting.has(leader); leader = leaderOf(leader)) {
      waiting.add(leader);
    }
    if (leader !== undefined && waiting.has(leader)) {
      leader.refuse(reporter, `the address of \`${leader.name}\` depends on itself`, "give it a `vstart`");
    }
    let end = leader?.vstart === undefined ? origin : leader.vstart + leader.size;
    for (const follower of [...waiting].reverse()) {
      follower.valign ??= DEFAULT_ALIGN;
      follower.vstart = alignUp(end, follower.valign);
      follower.start ??= follower.vstart;
      end = follower.vstart + follower.size;
    }
    region.start ??= region.vstart;
  }
}

/** Reports reserved space that overlaps another section by default. An overlap that the source asks for is an overlay. */
function checkReserved(regions: readonly Placed[], reporter: Reporter): void {
  const isUnplaced = ({ reserved, vfollows, section }: Placed): boolean =>
    reserved && (vfollows ?? placementOf(section).start ?? placementOf(section).vstart) === undefined;
  for (const pair of overlaps(regions, "vstart")) {
    const [region, other] =
      isUnplaced(pair[0]) && (pair[0].name !== ".bss" || !isUnplaced(pair[1])) ? pair : pair.reverse();
    if (!isUnplaced(region)) continue;
    reporter.report("reserved-space-overlaps", region.section.at, overlapText(region, other, "vstart"), {
      focus: [{ text: region.name }],
      help: `say where it goes, as with \`vfollows=${other.name}\``,
    });
  }
}
