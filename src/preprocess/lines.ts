import { END } from "../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import type { Position } from "../source/positions.js";
import { type Directive, LineRole } from "./directive.js";
import type { Memo } from "./memo.js";
import { focusOn, skipSpaces, type Tokens } from "./tokens.js";

/** A tokenised line with all that can be known before it runs, so that a macro's body is analysed only once. */
export class PreparedLine {
  readonly role: LineRole;
  /** The line's first token, which is the directive if it has one. */
  readonly keyword: Token;
  /** The tokens after the directive, or the whole line if it has no directive. */
  readonly tokens: Tokens;
  /** Whether the line holds macro parameters, `%%` names or `%[…]`, which must be substituted each time it runs. */
  readonly needsSubstitution: boolean;
  /** For a branch of a conditional, the distance in lines to the next branch or the `%endif`. It is 0 if unknown. */
  toNextBranch = 0;
  /** The distance in lines to the end of the block that this line opens or continues. It is 0 if unknown. */
  toEnd = 0;
  /** For a `%rep`, its count when it last ran. `lastStart` is how many lines had been produced by then, or -1. */
  lastCount = 0;
  lastStart = -1;
  runs = 0;
  memo: Memo | undefined = undefined;
  /** Whether an observer has been told of the macros that the line names. */
  areReferencesTold = false;

  constructor(
    tokens: Tokens,
    readonly position: Position,
    readonly directive: Directive | undefined,
  ) {
    const first = skipSpaces(tokens, 0);
    const start = directive === undefined ? first : skipSpaces(tokens, first + 1);
    this.role = directive === undefined ? LineRole.Statement : directive.role;
    this.keyword = tokens[first];
    let end = start;
    let substitutes = false;
    for (; tokens[end] !== END; end++) substitutes ||= tokens[end].kind >= Kind.Parameter;
    this.tokens = tokens.slice(start, end + 1);
    this.needsSubstitution = substitutes;
  }
}

function linkEnds(lines: readonly PreparedLine[], opening: LineRole, closing: LineRole): void {
  const open: number[] = [];
  for (let index = 0; index < lines.length; index++) {
    if (lines[index].role === opening) open.push(index);
    const start = lines[index].role === closing ? open.pop() : undefined;
    if (start !== undefined) lines[start].toEnd = index - start;
  }
}

/**
 * Returns the indexes of each conditional's `%if`, `%elif`, `%else` and `%endif`, or undefined if blocks are misnested.
 */
function findConditionals(lines: readonly PreparedLine[]): number[][] | undefined {
  const open: number[][] = [];
  const closed: number[][] = [];
  for (let index = 0; index < lines.length; index++) {
    const { role } = lines[index];
    if (role === LineRole.If || role === LineRole.Macro || role === LineRole.Repeat) open.push([index]);
    else if (role === LineRole.Elif || role === LineRole.Else || role === LineRole.EndIf) {
      const chain = open.at(-1) ?? [];
      const last = chain.length === 0 ? undefined : lines[chain[chain.length - 1]].role;
      if (last !== LineRole.If && last !== LineRole.Elif && !(last === LineRole.Else && role === LineRole.EndIf))
        return undefined;
      chain.push(index);
      if (role === LineRole.EndIf) closed.push(open.pop() as number[]);
    } else if (role === LineRole.EndMacro || role === LineRole.EndRepeat) {
      const start = open.pop()?.[0];
      if (start === undefined || start + lines[start].toEnd !== index) return undefined;
    }
  }
  return open.length === 0 ? closed : undefined;
}

/**
 * Records in each line that opens a block where the block ends, so that nothing is searched for when it runs. If the
 * conditionals do not nest (NASM lets a macro leave one open), they stay unlinked and are skipped line by line.
 */
export function linkBlocks(lines: readonly PreparedLine[]): void {
  linkEnds(lines, LineRole.Macro, LineRole.EndMacro);
  linkEnds(lines, LineRole.Repeat, LineRole.EndRepeat);
  for (const chain of findConditionals(lines) ?? []) {
    const end = chain[chain.length - 1];
    for (let i = 0; i < chain.length; i++) {
      // An `%endif` has no next branch. It gets a distance of 1 only because 0 would mean that it is unlinked.
      lines[chain[i]].toNextBranch = i + 1 < chain.length ? chain[i + 1] - chain[i] : 1;
      lines[chain[i]].toEnd = end - chain[i];
    }
  }
}

/** A range of stored lines. A nested block shares the array of the block around it. */
export interface Block {
  readonly lines: readonly PreparedLine[];
  readonly start: number;
  readonly end: number;
}

/** Returns the body of a nested block. `start` is the line after `opening`, and the outer block ends at `limit`. */
export function innerBlock(opening: PreparedLine, lines: readonly PreparedLine[], start: number, limit: number): Block {
  const end = start - 1 + opening.toEnd;
  if (opening.toEnd === 0 || end >= limit) throw unclosed(opening, lines.slice(start, limit));
  return { lines, start, end };
}

export function unclosed({ keyword, role }: PreparedLine, body: readonly PreparedLine[]): Problem {
  const closing = role === LineRole.Macro ? "%endmacro" : "%endrep";
  const misspelt = body.find(
    (line) => line.role === LineRole.Statement && nearest(line.keyword.text, [closing]) !== undefined,
  );
  const notes = misspelt === undefined ? [] : [{ message: `did you mean \`${closing}\` here?`, at: misspelt.position }];
  return new Problem("unclosed-block", `this \`${keyword.text}\` has no \`${closing}\``, {
    ...focusOn(keyword),
    notes,
  });
}

export function unmatched({ keyword }: PreparedLine, opening: string): Problem {
  return new Problem(
    "unmatched-directive",
    `this \`${keyword.text}\` has no \`${opening}\` before it`,
    focusOn(keyword),
  );
}
