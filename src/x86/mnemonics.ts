import type { Form } from "./form.js";
import { expandRows } from "./notation/expand.js";
import { extensions } from "./tables/index.js";
import type { Table } from "./tables/row.js";

/** The JSON of `mnemonicIndex()`, which the build defines so that start-up need not build every table. */
declare const BUILT_MNEMONIC_INDEX: string | undefined;

const tables: Table[] = [];

function tableOf(file: number): Table {
  tables[file] ??= extensions[file].table();
  return tables[file];
}

/** The forms that a mnemonic has in one table file. */
export class FormGroup {
  private expanded: readonly Form[] | undefined = undefined;
  private readonly bySignature = new Map<number, readonly Form[]>();

  constructor(
    private readonly name: string,
    private readonly file: number,
  ) {}

  get forms(): readonly Form[] {
    this.expanded ??= expandRows(this.name, extensions[this.file], tableOf(this.file)[this.name]);
    return this.expanded;
  }

  /** The forms whose operands can have the shapes of a signature. */
  candidates(signature: number): readonly Form[] {
    return this.bySignature.get(signature) ?? this.select(signature);
  }

  private select(signature: number): readonly Form[] {
    const forms = this.forms.filter((form) => hasSignature(form, signature));
    this.bySignature.set(signature, forms);
    return forms;
  }
}

/** A signature is a 1 followed by five bits of `Shape` for each operand. */
function hasSignature({ operands }: Form, signature: number): boolean {
  let rest = signature;
  for (let i = operands.length - 1; i >= 0; i--, rest >>= 5) {
    if (!(operands[i].shapes & (1 << (rest & 31)))) return false;
  }
  return rest === 1;
}

export class Mnemonic {
  /** Each is expanded only when those before it have no form that fits. */
  readonly groups: readonly FormGroup[];

  constructor(
    readonly name: string,
    files: readonly number[],
  ) {
    this.groups = files.map((file) => new FormGroup(name, file));
  }

  /** All its forms, in the order in which they are tried. */
  get forms(): readonly Form[] {
    return this.groups.flatMap((group) => group.forms);
  }
}

/** For each mnemonic, the places in `extensions` of the files that have rows for it. */
export function mnemonicIndex(): [name: string, files: number[]][] {
  const files = new Map<string, number[]>();
  for (let file = 0; file < extensions.length; file++) {
    for (const name in tableOf(file)) files.set(name, [...(files.get(name) ?? []), file]);
  }
  return [...files];
}

let index: Map<string, Mnemonic | number[]> | undefined;

function loadIndex(): Map<string, Mnemonic | number[]> {
  index ??= new Map(typeof BUILT_MNEMONIC_INDEX === "string" ? JSON.parse(BUILT_MNEMONIC_INDEX) : mnemonicIndex());
  return index;
}

export function findMnemonic(lowerCaseName: string): Mnemonic | undefined {
  const entry = loadIndex().get(lowerCaseName);
  if (!Array.isArray(entry)) return entry;
  const mnemonic = new Mnemonic(lowerCaseName, entry);
  loadIndex().set(lowerCaseName, mnemonic);
  return mnemonic;
}

export const mnemonicNames = (): string[] => [...loadIndex().keys()];
