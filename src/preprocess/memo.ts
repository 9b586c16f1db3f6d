import { END } from "../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import type { Arguments } from "./arguments.js";
import type { Definitions, Meaning } from "./definitions.js";
import type { Tokens } from "./tokens.js";

/**
 * Macro layers ask the same few questions for every instruction, such as `%if notcpuflag(%2)`, and each takes
 * dozens of tokens to expand and evaluate. But the answer is fixed by what the expansion read: some arguments
 * and the meanings of some names. So a line keeps a decision tree. A node names one thing to read, what is
 * read picks the next node, and a leaf holds the answer. Nothing is ever invalidated: after a redefinition the
 * walk takes another branch.
 */

type Reading = Meaning | number | undefined;

export type Answer = boolean | Meaning;

/** Past this size a line's inputs evidently do not recur, as a loop's counter does not. */
const MOST_NODES = 4096;

class Node {
  /** The branch that was added first, and the others. Most nodes have only one. */
  reading: Reading = undefined;
  next: Node | undefined = undefined;
  others: Map<Reading, Node> | undefined = undefined;

  constructor(
    /** A parameter, `%0` or a name; `End` in a leaf. */
    readonly subject: Token,
    readonly answer: Answer | undefined,
  ) {}
}

/** An argument is known by its one token. Longer ones seldom recur, and are not worth comparing. */
function readArgument(parameter: Token, args: Arguments): Reading {
  if (parameter.kind === Kind.ParameterCount) return args.count;
  const index = args.indexOf(parameter.value as number);
  if (index < 0) return END;
  const length = args.ends[index] - args.starts[index];
  return length === 1 ? args.tokens[args.starts[index]] : length === 0 ? END : undefined;
}

/** What one run of a line has read, in order. */
export class Trace {
  readonly subjects: Token[] = [];
  readonly readings: Reading[] = [];
  spoiled = false;

  constructor(line: Tokens, args: Arguments) {
    for (const token of line) {
      if (token.kind < Kind.Parameter || this.subjects.includes(token)) continue;
      const reading = readArgument(token, args);
      if (reading === undefined) this.spoil();
      this.subjects.push(token);
      this.readings.push(reading);
    }
  }

  note(token: Token, meaning: Meaning | undefined): void {
    if (token.kind !== Kind.Name) {
      if (token.kind >= Kind.Directive && token.kind <= Kind.Environment) this.spoil();
    } else if (!this.spoiled && !this.subjects.includes(token)) {
      this.readings.push(meaning);
      if (this.subjects.push(token) > 64) this.spoil();
    }
  }

  /** Says that the answer depends on something else, or that the run did more than answer. */
  spoil(): void {
    this.spoiled = true;
  }
}

export class Memo {
  private root: Node | undefined = undefined;
  private size = 0;

  /** Names that are new in every call would only fill the tree. */
  static suits(line: Tokens): boolean {
    return line.every(
      ({ kind }) =>
        kind < Kind.Directive || kind === Kind.Paste || kind === Kind.Parameter || kind === Kind.ParameterCount,
    );
  }

  get full(): boolean {
    return this.size >= MOST_NODES;
  }

  recall(args: Arguments, definitions: Definitions): Answer | undefined {
    let node = this.root;
    while (node !== undefined && node.subject !== END) {
      const { subject } = node;
      const reading = subject.kind === Kind.Name ? definitions.find(subject) : readArgument(subject, args);
      node = reading === node.reading ? node.next : node.others?.get(reading);
    }
    return node?.answer;
  }

  remember({ subjects, readings }: Trace, answer: Answer): void {
    const create = (step: number): Node => {
      this.size++;
      return step < subjects.length ? new Node(subjects[step], undefined) : new Node(END, answer);
    };
    this.root ??= create(0);
    let node = this.root;
    for (let step = 0; step < subjects.length; step++) {
      const reading = readings[step];
      let next = reading === node.reading ? node.next : node.others?.get(reading);
      if (next === undefined) {
        next = create(step + 1);
        if (node.next === undefined) {
          node.reading = reading;
          node.next = next;
        } else node.others = (node.others ?? new Map()).set(reading, next);
      }
      node = next;
    }
  }
}
