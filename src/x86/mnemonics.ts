import type { Form } from "./form.js";
import { FormGroup } from "./form-group.js";
import { extensions } from "./tables/index.js";
import type { Table } from "./tables/row.js";

/** The JSON of `mnemonicIndex()`, which the build defines so that start-up need not build every table. */
declare const BUILT_MNEMONIC_INDEX: string | undefined;

const tables: Table[] = [];

function tableOf(file: number): Table {
  tables[file] ??= extensions[file].table();
  return tables[file];
}

export class Mnemonic {
  /** There is a group for each table file. One is expanded only if those before it have no form that matches. */
  readonly groups: readonly FormGroup[];

  constructor(
    readonly name: string,
    files: readonly number[],
  ) {
    this.groups = files.map((file) => new FormGroup(name, extensions[file], () => tableOf(file)[name]));
  }

  /** All its forms, in the order in which they are tried. */
  get forms(): readonly Form[] {
    return this.groups.flatMap((group) => group.forms);
  }
}

const BUCKETS = 256;

function bucketOf(name: string): number {
  const { length } = name;
  return (length * 61 + name.charCodeAt(length >> 1) * 23 + name.charCodeAt(length - 1)) & (BUCKETS - 1);
}

/**
 * A hash table whose buckets are strings, such as ` add=2,40 vpor=21,30 `: each mnemonic with the places in
 * `extensions` of the files that have rows for it. Filling a `Map` with every name would cost each run 3 ms.
 */
export function mnemonicIndex(): string[] {
  const files = new Map<string, string>();
  for (let file = 0; file < extensions.length; file++) {
    for (const name in tableOf(file)) files.set(name, files.has(name) ? `${files.get(name)},${file}` : `${file}`);
  }
  const buckets = new Array<string>(BUCKETS).fill(" ");
  for (const [name, places] of files) buckets[bucketOf(name)] += `${name}=${places} `;
  return buckets;
}

let index: readonly string[] | undefined;
const found = new Map<string, Mnemonic>();

function loadIndex(): readonly string[] {
  index ??= typeof BUILT_MNEMONIC_INDEX === "string" ? (JSON.parse(BUILT_MNEMONIC_INDEX) as string[]) : mnemonicIndex();
  return index;
}

export function findMnemonic(lowerCaseName: string): Mnemonic | undefined {
  const known = found.get(lowerCaseName);
  if (known !== undefined) return known;
  const bucket = loadIndex()[bucketOf(lowerCaseName)];
  const at = bucket.indexOf(` ${lowerCaseName}=`);
  if (at < 0 || lowerCaseName.includes(" ")) return undefined;
  const start = at + lowerCaseName.length + 2;
  const mnemonic = new Mnemonic(lowerCaseName, bucket.slice(start, bucket.indexOf(" ", start)).split(",").map(Number));
  found.set(lowerCaseName, mnemonic);
  return mnemonic;
}

/** Lists every mnemonic, in alphabetical order. */
export const mnemonicNames = (): string[] =>
  (
    loadIndex()
      .join("")
      .match(/\w+(?==)/g) ?? []
  ).sort();
