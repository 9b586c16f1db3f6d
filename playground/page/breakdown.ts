import { type BitField, type ExplainedPart, hex } from "../explain/explanation.js";
import { explainParts } from "../explain/parts.js";
import type { Row } from "../protocol.js";
import { counted, element, prose } from "./dom.js";

const fieldOf = ({ name, bits }: BitField): HTMLElement =>
  element("span", "field", element("span", "bits", bits), element("span", "name", name));

function cardOf({ kind, bytes, title, fields, sentences }: ExplainedPart): HTMLElement {
  return element(
    "li",
    `card ${kind}`,
    element("div", "card-head", element("span", "hex", hex(bytes)), element("h3", "", title)),
    fields.length > 0 && element("div", "fields", ...fields.map(fieldOf)),
    element("div", "sentences", ...sentences.map((sentence) => element("p", "", ...prose(sentence)))),
  );
}

function dataCardOf({ bytes, size, linked }: Row): HTMLElement {
  const sentences = [
    bytes.length === 0 ? "This space takes no room in the file." : "These bytes are data or padding.",
    ...(bytes.length > 0 && size > bytes.length ? [`Only the first ${bytes.length} are shown.`] : []),
    ...(linked.length > 0 ? ["The linker fills in the addresses among them."] : []),
  ];
  const head = element("div", "card-head", element("span", "hex", bytes.length === 0 ? "Reserved" : hex(bytes)));
  return element("li", "card data", head, element("div", "sentences", element("p", "", sentences.join(" "))));
}

function summaryOf({ text, size, instruction }: Row): HTMLElement {
  const facts = [instruction?.form, instruction?.encoding, instruction?.features.join(", "), counted(size, "byte")];
  const shown = facts.filter((fact) => fact).map((fact) => element("span", "fact", fact));
  return element("div", "summary", element("code", "statement", text), ...shown);
}

/** Shows what each byte of a statement is for. Until a source has no errors, its addresses are not filled in. */
export function showBreakdown(host: HTMLElement, row: Row | undefined, isFinal: boolean): void {
  if (row === undefined) {
    host.replaceChildren(
      element("p", "empty", "Point at an instruction, or move the cursor to one, to see its parts."),
    );
    return;
  }
  const parts = explainParts(row);
  const summary = summaryOf(row);
  if (!isFinal) summary.append(element("span", "fact provisional", "Addresses are not final while there are errors"));
  host.replaceChildren(summary, element("ol", "cards", ...(parts.length > 0 ? parts.map(cardOf) : [dataCardOf(row)])));
}
