import { type Form, FormFlag } from "../x86/form.js";

const NOTES: readonly (readonly [FormFlag, string])[] = [
  [FormFlag.Lock, "takes lock"],
  [FormFlag.NoFlags, "takes {nf}"],
  [FormFlag.ZeroUpper, "takes {zu}"],
  [FormFlag.Late, "needs {vex}"],
  [FormFlag.Distinct, "registers must differ"],
  [FormFlag.DistinctDestination, "destination must differ from sources"],
  [FormFlag.Nasm, "NASM syntax only"],
  [FormFlag.Gnu, "GNU syntax only"],
  [FormFlag.Obsolete, "obsolete"],
  [FormFlag.Undocumented, "undocumented"],
];

/** Lists what a programmer should know of a form, beyond its operands and its encoding. */
export function notesOf({ flags }: Form): string[] {
  return NOTES.filter(([flag]) => flags & flag).map(([, note]) => note);
}

/** Splits forms into runs that share a key, keeping their order. */
export function runsOf<Key>(forms: readonly Form[], key: (form: Form) => Key): Form[][] {
  const runs: Form[][] = [];
  for (const form of forms) {
    const last = runs.at(-1);
    if (last !== undefined && key(last[0]) === key(form)) last.push(form);
    else runs.push([form]);
  }
  return runs;
}
