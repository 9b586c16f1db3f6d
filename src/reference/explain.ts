import type { Form } from "../x86/form.js";
import { findMnemonic } from "../x86/mnemonics.js";
import { notesOf, runsOf } from "./describe.js";

const HEADINGS = ["Form", "Op/En", "Encoding", "Modes", "Needs", "Notes"];

/** What each piece of notation means. Only those that an explanation uses are printed. */
const LEGEND: readonly (readonly [RegExp, string])[] = [
  [/\*/, "*: may be left out, and then repeats the operand before it"],
  [/</, "<...>: implied, and may be left out"],
  [/\{k\}/, "{k}: takes a mask, {k1} to {k7}"],
  [/\{z\}/, "{z}: can zero the elements that the mask leaves out"],
  [/bcst/, "bcst: one element in memory, repeated by {1toN}"],
  [/\{er\}/, "{er}: with registers alone, takes {rn-sae}, {rd-sae}, {ru-sae} or {rz-sae}"],
  [/\{sae\}/, "{sae}: with registers alone, can suppress exceptions"],
  [/immS/, "immS: an immediate that the processor extends by its sign"],
  [/immU/, "immU: an immediate that the processor extends with zeros"],
  [/\bvm(32|64)/, "vm32x and its kin: an address whose index is a vector of 32- or 64-bit elements"],
  [/moffs/, "moffs: an address with no register"],
];

/** A form's operands, with its row's marks on those that may be left out. */
function markedOperands({ syntax, row }: Form): string {
  const written = row[0].split(", ");
  const mark = (operand: string, i: number): string => {
    if (written[i].startsWith("<")) return `<${operand}>`;
    return written[i].includes("*") ? `${operand}*` : operand;
  };
  return syntax.split(", ").map(mark).join(", ");
}

function cellsOf(form: Form): string[] {
  const { mnemonic, row, opcode, modes, features } = form;
  const notes = notesOf(form).join(", ");
  return [`${mnemonic} ${markedOperands(form)}`, row[1], opcode.text, modes.join(" "), features.join(" "), notes];
}

function aligned(rows: readonly string[][]): string[] {
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  return rows.map((cells) => `  ${cells.map((cell, column) => cell.padEnd(widths[column])).join("  ")}`.trimEnd());
}

function section(forms: readonly Form[]): string {
  const rows = forms.map(cellsOf);
  const hasNotes = rows.some((cells) => cells.at(-1) !== "");
  const headings = hasNotes ? HEADINGS : HEADINGS.with(-1, "");
  return [`${forms[0].extension.title}:`, ...aligned([headings, ...rows])].join("\n");
}

/** Describes an instruction's forms for `--explain`, in the order in which they are tried. */
export function explainInstruction(name: string): string | undefined {
  const forms = findMnemonic(name.toLowerCase())?.forms.filter((form) => !form.shorthand);
  if (forms === undefined) return undefined;
  const sections = runsOf(forms, (form) => form.extension).map(section);
  const operands = forms.map(markedOperands).join(" ");
  const legend = LEGEND.filter(([pattern]) => pattern.test(operands)).map(([, meaning]) => meaning);
  return `${[...sections, ...(legend.length > 0 ? [legend.join("\n")] : [])].join("\n\n")}\n`;
}
