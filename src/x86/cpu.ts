import { Problem } from "../diagnostics/problem.js";
import { featureKey, findFeature, implied, levelFeatures, prerequisite } from "./features.js";

/** The instructions and the encodings that may be used. */
export interface Cpu {
  /** The level and the features added or removed, as messages show them: `x86-64-v2 +avx`. */
  readonly name: string;
  /** The `featureKey` of each feature that it has, or undefined if it has them all. */
  readonly included: ReadonlySet<string> | undefined;
  /** The keys of the features that were removed. A feature that requires one of them is missing too. */
  readonly excluded: ReadonlySet<string> | undefined;
  /** Whether VEX forms, EVEX forms and VEX forms flagged `late` may be chosen without `{vex}` or `{evex}`. */
  readonly vex: boolean;
  readonly evex: boolean;
  readonly latevex: boolean;
  /** Whether the source named APX, or a level with every feature. If not, an APX instruction gets a warning. */
  readonly asksForApx: boolean;
}

export const DEFAULT_CPU: Cpu = {
  name: "default",
  included: undefined,
  excluded: undefined,
  vex: true,
  evex: true,
  latevex: false,
  asksForApx: false,
};

/** These levels allow every feature, because NASM does not tell apart the processors after Sandy Bridge. */
const UNLIMITED_LEVELS = ["ivybridge", "future", "ia64", "ia-64", "itanium", "itanic", "merced"];

function isExcluded(cpu: Cpu, feature: string | undefined): boolean {
  if (feature === undefined || cpu.excluded === undefined) return false;
  return cpu.excluded.has(keyOf(feature)) || isExcluded(cpu, prerequisite(feature));
}

/** Keys are cached, because a source that limits its processor needs them for every instruction. */
const keys = new Map<string, string>();

function keyOf(feature: string): string {
  const key = keys.get(feature) ?? featureKey(feature);
  keys.set(feature, key);
  return key;
}

export function hasFeature(cpu: Cpu, feature: string): boolean {
  return (cpu.included === undefined || cpu.included.has(keyOf(feature))) && !isExcluded(cpu, feature);
}

export function hasFeatures(cpu: Cpu, features: readonly string[]): boolean {
  if (cpu.included === undefined && cpu.excluded === undefined) return true;
  for (const feature of features) if (!hasFeature(cpu, feature)) return false;
  return true;
}

function withLevel(cpu: Cpu, name: string): Cpu | undefined {
  if (name === "default") return DEFAULT_CPU;
  if (name === "all" || name === "any") return { ...DEFAULT_CPU, name, latevex: true, asksForApx: true };
  const features = levelFeatures(name);
  if (features === undefined && !UNLIMITED_LEVELS.includes(name)) return undefined;
  return {
    ...cpu,
    name,
    included: features && new Set(features.map(keyOf)),
    excluded: undefined,
    asksForApx: name === "future",
  };
}

function withFeature(cpu: Cpu, feature: string, wanted: boolean): Cpu {
  const name = `${cpu.name} ${wanted ? "+" : "-"}${feature.toLowerCase()}`;
  const excluded = [...(cpu.excluded ?? [])];
  if (!wanted) return { ...cpu, name, excluded: new Set([...excluded, keyOf(feature)]) };
  const added = [feature, ...implied(feature)].map(keyOf);
  return {
    ...cpu,
    name,
    asksForApx: cpu.asksForApx || added.includes(keyOf("APX")),
    included: cpu.included && new Set([...cpu.included, ...added]),
    excluded: new Set(excluded.filter((key) => !added.includes(key))),
  };
}

/** Applies one level or feature. Returns undefined if the word is neither. */
function withWord(cpu: Cpu, word: string, sign: string): Cpu | undefined {
  const level = withLevel(cpu, word);
  if (level !== undefined) return level;
  const name = word.startsWith("no") ? word.slice(2) : word;
  const wanted = (sign === "+") === (name === word);
  if (name === "vex" || name === "evex" || name === "latevex") {
    return { ...cpu, [name]: sign === "*" ? DEFAULT_CPU[name] : wanted };
  }
  const feature = findFeature(name);
  return feature === undefined ? undefined : withFeature(cpu, feature, sign === "*" || wanted);
}

/** The most parts that hyphens join in one name, as in `avx-vnni-int8`. */
const MAX_PARTS = 4;

/** A hyphen may be part of a name or a minus sign. The longest name wins: `amx-tile-bmi2` is `amx-tile -bmi2`. */
function withHyphenated(current: Cpu, word: string, sign: string): Cpu {
  const parts = word.split("-");
  let cpu = current;
  for (let start = 0; start < parts.length; ) {
    let end = Math.min(parts.length, start + MAX_PARTS) + 1;
    let next: Cpu | undefined;
    while (next === undefined && --end > start) {
      next = withWord(cpu, parts.slice(start, end).join("-"), start === 0 ? sign : "-");
    }
    if (next === undefined) {
      const rest = parts.slice(start).join("-");
      throw new Problem("unknown-cpu", `\`${rest}\` is not a processor level or feature`, {
        focus: [{ text: rest }],
        help: "name a level such as `386`, `p4` or `x86-64-v3`, then any features, as in `x86-64-v2 +avx -popcnt`",
      });
    }
    cpu = next;
    start = end;
  }
  return cpu;
}

/** Reads the argument of `cpu` or `--cpu`. As in NASM, a sign holds for the words after it too. */
export function parseCpu(text: string, current: Cpu): Cpu {
  const words = text.toLowerCase().match(/[-+*]|[^\s,+*]+/g);
  if (words === null) {
    throw new Problem("unknown-cpu", "a processor level or feature is missing", { focus: [{ endOfLine: true }] });
  }
  let cpu = current;
  let sign = "+";
  for (const word of words) {
    if ("+-*".includes(word)) sign = word;
    else cpu = withHyphenated(cpu, word, sign);
  }
  return cpu;
}
