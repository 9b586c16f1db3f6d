export type Step =
  /** Adds to the present cell. */
  | { readonly kind: "add"; readonly amount: number }
  /** Moves the head, which on the way gets as far as `least` and `most` cells from where it was. */
  | { readonly kind: "move"; readonly distance: number; readonly least: number; readonly most: number }
  | { readonly kind: "clear" | "read" | "write" | "open" | "close" };

export class BracketError extends Error {}

const SIMPLE = { ",": "read", ".": "write", "[": "open", "]": "close" } as const;

/** Runs of one kind become one step, and so does `[-]`. Every other character is a comment. */
export function parse(source: string): Step[] {
  checkBrackets(source);
  const pieces = source.replace(/[^-+<>,.[\]]/g, "").match(/\[[-+]\]|[-+]+|[<>]+|./g) ?? [];
  return pieces.map((piece): Step => {
    if (piece in SIMPLE) return { kind: SIMPLE[piece as keyof typeof SIMPLE] };
    if (piece[0] === "[") return { kind: "clear" };
    let [sum, least, most] = [0, 0, 0];
    for (const command of piece) {
      sum += command === "+" || command === ">" ? 1 : -1;
      [least, most] = [Math.min(least, sum), Math.max(most, sum)];
    }
    return "+-".includes(piece[0]) ? { kind: "add", amount: sum & 0xff } : { kind: "move", distance: sum, least, most };
  });
}

function checkBrackets(source: string): void {
  const open: number[] = [];
  for (const { 0: bracket, index } of source.matchAll(/[[\]]/g)) {
    if (bracket === "[") open.push(index);
    else if (open.pop() === undefined) throw unmatched(source, index);
  }
  if (open.length > 0) throw unmatched(source, open[0]);
}

function unmatched(source: string, index: number): BracketError {
  const lines = source.slice(0, index + 1).split("\n");
  return new BracketError(
    `${lines.length}:${lines[lines.length - 1].length}: this \`${source[index]}\` has no partner`,
  );
}
