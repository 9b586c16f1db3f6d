import { END } from "../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import type { MacroArguments } from "./arguments.js";
import type { Definitions } from "./definitions.js";
import type { Meaning } from "./meaning.js";
import type { Tokens } from "./tokens.js";

// Macro libraries evaluate the same few conditions for every instruction, such as `%if notcpuflag(%2)`, and each takes
// dozens of tokens to expand and evaluate. But the result depends only on its inputs: some arguments and the meanings
// of some names. So a line keeps a decision tree. A node names one input, the input's value picks the next node, and a
// leaf holds the result. Nothing is ever invalidated: after a redefinition the walk takes another branch.

type InputValue = Meaning | number | undefined;

export type Answer = boolean | Meaning;

const MOST_NODES = 4096;

class DecisionNode {
  /** The input's value that leads to `next`. Most nodes have only this branch, and any further ones are in `others`. */
  value: InputValue = undefined;
  next: DecisionNode | undefined = undefined;
  others: Map<InputValue, DecisionNode> | undefined = undefined;

  constructor(
    /** The input to read: a parameter, `%0` or a name. It is `END` in a leaf. */
    readonly input: Token,
    /** The memoised result, which is meaningful only in a leaf. */
    readonly answer: Answer,
  ) {}
}

/** Returns an argument's only token, or undefined for a longer one, which seldom recurs and is not worth comparing. */
function readArgument(parameter: Token, args: MacroArguments): InputValue {
  if (parameter.kind === Kind.ParameterCount) return args.count;
  const index = args.indexOf(parameter.value as number);
  return index < 0 ? END : args.singles[index];
}

/** The inputs that one run of a line has read, in order, with their values. */
export class Trace {
  readonly inputs: Token[] = [];
  readonly values: InputValue[] = [];
  uncacheable = false;

  note(token: Token, meaning: Meaning | undefined): void {
    if (token.kind !== Kind.Name) {
      if (token.kind >= Kind.Directive && token.kind <= Kind.Environment) this.markUncacheable();
    } else if (!this.uncacheable && !this.inputs.includes(token)) {
      this.values.push(meaning);
      if (this.inputs.push(token) > 64) this.markUncacheable();
    }
  }

  /**
   * Is called when the result depends on something that is not traced, or the run has a side effect such as a warning.
   */
  markUncacheable(): void {
    this.uncacheable = true;
  }
}

export class Memo {
  private root: DecisionNode | undefined = undefined;
  private size = 0;
  /**
   * Storing a result costs one credit and reusing one earns one, so a line that tests a loop's counter soon stops
   * storing.
   */
  private credit = 40;
  private readonly parameters: readonly Token[];

  constructor(line: Tokens) {
    this.parameters = [...new Set(line.filter(({ kind }) => kind >= Kind.Parameter))];
  }

  /** Whether a line can be memoised. A `%%name`, for example, is new in every call and would only fill the tree. */
  static canMemoise(line: Tokens): boolean {
    return line.every(
      ({ kind }) =>
        kind < Kind.Directive || kind === Kind.Paste || kind === Kind.Parameter || kind === Kind.ParameterCount,
    );
  }

  recall(args: MacroArguments, definitions: Definitions): Answer | undefined {
    const { lookUpFlags } = definitions;
    for (let node = this.root; node !== undefined; ) {
      const { input } = node;
      if (input === END) {
        this.credit++;
        return node.answer;
      }
      let reading: InputValue;
      if (input.kind !== Kind.Name) reading = readArgument(input, args);
      else reading = input.flags & lookUpFlags ? definitions.find(input) : input.meaning;
      node = reading === node.value ? node.next : node.others?.get(reading);
    }
    return undefined;
  }

  /** Starts to record a run's inputs, or returns undefined if the run is not worth remembering. */
  beginTrace(args: MacroArguments): Trace | undefined {
    const { parameters } = this;
    if (this.credit < 0 || this.size >= MOST_NODES) return undefined;
    for (let i = 0; i < parameters.length; i++) if (readArgument(parameters[i], args) === undefined) return undefined;
    const trace = new Trace();
    for (let i = 0; i < parameters.length; i++) {
      trace.inputs.push(parameters[i]);
      trace.values.push(readArgument(parameters[i], args));
    }
    this.credit--;
    return trace;
  }

  remember({ inputs, values }: Trace, answer: Answer): void {
    inputs.push(END);
    this.root ??= new DecisionNode(inputs[0], answer);
    let node = this.root;
    for (let step = 0; step < values.length; step++) {
      const reading = values[step];
      let next = reading === node.value ? node.next : node.others?.get(reading);
      if (next === undefined) {
        next = new DecisionNode(inputs[step + 1], answer);
        this.size++;
        if (node.next === undefined) {
          node.value = reading;
          node.next = next;
        } else node.others = (node.others ?? new Map()).set(reading, next);
      }
      node = next;
    }
  }
}
