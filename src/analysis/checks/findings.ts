import type { Code } from "../../diagnostics/catalogue/index.js";
import type { Details } from "../../diagnostics/problem.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import type { ByteString } from "../../primitives/bytes.js";
import type { Position } from "../../source/positions.js";
import type { Analysis } from "../analysis.js";
import type { CodeNode } from "../node.js";
import type { Routine } from "../routine.js";
import { PrivateConventions } from "./private-conventions.js";

export interface Finding extends Details {
  readonly message: ByteString;
}

/** Finding a path takes a run over its function, so the checks fall silent once that has taken this many steps. */
const MOST_STEPS_FOR_PATHS = 300_000;

export const EXIT_HELP = "end the program with the exit system call: `mov eax, 60`, the status in `edi`, and `syscall`";

/** Reports each fault once, although several functions may share its code and several paths may lead to it. */
export class Findings {
  readonly privateConventions: PrivateConventions;
  private readonly seen = new Set<string>();
  private readonly stepLimit: number;

  constructor(
    readonly analysis: Analysis,
    private readonly reporter: Reporter,
  ) {
    this.stepLimit = analysis.stepper.steps + MOST_STEPS_FOR_PATHS;
    this.privateConventions = new PrivateConventions(analysis);
  }

  /** Whether this is the first time that it is asked of these keys. */
  isFirst(...keys: (string | number)[]): boolean {
    const { size } = this.seen;
    return this.seen.add(keys.join(" ")).size > size;
  }

  /** `explain` is called only if the warning is on at that line. It may give undefined to take the finding back. */
  add(code: Code, at: Position, explain: () => Finding | undefined): void {
    if (this.reporter.severityOf(code, at) === undefined || this.analysis.stepper.steps > this.stepLimit) return;
    const finding = explain();
    if (finding === undefined) return;
    const { message, ...details } = finding;
    this.reporter.report(code, at, message, details);
  }

  addOnce(code: Code, node: CodeNode, explain: () => Finding | undefined): void {
    if (this.isFirst(code, node.index)) this.add(code, node.at, explain);
  }
}

export const nameOf = ({ symbol }: Routine): ByteString => (symbol?.name ? `\`${symbol.name}\`` : "this function");

export const calleeNameOf = ({ targetSymbol }: CodeNode): ByteString =>
  targetSymbol?.name ? `\`${targetSymbol.name}\`` : "the function";

/** "`a`", "`a` and `b`", "`a`, `b` and `c`". */
export function listOf(names: readonly string[]): string {
  const quoted = names.map((name) => `\`${name}\``);
  return quoted.length === 1 ? quoted[0] : `${quoted.slice(0, -1).join(", ")} and ${quoted.at(-1)}`;
}
