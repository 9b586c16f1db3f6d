/** In a text of one line, ` / ` separates lines. A text that has a newline is left alone, so it can divide. */
export function lines(text: string): string {
  return text.includes("\n") ? text : `${text.replaceAll(" / ", "\n")}\n`;
}

export function bytesOf(text: string | Uint8Array): Uint8Array {
  return typeof text === "string" ? new TextEncoder().encode(text) : text;
}

/** Bytes, or hexadecimal digits spaced in any way, as `49 8d 45 00`. */
export function hex(bytes: ArrayLike<number> | string): string {
  const digits =
    typeof bytes === "string"
      ? bytes.replace(/\s/g, "").toLowerCase()
      : Buffer.from(Uint8Array.from(bytes)).toString("hex");
  return digits.replace(/..(?!$)/g, "$& ");
}
