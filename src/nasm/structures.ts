import { Problem } from "../diagnostics/problem.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Position } from "../source/positions.js";
import { Operator } from "../unit/arithmetic.js";
import { simplify } from "../unit/linear.js";
import type { Sym } from "../unit/symbol.js";
import { operate, type Value } from "../unit/value.js";
import type { DirectiveContext, NasmArguments } from "./directive-context.js";
import type { SymbolSizes } from "./symbol-sizes.js";

interface OpenStructure {
  readonly opener: "struc" | "istruc";
  readonly type: Sym;
  /** The type's name as the source wrote it. */
  readonly name: ByteString;
  readonly start: Value;
  readonly at: Position;
}

const CLOSERS = { struc: "endstruc", istruc: "iend" };
const minus = (a: Value, b: Value): Value => simplify(operate(Operator.Subtract, a, b));

/** Implements `struc` and `istruc`. Like NASM's macros of those names, they push a context that has `%$strucname`. */
export class Structures {
  private readonly open: OpenStructure[] = [];

  constructor(
    private readonly context: DirectiveContext,
    private readonly sizes: SymbolSizes,
  ) {}

  struc(args: NasmArguments): void {
    const { unit, scope } = this.context;
    const [name, base] = args.parameters(2);
    // The base is evaluated first, because a local name in it belongs to the label before the structure.
    const start = base === undefined ? 0 : base.value();
    const type = scope.define(name.symbolName(), true);
    unit.enterAbsolute(start);
    unit.symbols.defineLabel(type);
    this.sizes.noteDefinition(type);
    this.push("struc", type, start, name);
  }

  endstruc(args: NasmArguments): void {
    const { unit, scope } = this.context;
    const { name, start } = this.pop("struc", args);
    const size = scope.define(args.implied(`${name}_size`).symbolName(), false);
    unit.symbols.define(size, minus(unit.here(), start));
    this.sizes.noteDefinition(size);
    this.context.execute("__?SECT?__");
  }

  istruc(args: NasmArguments): void {
    const { unit, scope } = this.context;
    this.push("istruc", scope.find(args.symbolName()), unit.here(), args);
    this.context.execute("%$strucstart:");
  }

  at(args: NasmArguments): void {
    const { unit } = this.context;
    const { type, name, start } = this.innermost("istruc", args);
    const [field, contents] = args.parameters(2);
    // Only a local name that comes first is the structure's member; any other belongs to the last label.
    const startsWithMember = /^\.[^.]/.test(field.text);
    const offset = (startsWithMember ? field.implied(name + field.text) : field).value();
    this.padTo(minus(offset, unit.symbols.use(type)), start);
    // The contents go through the preprocessor again, because they may be a macro call.
    if (contents !== undefined && !contents.isEmpty) this.context.execute(contents.text);
  }

  iend(args: NasmArguments): void {
    const { name, start } = this.pop("istruc", args);
    this.padTo(args.implied(`${name}_size`).value(), start);
  }

  reportUnclosed(): void {
    for (const { opener, at } of this.open) {
      this.context.unit.reporter.report("unclosed-structure", at, `this \`${opener}\` has no \`${CLOSERS[opener]}\``);
    }
  }

  private padTo(offset: Value, start: Value): void {
    const { unit } = this.context;
    const span = unit.data.beginItems();
    unit.data.reserve(minus(offset, minus(unit.here(), start)), 1);
    unit.data.endItems(span, 1);
  }

  private push(opener: OpenStructure["opener"], type: Sym, start: Value, name: NasmArguments): void {
    this.open.push({ opener, type, name: name.text, start, at: this.context.unit.at });
    this.context.execute("%push");
    this.context.execute(`%define %$strucname ${name.text}`);
  }

  private innermost(opener: OpenStructure["opener"], args: NasmArguments): OpenStructure {
    const block = this.open.at(-1);
    if (block?.opener === opener) return block;
    throw new Problem("outside-structure", `\`${args.name}\` has no \`${opener}\` before it`, {
      notes: block && [{ message: `this \`${block.opener}\` ends with \`${CLOSERS[block.opener]}\``, at: block.at }],
    });
  }

  private pop(opener: OpenStructure["opener"], args: NasmArguments): OpenStructure {
    const block = this.innermost(opener, args);
    this.open.pop();
    this.context.execute("%pop");
    return block;
  }
}
