import type { Token } from "../../../grammar/nasm/token.js";
import type { Code } from "../../diagnostics/catalogue/index.js";
import type { Diagnostic } from "../../diagnostics/reporter.js";
import { type ByteString, toByteString } from "../../primitives/bytes.js";
import { fileOf, writtenAt } from "../../source/locate.js";
import type { Position, SourceMap } from "../../source/positions.js";
import { positionIndependentForm } from "./rewrites.js";

/** The errors that arise when a `//` comment is read as a divisor, or as more arguments of a directive. */
const CAUSED_BY_SLASHES: readonly Code[] = [
  "address-not-number",
  "bad-argument",
  "bad-number",
  "division-by-zero",
  "misplaced-float",
  "misplaced-register",
  "not-yet-defined",
  "syntax",
  "undefined-symbol",
  "unknown-attribute",
];

/** Captures the text after a line's first `//` that is in no string or comment. */
const SLASHES = /^(?:[^;'"`/]|\/(?!\/)|'[^']*'|"[^"]*"|`[^`]*`)*\/\/([^;]*)/;

function lineAt(sources: SourceMap, at: Position): ByteString {
  const position = writtenAt(sources, at);
  const file = fileOf(sources, position);
  if (file === undefined) return "";
  const rest = file.bytes.subarray(position - file.base);
  const end = rest.indexOf(0x0a);
  return toByteString(rest, 0, end < 0 ? rest.length : end);
}

/** Improves the help of messages that come from later stages, which no longer have the line's text. */
export class LateHelp {
  private readonly absoluteLines = new Map<Position, () => string>();

  constructor(private readonly sources: SourceMap) {}

  /** Under `--pie`, remembers a line of 64-bit code that may prove to hold an absolute address. */
  noteInstruction(at: Position, mnemonic: Token, tokens: readonly Token[], isDefaultRel: boolean): void {
    const kept = [...tokens];
    this.absoluteLines.set(at, () => positionIndependentForm(mnemonic, kept, isDefaultRel));
  }

  helpFor({ code, at, focus = [], help }: Diagnostic): string | undefined {
    if (code === "absolute-in-pie") return this.absoluteLines.get(at)?.() ?? help;
    if (!CAUSED_BY_SLASHES.includes(code)) return help;
    const comment = SLASHES.exec(lineAt(this.sources, at))?.[1];
    if (comment === undefined) return help;
    const isName = code === "undefined-symbol" || code === "bad-number";
    if (isName && !focus.some((part) => "text" in part && comment.includes(part.text))) return help;
    // The line may really be a division by a misspelt name, so any spelling suggestion is kept.
    const guess = /^did you mean `[^`]*`\?/.exec(code === "undefined-symbol" ? (help ?? "") : "")?.[0];
    return `a comment starts with \`;\`, and \`//\` is signed division${guess === undefined ? "" : `; or ${guess}`}`;
  }
}
