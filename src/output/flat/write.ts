import type { Reporter } from "../../diagnostics/reporter.js";
import { parseWarningFlag } from "../../diagnostics/warnings.js";
import {
  Home,
  isRelative,
  type ObjectFile,
  type ObjectSection,
  type Relocation,
  RelocationKind,
} from "../../object/model.js";
import { focusOnTarget, hexadecimal, targetName } from "../../object/parts.js";
import type { WriterContext } from "../../object/writer-context.js";
import type { ByteString } from "../../primitives/bytes.js";
import { add, fitsField, fitsSigned, type Int, storeInt, subtract, toInt } from "../../primitives/integer.js";
import type { Settings } from "../../settings/settings.js";
import { outputTooLarge, reportOverflow } from "../../unit/data.js";
import { FlatFileAttributes } from "./attributes.js";
import type { Extent } from "./hex-records.js";
import { mapText } from "./map.js";
import { type Placed, type Plan, place } from "./place.js";

const NOTHING = new Uint8Array(0);
const USE_ELF = "for an object that a linker completes, use `-f elf64` or `-f elf32`";
/** NASM cuts an address to its field without a word, and boot code that runs in a segment relies on that. */
const CUT_ADDRESS = { peersAreSilent: true };

/**
 * Descriptor tables are written with `dw handler` for the low word of an address. So when jas stands in for NASM, it
 * reports that overflow only if a warning option names `data-overflow`.
 */
const reportsLowWords = ({ standsInFor, warnings }: Settings): boolean =>
  standsInFor !== "nasm" || warnings.some((spec) => parseWarningFlag(spec).name === "data-overflow");

/** Does a linker's work: places the sections, patches their fields and makes the map. Undefined after an error. */
function link(object: ObjectFile, { settings, reporter, keepMap }: WriterContext): Plan | undefined {
  const plan = place(object, reporter);
  if (plan === undefined) return undefined;
  const linker = new Linker(plan.regions, reporter, reportsLowWords(settings));
  for (const { section, reserved } of plan.regions) if (!reserved) linker.patch(section);
  const map = object.native instanceof FlatFileAttributes ? object.native.map : undefined;
  if (map !== undefined) {
    keepMap?.({ destination: map.destination ?? "stdout", text: (output) => mapText(object, plan, map.parts, output) });
  }
  return plan;
}

/** A memory image as lines of text, each with its address, so that the gaps between sections take no room. */
export function writeRecords(
  object: ObjectFile,
  context: WriterContext,
  encode: (extents: readonly Extent[]) => Uint8Array,
): Uint8Array {
  const { settings, reporter } = context;
  const loaded = link(object, context)?.loaded.filter(({ size }) => size > 0n) ?? [];
  for (const { name, start, size, section } of loaded) {
    if (start + size <= 2n ** 32n) continue;
    const message = `\`${name}\` reaches ${hexadecimal(start + size - 1n)}, and an address in ${settings.format} has 32 bits`;
    reporter.report("too-large-for-format", section.at, message);
  }
  if (reporter.failed) return NOTHING;
  return encode(loaded.map(({ start, section }) => ({ address: Number(start), bytes: section.bytes })));
}

/** A memory image, byte for byte from the origin. */
export function writeFlat(object: ObjectFile, context: WriterContext): Uint8Array {
  const { settings, reporter } = context;
  const plan = link(object, context);
  const loaded = plan?.loaded.filter(({ size }) => size > 0n) ?? [];
  if (plan === undefined || loaded.length === 0) return NOTHING;

  const last = loaded.reduce((a, b) => (b.start > a.start ? b : a));
  const size = Number(last.start + last.size - plan.origin);
  if (size > settings.limits.output) {
    reporter.caught(outputTooLarge(size, settings.limits), last.section.at);
    return NOTHING;
  }
  const image = new Uint8Array(size);
  for (const { section, start } of loaded) image.set(section.bytes, Number(start - plan.origin));
  return image;
}

/** A distance as wide as the instruction pointer reaches every address, one way round or the other. */
const wrapsAround = ({ width, bits }: Relocation): boolean => width === 2 || (width === 4 && bits !== 64);

class Linker {
  private readonly addresses = new Map<ObjectSection | undefined, Int>();
  /** `section.NAME.start` and `section.NAME.vstart`. */
  private readonly provided = new Map<ByteString, Int>();

  constructor(
    regions: readonly Placed[],
    private readonly reporter: Reporter,
    private readonly reportsLowWords: boolean,
  ) {
    for (const { section, name, start, vstart } of regions) {
      this.addresses.set(section, toInt(vstart));
      this.provided.set(`section.${name}.start`, toInt(start)).set(`section.${name}.vstart`, toInt(vstart));
    }
  }

  patch(section: ObjectSection): void {
    const base = this.addresses.get(section) as Int;
    for (const relocation of section.relocations) {
      const address = this.addressOf(relocation);
      if (address === undefined) continue;
      let value = add(address, relocation.addend);
      if (isRelative(relocation.kind)) value = subtract(value, add(base, relocation.offset));
      this.checkRange(relocation, value);
      storeInt(section.bytes, relocation.offset, value, relocation.width);
    }
  }

  private addressOf(relocation: Relocation): Int | undefined {
    const { target, modifier } = relocation;
    if (modifier !== undefined)
      return this.refuse(relocation, `a flat binary has no \`${modifier}\` relocation`, USE_ELF);
    if (target === undefined) return 0;
    if (target.home === Home.Absolute) return target.value;
    if (target.home === Home.Section) return add(this.addresses.get(target.section) as Int, target.value);
    const address = this.provided.get(target.name);
    if (address !== undefined) return address;
    return /^section\..*\.v?start$/.test(target.name)
      ? this.refuse(relocation, `${targetName(relocation)} names no section of this source`)
      : this.refuse(
          relocation,
          `${targetName(relocation)} is not defined here, and no linker sees a flat binary`,
          USE_ELF,
        );
  }

  private refuse(relocation: Relocation, message: ByteString, help?: ByteString): undefined {
    this.reporter.report("needs-linker", relocation.at, message, { focus: focusOnTarget(relocation), help });
    return undefined;
  }

  private checkRange(relocation: Relocation, value: Int): void {
    const { kind, width, at } = relocation;
    if (!isRelative(relocation.kind)) {
      if (width === 2 && !this.reportsLowWords) return;
      const signed = kind === RelocationKind.Signed;
      if (!(signed ? fitsSigned(value, width) : fitsField(value, width))) {
        reportOverflow(this.reporter, at, value, width, signed, CUT_ADDRESS);
      }
    } else if (relocation.bias === 0) {
      if (!fitsField(value, width)) reportOverflow(this.reporter, at, value, width, false, CUT_ADDRESS);
    } else if (!(wrapsAround(relocation) ? fitsField(value, width) : fitsSigned(value, width))) {
      const reach = 2 ** (8 * width - 1);
      const message = `the target is ${value} bytes away, and this form reaches from ${-reach} to ${reach - 1}`;
      const code = relocation.target === undefined ? "number-out-of-reach" : "jump-out-of-range";
      this.reporter.report(code, at, message, { focus: focusOnTarget(relocation) });
    }
  }
}
