import type { Edit, Location, Point } from "../../src/inspect/places.js";
import type { Answer, Chosen, FixableMessage } from "../protocol.js";
import { button, counted, element, prose } from "./dom.js";

export interface MessageEvents {
  wentTo(point: Point): void;
  fixed(edit: Edit): void;
  chose(chosen: Partial<Chosen>): void;
}

function placeOf(location: Location | undefined, events: MessageEvents): HTMLElement | undefined {
  const start = location?.range.start;
  return start && button("place", () => events.wentTo(start), `line ${start.line + 1}`);
}

function itemOf(message: FixableMessage, events: MessageEvents): HTMLElement {
  const { severity, text, code, location, notes, help, fixes, choice } = message;
  const label = element("strong", "", severity);
  return element(
    "li",
    `message ${severity}`,
    element("p", "", label, placeOf(location, events), ...prose(text), " ", element("span", "name", `[${code}]`)),
    ...notes.map((note) => element("p", "remark", "note: ", placeOf(note.location, events), ...prose(note.text))),
    help !== undefined && element("p", "remark", "help: ", ...prose(help)),
    choice && button("fix", () => events.chose(choice.chosen), ...prose(choice.title)),
    ...fixes.map(({ title, edit }) => button("fix", () => events.fixed(edit), ...prose(title))),
  );
}

export function showMessages(host: HTMLElement, { messages, failure }: Answer, events: MessageEvents): void {
  const items = messages.map((message) => itemOf(message, events));
  if (failure !== undefined) {
    items.unshift(element("li", "message error", element("p", "", element("strong", "", "stopped"), failure)));
  }
  host.replaceChildren(...items);
}

/** Sums an answer up in a few words, such as "2 errors, 1 warning". */
export function showStatus(host: HTMLElement, { messages, failure }: Answer): void {
  const counts = (["error", "warning"] as const)
    .map((severity) => ({ severity, count: messages.filter((message) => message.severity === severity).length }))
    .filter(({ count }) => count > 0);
  const summary = counts.map(({ severity, count }) => counted(count, severity)).join(", ");
  host.className = `status ${failure === undefined ? (counts[0]?.severity ?? "clean") : "error"}`;
  host.textContent = failure === undefined ? summary || "No problems" : "Stopped";
}
