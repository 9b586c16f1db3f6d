import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { countColumn, EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import type { Message } from "../../src/inspect/messages.js";
import type { Edit, Point } from "../../src/inspect/places.js";
import type { RoledToken } from "../../src/inspect/tokens.js";
import { type Answer, LONGEST_SOURCE } from "../protocol.js";
import { element, prose } from "./dom.js";
import { editorTheme } from "./editor-theme.js";

/** Lines count from 0. */
export interface EditorEvents {
  changed(): void;
  cursorMoved(line: number): void;
  pointedAt(line: number | undefined): void;
  refusedLongSource(): void;
}

const TAB_SIZE = 8;

/** Chromium would carry the colour of the replaced text over in an inline style, which the security policy refuses. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  if (inputType !== "insertText" || data === null || view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
  return true;
}

/** Decorations that are replaced as a whole, and in between move with the text. */
class Layer {
  readonly replace = StateEffect.define<DecorationSet>();
  readonly field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) => effects.find((effect) => effect.is(this.replace))?.value ?? old.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });
}

/** The source's editor. It knows no syntax: its colours are the roles that jas's grammars give the tokens. */
export class Editor {
  private readonly view: EditorView;
  private readonly colours = new Layer();
  private readonly lineMessages = new Layer();
  private readonly marked = new Layer();

  constructor(host: HTMLElement, events: EditorEvents) {
    // In a shadow tree CodeMirror needs no `<style>` element, which the page's security policy would refuse.
    const root = host.attachShadow({ mode: "open" });
    this.view = new EditorView({ root, parent: root, extensions: this.extensions(events) });
    host.addEventListener("mousemove", ({ clientY }) => events.pointedAt(this.lineAtHeight(clientY)));
    host.addEventListener("mouseleave", () => events.pointedAt(undefined));
  }

  get source(): string {
    return this.view.state.doc.toString();
  }

  get cursorLine(): number {
    const { doc, selection } = this.view.state;
    return doc.lineAt(selection.main.head).number - 1;
  }

  /** Replaces the whole text, as one step that can be undone. */
  load(source: string, cursor: number): void {
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: source },
      selection: { anchor: cursor },
      annotations: isolateHistory.of("full"),
      scrollIntoView: true,
    });
  }

  apply({ range, text }: Edit): void {
    const from = this.offsetOf(range.start);
    this.view.dispatch({ changes: { from, to: this.offsetOf(range.end), insert: text }, selection: { anchor: from } });
  }

  moveTo(point: Point): void {
    this.view.dispatch({ selection: { anchor: this.offsetOf(point) } });
    this.reveal(point.line);
  }

  /** CodeMirror's own way would also scroll the page, which on a phone moves the listing from under the finger. */
  reveal(line: number): void {
    const { scrollDOM, documentPadding } = this.view;
    const { top, bottom } = this.view.lineBlockAt(this.offsetOf({ line, character: 0 }));
    const lowest = bottom + 2 * documentPadding.top - scrollDOM.clientHeight;
    scrollDOM.scrollTop = Math.min(top, Math.max(scrollDOM.scrollTop, lowest));
  }

  focus(): void {
    this.view.focus();
    this.view.dispatch({ scrollIntoView: true });
  }

  mark(line: number): void {
    const mark = Decoration.line({ class: "marked" }).range(this.offsetOf({ line, character: 0 }));
    this.view.dispatch({ effects: this.marked.replace.of(Decoration.set(mark)) });
  }

  /** The answer must be for the present text. */
  show({ tokens, messages }: Answer): void {
    const effects = [
      this.colours.replace.of(this.coloursOf(tokens)),
      this.lineMessages.replace.of(this.lineMessagesOf(messages)),
    ];
    const underlines = messages.flatMap((message) => this.underlinesOf(message));
    this.view.dispatch({ effects }, setDiagnostics(this.view.state, underlines));
  }

  private extensions(events: EditorEvents): Extension[] {
    return [
      lineNumbers(),
      highlightSpecialChars(),
      history(),
      // Tab is not bound, so that it moves on to the next control.
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorState.tabSize.of(TAB_SIZE),
      EditorView.contentAttributes.of({ "aria-label": "Source" }),
      EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
      editorTheme,
      [this.colours.field, this.lineMessages.field, this.marked.field],
      EditorState.transactionFilter.of((transaction) => {
        if (transaction.newDoc.length <= LONGEST_SOURCE) return transaction;
        events.refusedLongSource();
        return [];
      }),
      EditorView.updateListener.of(({ docChanged, selectionSet }) => {
        if (docChanged) events.changed();
        if (docChanged || selectionSet) events.cursorMoved(this.cursorLine);
      }),
    ];
  }

  private offsetOf({ line, character }: Point): number {
    const { doc } = this.view.state;
    if (line >= doc.lines) return doc.length;
    const { from, to } = doc.line(line + 1);
    return Math.min(from + character, to);
  }

  private lineAtHeight(clientY: number): number | undefined {
    const height = clientY - this.view.documentTop;
    const { from, top, bottom } = this.view.lineBlockAtHeight(height);
    return height >= top && height <= bottom ? this.view.state.doc.lineAt(from).number - 1 : undefined;
  }

  private coloursOf(tokens: readonly RoledToken[]): DecorationSet {
    const marks = tokens.flatMap(({ range, role, isDefinition, isSkipped }) => {
      const [from, to] = [this.offsetOf(range.start), this.offsetOf(range.end)];
      const classes = `${role}${isDefinition ? " definition" : ""}${isSkipped ? " skipped" : ""}`;
      return from < to ? [Decoration.mark({ class: classes }).range(from, to)] : [];
    });
    return Decoration.set(marks, true);
  }

  /** Each line shows its first message after its end. */
  private lineMessagesOf(messages: readonly Message[]): DecorationSet {
    const byLine = new Map<number, Decoration>();
    for (const { location, text, severity } of messages.toReversed()) {
      if (location === undefined) continue;
      const line = this.view.state.doc.lineAt(this.offsetOf(location.range.start));
      const style = `--columns: ${countColumn(line.text, TAB_SIZE)}`;
      const attributes = { "data-message": text.replaceAll("`", ""), "data-severity": severity, style };
      byLine.set(line.from, Decoration.line({ attributes }));
    }
    return Decoration.set(
      Array.from(byLine, ([from, decoration]) => decoration.range(from)),
      true,
    );
  }

  private underlinesOf({ marks, severity, text, help }: Message): Diagnostic[] {
    return marks.map(({ location: { range }, label }, index) => {
      const lines = index === 0 ? [text, label && `here: ${label}`, help && `help: ${help}`] : [label ?? text];
      const message = lines.filter((line) => line !== undefined).join("\n");
      return {
        from: this.offsetOf(range.start),
        to: this.offsetOf(range.end),
        severity: severity === "note" || index > 0 ? "info" : severity,
        message,
        renderMessage: () => element("span", "", ...prose(message)),
      };
    });
  }
}
