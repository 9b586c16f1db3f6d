import { END } from "../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import type { Arguments } from "./arguments.js";
import type { Definitions } from "./definitions.js";
import type { Meaning } from "./meaning.js";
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

const MOST_NODES = 4096;

class Node {
  /** The branch that was added first, and the others. Most nodes have only one. */
  reading: Reading = undefined;
  next: Node | undefined = undefined;
  others: Map<Reading, Node> | undefined = undefined;

  constructor(
    /** A parameter, `%0` or a name; `End` in a leaf. */
    readonly subject: Token,
    /** Only a leaf's counts. */
    readonly answer: Answer,
  ) {}
}

/** An argument is known by its one token. Longer ones seldom recur, and are not worth comparing. */
function readArgument(parameter: Token, args: Arguments): Reading {
  if (parameter.kind === Kind.ParameterCount) return args.count;
  const index = args.indexOf(parameter.value as number);
  return index < 0 ? END : args.singles[index];
}

/** What one run of a line has read, in order. */
export class Trace {
  readonly subjects: Token[] = [];
  readonly readings: Reading[] = [];
  spoiled = false;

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
  /** Each answer that is stored costs one, and each that is used earns one, so a loop's counter soon stops being stored. */
  private credit = 40;
  private readonly parameters: readonly Token[];

  constructor(line: Tokens) {
    this.parameters = [...new Set(line.filter(({ kind }) => kind >= Kind.Parameter))];
  }

  /** Names that are new in every call would only fill the tree. */
  static suits(line: Tokens): boolean {
    return line.every(
      ({ kind }) =>
        kind < Kind.Directive || kind === Kind.Paste || kind === Kind.Parameter || kind === Kind.ParameterCount,
    );
  }

  recall(args: Arguments, definitions: Definitions): Answer | undefined {
    const { indirect } = definitions;
    for (let node = this.root; node !== undefined; ) {
      const { subject } = node;
      if (subject === END) {
        this.credit++;
        return node.answer;
      }
      let reading: Reading;
      if (subject.kind !== Kind.Name) reading = readArgument(subject, args);
      else reading = subject.flags & indirect ? definitions.find(subject) : subject.meaning;
      node = reading === node.reading ? node.next : node.others?.get(reading);
    }
    return undefined;
  }

  /** Undefined if the run is not worth remembering. */
  beginTrace(args: Arguments): Trace | undefined {
    const { parameters } = this;
    if (this.credit < 0 || this.size >= MOST_NODES) return undefined;
    for (let i = 0; i < parameters.length; i++) if (readArgument(parameters[i], args) === undefined) return undefined;
    const trace = new Trace();
    for (let i = 0; i < parameters.length; i++) {
      trace.subjects.push(parameters[i]);
      trace.readings.push(readArgument(parameters[i], args));
    }
    this.credit--;
    return trace;
  }

  remember({ subjects, readings }: Trace, answer: Answer): void {
    subjects.push(END);
    this.root ??= new Node(subjects[0], answer);
    let node = this.root;
    for (let step = 0; step < readings.length; step++) {
      const reading = readings[step];
      let next = reading === node.reading ? node.next : node.others?.get(reading);
      if (next === undefined) {
        next = new Node(subjects[step + 1], answer);
        this.size++;
        if (node.next === undefined) {
          node.reading = reading;
          node.next = next;
        } else node.others = (node.others ?? new Map()).set(reading, next);
      }
      node = next;
    }
  }
}
