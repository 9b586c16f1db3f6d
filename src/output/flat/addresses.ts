import type { Reporter } from "../../diagnostics/reporter.js";
import type { ObjectFile, ObjectSection } from "../../object/model.js";
import { place } from "./place.js";

/** The address at which each section of a flat binary runs. */
export function flatAddresses(object: ObjectFile, reporter: Reporter): Map<ObjectSection, bigint> {
  return new Map(place(object, reporter)?.regions.map(({ section, vstart }) => [section, vstart]));
}
