import { EditorView } from "@codemirror/view";

const underline = (colour: string): Record<string, string> => ({
  backgroundImage: "none",
  textDecoration: `underline wavy var(${colour}) 1px`,
  textDecorationSkipInk: "none",
  textUnderlineOffset: "4px",
});

/** The page's style sheet does not reach into the editor's shadow tree, but its variables do. */
export const editorTheme = EditorView.theme({
  "&": { height: "100%", color: "var(--text)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { font: "var(--code-font)" },
  ".cm-content": { padding: "8px 0", caretColor: "var(--text)" },
  ".cm-line": { padding: "0 12px 0 8px" },
  ".cm-gutters": { background: "var(--surface)", color: "var(--faint)", border: "none" },
  ".cm-lineNumbers .cm-gutterElement": { minWidth: "40px", padding: "0 8px" },
  ".cm-specialChar": { color: "var(--error)" },
  ".marked": { background: "var(--marked)", boxShadow: "inset 2px 0 var(--accent)" },

  ".mnemonic, .prefix": { color: "var(--blue)" },
  ".directive, .keyword": { color: "var(--purple)" },
  ".preprocessor, .macro, .parameter, .decorator": { color: "var(--pink)" },
  ".register": { color: "var(--teal)" },
  ".number, .constant, .field": { color: "var(--orange)" },
  ".string": { color: "var(--green)" },
  ".comment, .punctuation, .operator": { color: "var(--muted)" },
  ".stray": { color: "var(--error)" },
  ".definition": { fontWeight: "700" },
  ".skipped": { opacity: "0.5" },

  // The message stands after the line's end, and is cut off there so that it does not widen the editor.
  "[data-message]": { position: "relative", overflowX: "clip" },
  "[data-message]::after": {
    content: "attr(data-message)",
    position: "absolute",
    top: "0",
    width: "calc(100% - var(--columns) * 1ch - 5ch)",
    marginLeft: "2ch",
    overflow: "hidden",
    textOverflow: "ellipsis",
    pointerEvents: "none",
    color: "var(--warning)",
  },
  "[data-severity=error]::after": { color: "var(--error)" },
  ".cm-lintRange-error": underline("--error"),
  ".cm-lintRange-warning": underline("--warning"),
  ".cm-lintRange-info": underline("--muted"),
  ".cm-tooltip": {
    background: "var(--raised)",
    border: "1px solid var(--border)",
    borderRadius: "6px",
    overflow: "hidden",
    maxWidth: "min(36rem, 90vw)",
  },
  ".cm-diagnostic": { font: "var(--text-font)", padding: "6px 10px" },
  ".cm-diagnostic-error": { borderLeft: "3px solid var(--error)" },
  ".cm-diagnostic-warning": { borderLeft: "3px solid var(--warning)" },
  code: { fontFamily: "var(--monospace)", fontSize: "0.92em" },
});
