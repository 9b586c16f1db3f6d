import { Kind, Shape } from "../../../grammar/gnu/ast.js";
import { Problem } from "../../diagnostics/problem.js";
import { RowFlag } from "../../dwarf/line-program.js";
import { littleEndian } from "../../primitives/bytes.js";
import type { Sym } from "../../unit/symbol.js";
import { cfiDirectives } from "../../unwind/directives.js";
import { type Arguments, kindOf } from "../arguments.js";
import type { AssemblyState } from "../assembly-state.js";
import { type Directives, FastPath } from "../handler.js";
import { MAX_LOCATION_FIELD, Row } from "../line-table.js";

const MAX_FILE = 1_000_000;

/** `.file "name"`, or `.file number ["folder"] "name" [md5 sum]` */
function file({ unit, lines }: AssemblyState, args: Arguments): void {
  if (args.count === 1) {
    unit.sourceName ??= args.string(0);
    return;
  }
  const name = args.isString(2) ? 2 : 1;
  const hasSum = args.word(name + 1) === "md5";
  args.expect(name + (hasSum ? 3 : 1));
  const md5 = hasSum ? littleEndian(args.wide(name + 2) ?? BigInt(args.constant(name + 2)), 16).reverse() : undefined;
  lines.addFile(args.number(0, 0, MAX_FILE), name === 2 ? args.string(1) : undefined, args.string(name), md5);
}

/** `.loc file line [column] options…` */
function loc({ lines }: AssemblyState, args: Arguments): void {
  const number = args.number(0, 0, MAX_FILE);
  if (!lines.hasFile(number)) throw args.wrong(0, "a number that a `.file` has given");
  const hasColumn = args.has(2) && kindOf(args.at(2)) !== Kind.Name;
  const row = new Row(
    number,
    args.number(1, 0, MAX_LOCATION_FIELD),
    hasColumn ? args.number(2, 0, MAX_LOCATION_FIELD) : 0,
    0,
  );
  let viewAt = -1;
  for (let i = hasColumn ? 3 : 2; i < args.count; i++) {
    const option = args.word(i);
    if (option === "view") viewAt = ++i;
    else if (option === "is_stmt") lines.flags = args.number(++i, 0, 1) === 1 ? RowFlag.Statement : 0;
    else if (option === "discriminator") row.discriminator = args.number(++i, 0, MAX_LOCATION_FIELD);
    else if (option === "prologue_end") row.flags |= RowFlag.PrologueEnd;
    else if (option === "epilogue_begin") row.flags |= RowFlag.EpilogueBegin;
    else if (option === "basic_block") row.flags |= RowFlag.BasicBlock;
    else if (option === "isa") args.number(++i, 0, 0);
    else throw new Problem("gnu-bad-argument", `\`${option ?? "this"}\` is no option of \`.loc\``);
  }
  row.flags |= lines.flags;
  const view = viewAt < 0 ? undefined : readView(args, viewAt, row);
  lines.add(row);
  // A row with a view is placed at once, and any other at the next instruction.
  if (viewAt >= 0) lines.place(view);
}

/** A symbol that is to hold the view's number, or `0`, or `-0`, which starts the numbering again. */
function readView(args: Arguments, index: number, row: Row): Sym | undefined {
  if (kindOf(args.at(index)) === Kind.Name) return args.symbol(index);
  args.number(index, 0, 0);
  row.resetsView = kindOf(args.at(index)) === Kind.Negate;
  return undefined;
}

export function debugDirectives(): Directives {
  const directives: Record<string, Directives[string]> = {
    ".file": [Shape.Terms, file],
    ".loc": [Shape.Terms, loc, FastPath.Location],
  };
  for (const [name, run] of cfiDirectives()) {
    directives[name] = ({ frames }: AssemblyState, args: Arguments): void => run(frames, args);
  }
  return directives;
}
