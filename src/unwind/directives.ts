import { Problem } from "../diagnostics/problem.js";
import { plural } from "../diagnostics/wording.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { Position } from "../source/positions.js";
import type { Value } from "../unit/value.js";
import { findRegister } from "../x86/registers.js";
import type { Frames, TableName } from "./frames.js";
import { Cfa, Encoding, type Pointer } from "./procedure.js";

/** A directive's arguments, as a front end has parsed them. */
export interface CfiArguments {
  readonly count: number;
  /** The argument's text, if it is a lone name or a register. */
  word(index: number): ByteString | undefined;
  /** The name of the register that the argument stands for, where the dialect has other ways to write one. */
  registerName?(index: number): string | undefined;
  value(index: number): Value;
  /** The argument as a number. Throws a `Problem` unless it is known at this line. */
  constant(index: number): Int;
}

export type CfiDirective = (frames: Frames, args: CfiArguments) => void;

function wrong(index: number, message: string, help?: string): Problem {
  return new Problem("cfi-bad-argument", message, { focus: [{ operand: index }], help });
}

function number(args: CfiArguments, index: number, lowest = -(2 ** 40), highest = 2 ** 40): number {
  const value = args.constant(index);
  if (value >= lowest && value <= highest) return Number(value);
  throw wrong(index, `${value} is not from ${lowest} to ${highest}`);
}

/** A register is given by its name or by its DWARF number. */
function register(frames: Frames, args: CfiArguments, index: number): number {
  const name = args.registerName?.(index) ?? args.word(index)?.toLowerCase();
  const found = name === undefined ? undefined : frames.registerNumber(name);
  if (found !== undefined) return found;
  if (name === undefined || findRegister(name) === undefined) return number(args, index, 0, 0xffff);
  throw wrong(index, `unwind tables have no number for \`${name}\``, "name the register at the mode's full width");
}

function pointer(args: CfiArguments, at: Position): Pointer | undefined {
  const encoding = number(args, 0, 0, 0xff);
  if (encoding === Encoding.Omitted && args.count === 1) return undefined;
  const isKnown =
    [0, 2, 3, 4].includes(encoding & Encoding.Format) && (encoding & Encoding.Application) <= Encoding.PcRelative;
  if (!isKnown)
    throw wrong(0, `0x${encoding.toString(16)} is no encoding of an absolute or pc-relative pointer of fixed size`);
  if (args.count < 2) throw wrong(0, "a symbol must follow the encoding");
  return { encoding, value: args.value(1), at };
}

function chooseSections(frames: Frames, args: CfiArguments): void {
  const names = Array.from({ length: args.count }, (_, i) => args.word(i));
  const unknown = names.findIndex((name) => name !== ".eh_frame" && name !== ".debug_frame");
  if (unknown >= 0) throw wrong(unknown, "unwind tables go in `.eh_frame` or `.debug_frame`");
  frames.chosenTables = names as TableName[];
}

function start(frames: Frames, args: CfiArguments): void {
  frames.begin(args.count > 0);
  if (args.count > 0 && args.word(0) !== "simple") throw wrong(0, "only `simple` may follow `.cfi_startproc`");
}

function rawRule(frames: Frames, args: CfiArguments): void {
  frames.procedure.rule(number(args, 0, -128, 255), false);
  for (let i = 1; i < args.count; i++) frames.procedure.rules.byte(number(args, i, -128, 255));
}

/** Makes a directive that adds one rule, with all of its registers as the operands. */
const onRegisters =
  (opcode: Cfa): CfiDirective =>
  (frames: Frames, args: CfiArguments): void => {
    frames.procedure.rule(opcode);
    for (let i = 0; i < args.count; i++) frames.procedure.operand(register(frames, args, i));
  };

/** Makes a directive that adds a rule for each of its registers. */
const forEachRegister =
  (opcode: Cfa): CfiDirective =>
  (frames: Frames, args: CfiArguments): void => {
    for (let i = 0; i < args.count; i++) {
      const column = register(frames, args, i);
      const isPacked = opcode === Cfa.RestoreExtended && column < 64;
      frames.procedure.rule(isPacked ? Cfa.Restore + column : opcode);
      if (!isPacked) frames.procedure.operand(column);
    }
  };

function taking(least: number, most: number, run: CfiDirective): CfiDirective {
  return (frames: Frames, args: CfiArguments): void => {
    if (args.count < least || args.count > most) {
      const [bound, count] = args.count < least ? ["at least", least] : ["at most", most];
      const wanted = count === 0 ? "no" : least === most ? count : `${bound} ${count}`;
      const message = `this directive takes ${plural(count, "argument", wanted)}, not ${args.count}`;
      throw new Problem("cfi-bad-argument", message);
    }
    run(frames, args);
  };
}

let directives: ReadonlyMap<string, CfiDirective> | undefined;

/** The `.cfi_*` directives, by name. */
export function cfiDirectives(): ReadonlyMap<string, CfiDirective> {
  directives ??= new Map(Object.entries(listDirectives()));
  return directives;
}

function listDirectives(): Record<string, CfiDirective> {
  // biome-ignore format: one directive to a line
  return {
    ".cfi_sections": taking(0, 2, chooseSections),
    ".cfi_startproc": taking(0, 1, start),
    ".cfi_endproc": taking(0, 0, (frames) => frames.end()),
    ".cfi_def_cfa": taking(2, 2, (frames, args) => frames.procedure.defineCfa(register(frames, args, 0), number(args, 1))),
    ".cfi_def_cfa_register": taking(1, 1, onRegisters(Cfa.DefCfaRegister)),
    ".cfi_def_cfa_offset": taking(1, 1, (frames, args) => frames.procedure.defineCfa(undefined, number(args, 0))),
    ".cfi_adjust_cfa_offset": taking(1, 1, (frames, args) => frames.procedure.defineCfa(undefined, frames.procedure.cfaOffset + number(args, 0))),
    ".cfi_offset": taking(2, 2, (frames, args) => frames.procedure.saveAt(register(frames, args, 0), number(args, 1))),
    ".cfi_rel_offset": taking(2, 2, (frames, args) => frames.procedure.saveAt(register(frames, args, 0), number(args, 1) - frames.procedure.cfaOffset)),
    ".cfi_val_offset": taking(2, 2, (frames, args) => frames.procedure.saveAt(register(frames, args, 0), number(args, 1), true)),
    ".cfi_register": taking(2, 2, onRegisters(Cfa.Register)),
    ".cfi_restore": taking(1, Infinity, forEachRegister(Cfa.RestoreExtended)),
    ".cfi_undefined": taking(1, Infinity, forEachRegister(Cfa.Undefined)),
    ".cfi_same_value": taking(1, 1, onRegisters(Cfa.SameValue)),
    ".cfi_remember_state": taking(0, 0, (frames) => frames.procedure.remember()),
    ".cfi_restore_state": taking(0, 0, (frames) => frames.procedure.recall()),
    ".cfi_escape": taking(1, Infinity, rawRule),
    ".cfi_return_column": taking(1, 1, (frames, args) => { frames.procedure.returnColumn = register(frames, args, 0); }),
    ".cfi_signal_frame": taking(0, 0, (frames) => { frames.procedure.isSignalFrame = true; }),
    ".cfi_personality": taking(1, 2, (frames, args) => { frames.procedure.personality = pointer(args, frames.unit.at); }),
    ".cfi_lsda": taking(1, 2, (frames, args) => { frames.procedure.lsda = pointer(args, frames.unit.at); }),
  };
}
