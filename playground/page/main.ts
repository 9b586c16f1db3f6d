import { EXAMPLES, type Example } from "../examples.js";
import { fragmentOf, LinkError, programOf } from "../link.js";
import { type Answer, LONGEST_SOURCE, type Program } from "../protocol.js";
import { Choices } from "./choices.js";
import { byId, counted } from "./dom.js";
import { Download } from "./download.js";
import { Editor } from "./editor.js";
import { Highlight } from "./highlight.js";
import { Listing } from "./listing.js";
import { type MessageEvents, showMessages, showStatus } from "./messages.js";
import { WorkerClient } from "./worker-client.js";

const TYPING_PAUSE_MS = 80;
/** Browsers refuse to change the address many times a second. */
const ADDRESS_PAUSE_MS = 500;
const CONFIRMATION_MS = 2000;
const TOO_LONG = `A source may have at most ${counted(LONGEST_SOURCE, "character")} here.`;

const examples = byId<HTMLSelectElement>("example");
const download = new Download();
const copyLink = byId<HTMLButtonElement>("copy-link");

/** The program that was last sent to the worker, unless it has been edited since. */
let requested: Program | undefined;
let [typingTimer, addressTimer] = [0, 0];

const worker = new WorkerClient((answer, program) => {
  if (program === requested) show(answer, program);
});

const choices = new Choices(changed);

const editor: Editor = new Editor(byId("editor"), {
  changed,
  cursorMoved: (line) => highlight.select(line),
  pointedAt: (line) => {
    const row = line === undefined ? undefined : listing.firstRowOf(line);
    highlight.point(row);
    listing.reveal(row);
  },
  refusedLongSource: () => notify(TOO_LONG),
});

const listing: Listing = new Listing(byId("listing"), {
  pointedAt: (row) => {
    highlight.point(row);
    if (row !== undefined) editor.reveal(row.line);
  },
  selected: (row) => {
    editor.moveTo({ line: row.line, character: 0 });
    highlight.select(row.line, row);
  },
  opened: () => editor.focus(),
});

const highlight = new Highlight(editor, listing, byId("breakdown"));

const messageEvents: MessageEvents = {
  wentTo: (point) => {
    editor.moveTo(point);
    editor.focus();
  },
  fixed: (edit) => {
    // A fix is only right for the text that it was made for.
    if (document.body.dataset.state === "shown") editor.apply(edit);
    editor.focus();
  },
  chose: (chosen) => {
    choices.choose({ ...choices.chosen, ...chosen });
    changed();
    editor.focus();
  },
};

function currentProgram(): Program {
  return { ...choices.chosen, source: editor.source };
}

function notify(text: string): void {
  byId("notice-text").textContent = text;
  byId("notice").hidden = text === "";
}

async function saveInAddress(): Promise<void> {
  history.replaceState(null, "", `#${await fragmentOf(currentProgram())}`);
}

function changed(): void {
  if (byId("notice-text").textContent === TOO_LONG) notify("");
  requested = undefined;
  download.markStale();
  examples.value = "";
  document.body.dataset.state = "assembling";
  clearTimeout(typingTimer);
  clearTimeout(addressTimer);
  typingTimer = setTimeout(() => {
    requested = currentProgram();
    worker.assemble(requested);
  }, TYPING_PAUSE_MS);
  addressTimer = setTimeout(saveInAddress, ADDRESS_PAUSE_MS);
}

function show(answer: Answer, program: Program): void {
  editor.show(answer);
  listing.show(answer);
  showMessages(byId("messages"), answer, messageEvents);
  showStatus(byId("status"), answer);
  highlight.reset(answer);
  download.offer(answer, program);
  document.body.dataset.state = "shown";
}

function load(program: Program, cursor: number): void {
  notify("");
  choices.choose(program);
  editor.load(program.source, cursor);
  changed();
  examples.value = EXAMPLES.find(({ source }) => source === program.source)?.title ?? "";
}

function loadExample(example: Example): void {
  load(example, example.source.indexOf(example.startAt));
}

async function loadFromAddress(): Promise<void> {
  const fragment = location.hash.slice(1);
  const isFirst = document.body.dataset.state === undefined;
  try {
    if (fragment !== "") load(await programOf(fragment), 0);
    else if (isFirst) loadExample(EXAMPLES[0]);
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    if (isFirst) loadExample(EXAMPLES[0]);
    notify(isFirst ? `${error.message} Here is an example instead.` : error.message);
  }
  // The address stays as it was given until the user changes something.
  clearTimeout(addressTimer);
}

examples.append(...EXAMPLES.map(({ title }) => new Option(title)));
examples.addEventListener("change", () => loadExample(EXAMPLES[examples.selectedIndex - 1]));

copyLink.addEventListener("click", async () => {
  await saveInAddress();
  try {
    await navigator.clipboard.writeText(location.href);
    copyLink.textContent = "Copied";
    setTimeout(() => copyLink.replaceChildren("Copy link"), CONFIRMATION_MS);
  } catch {
    notify("The browser did not allow copying. The link is in the address bar.");
  }
});

byId("dismiss").addEventListener("click", () => {
  notify("");
  editor.focus();
});
addEventListener("hashchange", loadFromAddress);
void loadFromAddress();
