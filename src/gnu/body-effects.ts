// What the text of a macro or a repeat might do that affects how long it runs. In doubt, each answer is the wider one.

import type { ByteString } from "../primitives/bytes.js";

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|\/\*[\s\S]*?\*\/|(?:#|\/\/).*/g;
const LABELS = /^\s*(?:[^\s:]+:\s*)*/;
const OPENER = /^\.(?:if\w*|rept?|irpc?|macro)\b/i;
const CLOSER = /^\.end(?:if|[crm])\b/i;
const ASSIGNMENT = /\.(?:set|equ)\s+"?([^\s,"]+)|(?<![^\s;:"])([^\s;:="]+)"?\s*[=:]/gi;

/** The statements outside conditionals and inner blocks, with the first of each block. Undefined if a block is open. */
export function unconditionalStatements(text: ByteString): ByteString[] | undefined {
  const plain = text.replace(STRING_OR_COMMENT, (found) => (found[0] === '"' ? found.replaceAll(";", "\0") : " "));
  const statements: ByteString[] = [];
  let depth = 0;
  for (const part of plain.split(/[\n;]/)) {
    const statement = part.replace(LABELS, "").trim();
    if (depth === 0 && statement !== "") statements.push(statement);
    if (OPENER.test(statement)) depth++;
    else if (CLOSER.test(statement)) depth--;
  }
  return depth === 0 ? statements : undefined;
}

/** The symbols in the count of a `.rept`, and none for another statement. Undefined if the count rests on its place. */
export function namesInCount(statement: ByteString): ByteString[] | undefined {
  const words = /^\.rept?\b(.*)/i.exec(statement)?.[1].match(/[\w.$\x80-\xff]+/g) ?? [];
  return words.some((word) => /^(?:[.$]|\d+[bf])$/.test(word)) ? undefined : words.filter((word) => !/^\d/.test(word));
}

export class BodyEffects {
  /** Whether the text may end the source, change what a macro means, or read text that is not known. */
  mayDoAnything = false;
  exitsMacro = false;
  private assignsAnyName = false;
  private readonly assigned = new Set<ByteString>();

  add(text: ByteString): this {
    this.mayDoAnything ||= /\.(?:end|abort|include|purgem)\b/i.test(text);
    this.exitsMacro ||= /\.exitm\b/i.test(text);
    for (const [, afterDirective, beforeSign] of text.matchAll(ASSIGNMENT)) {
      const name = afterDirective ?? beforeSign;
      this.assignsAnyName ||= name.includes("\\");
      this.assigned.add(name);
    }
    return this;
  }

  mayAssign(name: ByteString): boolean {
    return this.assignsAnyName || this.assigned.has(name);
  }
}
