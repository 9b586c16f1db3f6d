import { Problem } from "../diagnostics/problem.js";
import type { Position } from "../source/positions.js";
import type { Unit } from "../unit/unit.js";
import type { InputStack } from "./input-stack.js";

interface Open {
  readonly at: Position;
  /** How many files and expansions were open at the `.if`. */
  readonly depth: number;
  /** Whether one of its branches has been assembled. */
  taken: boolean;
  hasElse: boolean;
}

const isEnd = (word: string): boolean => word === ".endif" || word === ".endc";

/** Keeps the stack of open `.if` blocks, and skips the branches that are not taken. */
export class Conditionals {
  private readonly open: Open[] = [];

  constructor(
    private readonly input: InputStack,
    private readonly unit: Unit,
  ) {}

  /** Opens a block, for `.if`, `.ifdef` and the other tests. */
  begin(test: () => boolean): void {
    const block = { at: this.unit.at, depth: this.input.depth, taken: false, hasElse: false };
    this.open.push(block);
    this.branch(block, test);
  }

  /** Starts the next branch: `.elseif` if there is a test, and otherwise `.else`. */
  otherwise(name: string, test: (() => boolean) | undefined): void {
    const block = this.innermost(name);
    if (block.hasElse) {
      throw new Problem("gnu-unmatched", `\`${name}\` follows \`.else\``, {
        notes: [{ message: "the block starts here", at: block.at }],
      });
    }
    block.hasElse = test === undefined;
    this.branch(block, test ?? (() => true));
  }

  end(name: string): void {
    this.innermost(name);
    this.open.pop();
  }

  private innermost(name: string): Open {
    const block = this.open.at(-1);
    if (block === undefined) throw new Problem("gnu-unmatched", `\`${name}\` has no \`.if\` before it`);
    return block;
  }

  private branch(block: Open, test: () => boolean): void {
    try {
      if (!block.taken && test()) {
        block.taken = true;
        return;
      }
    } catch (error) {
      // If the condition has an error, all branches are skipped, since guessing one could cause more errors.
      this.unit.reporter.caught(error, this.unit.at);
      block.taken = true;
    }
    const opening = this.unit.at;
    let depth = 0;
    this.input.skipBefore((word) => {
      if (depth === 0 && (isEnd(word) || word === ".else" || word === ".elseif")) return true;
      depth += word.startsWith(".if") ? 1 : isEnd(word) ? -1 : 0;
      return false;
    });
    if (opening > 0) this.unit.observer.skipped?.(opening, this.input.position());
  }

  /** Closes the blocks that were opened beyond this depth of the input, which is an error unless `.exitm` leaves them. */
  closeBeyond(depth: number, quietly: boolean): void {
    while (this.open.length > 0 && this.open[this.open.length - 1].depth > depth) {
      const { at } = this.open.pop() as Open;
      if (!quietly) this.unit.reporter.report("gnu-unclosed", at, "this block has no `.endif`");
    }
  }
}
