import type { Form, FormOperand } from "./form.js";
import { expand } from "./notation/expand.js";
import { operandListsOf } from "./notation/family.js";
import type { Extension, Row } from "./tables/row.js";

/** This signature matches every form. */
const ANY_SIGNATURE = 0;

/** A signature is a 1 followed by five bits of `Shape` for each operand. */
function hasSignature(operands: readonly FormOperand[] | undefined, signature: number): boolean {
  if (signature === ANY_SIGNATURE) return true;
  if (operands === undefined) return false;
  let rest = signature;
  for (let i = operands.length - 1; i >= 0; i--, rest >>= 5) {
    if (!(operands[i].shapes & (1 << (rest & 31)))) return false;
  }
  return rest === 1;
}

/**
 * The forms that a mnemonic has in one table file. Most runs are short and use few of them, so a form is built only
 * when some instruction has the shapes of its operands.
 */
export class FormGroup {
  /** The forms that were built so far, indexed by row and then by the row's operand list. */
  private readonly built: (readonly Form[])[][] = [];
  private readonly bySignature = new Map<number, readonly Form[]>();

  constructor(
    private readonly name: string,
    private readonly extension: Extension,
    private readonly rows: () => readonly Row[],
  ) {}

  get forms(): readonly Form[] {
    return this.candidates(ANY_SIGNATURE);
  }

  /** The forms whose operands can have the shapes of a signature. */
  candidates(signature: number): readonly Form[] {
    return this.bySignature.get(signature) ?? this.select(signature);
  }

  /** A malformed row is a bug in jas and not in the source, so it throws a plain `Error`. */
  private select(signature: number): readonly Form[] {
    const rows = this.rows();
    const forms: Form[] = [];
    for (let i = 0; i < rows.length; i++) {
      try {
        this.built[i] ??= [];
        this.selectFromRow(rows[i], this.built[i], signature, forms);
      } catch (cause) {
        throw new Error(`bad row for ${this.name}, ${JSON.stringify(rows[i])}: ${(cause as Error).message}`, { cause });
      }
    }
    this.bySignature.set(signature, forms);
    return forms;
  }

  private selectFromRow(row: Row, built: (readonly Form[])[], signature: number, forms: Form[]): void {
    const operandLists = operandListsOf(row);
    for (let i = 0; i < operandLists.length; i++) {
      const operandList = operandLists[i];
      if (!hasSignature(operandList.operands, signature) && !hasSignature(operandList.shorthand, signature)) continue;
      built[i] ??= expand(this.name, this.extension, row, operandList);
      for (const form of built[i]) if (hasSignature(form.operands, signature)) forms.push(form);
    }
  }
}
