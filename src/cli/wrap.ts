/** Breaks a text at spaces into lines of at most this width. A longer word gets a line of its own. */
export function wrapLines(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S+`, "gm")) ?? [];
}
