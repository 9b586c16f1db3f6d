import { hex } from "../explain/explanation.js";
import { lengthOf } from "../explain/parts.js";
import type { Answer, Row } from "../protocol.js";
import { counted, element } from "./dom.js";

export interface ListingEvents {
  pointedAt(row: Row | undefined): void;
  selected(row: Row): void;
  /** The user wants to edit the selected row's line. */
  opened(): void;
}

const DATA_BYTES_SHOWN = 8;
const ROWS_IN_A_PAGE = 10;

function bytesOf({ bytes, size, instruction }: Row): HTMLElement[] {
  if (bytes.length === 0) return [element("span", "aside", `${counted(size, "byte")} reserved`)];
  if (instruction === undefined) {
    if (size <= DATA_BYTES_SHOWN) return [element("span", "", hex(bytes))];
    return [element("span", "", hex(bytes.subarray(0, DATA_BYTES_SHOWN - 1))), element("span", "aside", "…")];
  }
  const parts = instruction.parts.map(({ kind, offset, size }) =>
    element("span", `part ${kind}`, hex(bytes.subarray(offset, offset + size))),
  );
  const copies = size / lengthOf(instruction);
  return copies > 1 ? [...parts, element("span", "aside", `× ${copies}`)] : parts;
}

function optionOf(row: Row, index: number): HTMLElement {
  const option = element(
    "div",
    "row",
    element("span", "line", `${row.line + 1}`),
    element("span", "address", row.address.toString(16).padStart(4, "0")),
    element("span", "bytes", ...bytesOf(row).flatMap((part) => [part, " "])),
    element("span", "statement", row.text),
  );
  option.id = `row-${index}`;
  option.role = "option";
  return option;
}

/** The address and the bytes of each statement, as a list box. */
export class Listing {
  private options = new Map<Row, HTMLElement>();
  private rows: readonly Row[] = [];
  private selection: Row | undefined = undefined;

  constructor(
    private readonly host: HTMLElement,
    private readonly events: ListingEvents,
  ) {
    host.addEventListener("mousemove", (event) => events.pointedAt(this.rowUnder(event)));
    host.addEventListener("mouseleave", () => events.pointedAt(undefined));
    host.addEventListener("click", (event) => this.choose(this.rowUnder(event)));
    host.addEventListener("dblclick", () => events.opened());
    host.addEventListener("keydown", (event) => this.onKey(event));
    host.addEventListener("focus", () => {
      if (host.matches(":focus-visible")) this.choose(this.selection ?? this.rows[0]);
    });
  }

  show({ rows, omittedRows }: Answer): void {
    this.rows = rows;
    this.options = new Map(rows.map((row, index) => [row, optionOf(row, index)]));
    const children = [...this.options].flatMap(([{ section }, option], index) =>
      section === rows[index - 1]?.section ? [option] : [element("div", "section", section), option],
    );
    if (omittedRows > 0) children.push(element("p", "empty", `… and ${counted(omittedRows, "more statement")}.`));
    if (rows.length === 0) children.push(element("p", "empty", "No code or data yet."));
    this.host.replaceChildren(...children);
  }

  firstRowOf(line: number): Row | undefined {
    return this.rows.find((row) => row.line === line);
  }

  /** Makes a row the one that the arrow keys start from. */
  select(row: Row | undefined): void {
    this.selection = row;
    this.host.querySelector("[aria-selected]")?.removeAttribute("aria-selected");
    const option = row && this.options.get(row);
    option?.setAttribute("aria-selected", "true");
    if (option === undefined) this.host.removeAttribute("aria-activedescendant");
    else this.host.setAttribute("aria-activedescendant", option.id);
  }

  /** Highlights the rows of a line, and among them the one that is being explained. */
  mark(line: number, explained: Row | undefined): void {
    for (const [row, option] of this.options) {
      option.classList.toggle("marked", row.line === line);
      option.classList.toggle("explained", row === explained);
    }
  }

  /** Scrolls the list to a row, and leaves the page where it is. */
  reveal(row: Row | undefined): void {
    const option = row && this.options.get(row);
    if (option === undefined) return;
    const { host } = this;
    const [highest, lowest] = [option.offsetTop - 32, option.offsetTop + option.offsetHeight + 8 - host.clientHeight];
    host.scrollTop = Math.min(highest, Math.max(host.scrollTop, lowest));
  }

  private rowUnder({ target }: Event): Row | undefined {
    const option = (target as Element).closest(".row");
    return this.rows.find((row) => this.options.get(row) === option);
  }

  private choose(row: Row | undefined): void {
    if (row !== undefined) this.events.selected(row);
  }

  private onKey(event: KeyboardEvent): void {
    const { rows, selection } = this;
    const at = selection === undefined ? -1 : rows.indexOf(selection);
    const targets: Readonly<Record<string, number>> = {
      ArrowDown: at + 1,
      ArrowUp: at - 1,
      PageDown: at + ROWS_IN_A_PAGE,
      PageUp: at - ROWS_IN_A_PAGE,
      Home: 0,
      End: rows.length - 1,
    };
    if (event.key === "Enter") this.events.opened();
    else if (event.key in targets) this.choose(rows[Math.max(0, Math.min(targets[event.key], rows.length - 1))]);
    else return;
    event.preventDefault();
  }
}
