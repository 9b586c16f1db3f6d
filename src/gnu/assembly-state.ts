import { FastParser } from "../../grammar/gnu/fast-parser.js";
import { Words } from "../../grammar/gnu/words.js";
import type { Run } from "../unit/front-end.js";
import { KnownLines } from "../unit/known-lines.js";
import { Unit } from "../unit/unit.js";
import { Frames } from "../unwind/frames.js";
import { findRegister, type Register, RegisterClass } from "../x86/registers.js";
import { Conditionals } from "./conditionals.js";
import { GnuConventions } from "./conventions.js";
import { Evaluator } from "./evaluator.js";
import { ExpansionForecast } from "./expansion-forecast.js";
import { HandlerTable } from "./handler-table.js";
import { InputStack } from "./input-stack.js";
import { InstructionLowering } from "./instructions.js";
import { LineTable } from "./line-table.js";
import { RegisterNames } from "./register-names.js";
import { Scope } from "./scope.js";
import { Sections } from "./sections.js";

/**
 * The syntax that the last `.intel_syntax` or `.att_syntax` chose. Before either, a line that cannot be AT&T's is read
 * as Intel's.
 */
export type Syntax = "unstated" | "noprefix" | "prefix" | "att";

/** NASM's `st0` and `segr6` are ordinary names here. */
export function registerNamed(name: string): Register | undefined {
  const register = findRegister(name);
  return register?.class === RegisterClass.X87 || name.startsWith("segr") ? undefined : register;
}

/**
 * A line with one of these characters may name a symbol or hold more than an instruction, so its code is not cached.
 */
const UNCACHED_CHARACTERS = "._@\"';#/";

/** All the state of one run over a source in GNU's syntax. Every directive and instruction is given it. */
export class AssemblyState {
  syntax: Syntax = "unstated";
  /** After `.code16gcc` the code has 16 bits, but calls, pushes and pops have 32 unless they give another size. */
  isCode16Gcc = false;
  readonly words = new Words(registerNamed);
  readonly scanner = new FastParser(this.words);
  readonly knownLines = new KnownLines(UNCACHED_CHARACTERS);
  readonly unit: Unit;
  readonly input: InputStack;
  readonly handlers = new HandlerTable();
  readonly conditionals: Conditionals;
  readonly scope: Scope;
  readonly sections: Sections;
  readonly evaluator: Evaluator;
  readonly lines: LineTable;
  readonly instructions: InstructionLowering;
  readonly frames: Frames;

  constructor(readonly run: Run) {
    const conventions = new GnuConventions(
      () => this.unit,
      (symbol, modifier) => this.scope.aliases.referent(symbol, modifier),
    );
    this.unit = new Unit(
      run.settings,
      run.format,
      run.reporter,
      conventions,
      () => this.sections.text,
      undefined,
      run.observer,
    );
    this.input = new InputStack(this.scanner, run, this.unit, new ExpansionForecast(() => this.scope.hasIndirectNames));
    this.conditionals = new Conditionals(this.input, this.unit);
    this.scope = new Scope(this.unit, this.words, new RegisterNames(this.unit, run.sources, run.previousValues));
    this.sections = new Sections(this.unit, this.scope);
    this.evaluator = new Evaluator(this.unit, this.scope);
    this.lines = new LineTable(this.unit, this.sections, this.scope);
    this.instructions = new InstructionLowering(this);
    this.frames = new Frames(this.unit);
  }
}
