import { FastParser } from "../../grammar/gnu/fast.js";
import { Words } from "../../grammar/gnu/words.js";
import type { Run } from "../unit/front-end.js";
import { KnownLines } from "../unit/known-lines.js";
import { Unit } from "../unit/unit.js";
import { Frames } from "../unwind/frames.js";
import { findRegister, type Register, RegisterClass } from "../x86/registers.js";
import { Conditions } from "./conditions.js";
import { GnuConventions } from "./conventions.js";
import { Evaluator } from "./evaluator.js";
import { Heads } from "./heads.js";
import { Input } from "./input.js";
import { Instructions } from "./instructions.js";
import { LineTable } from "./line-table.js";
import { RegisterNames } from "./register-names.js";
import { Scope } from "./scope.js";
import { Sections } from "./sections.js";

/** What `.intel_syntax` or `.att_syntax` has last said. Before either, what cannot be AT&T's is read as Intel's. */
export type Syntax = "unstated" | "noprefix" | "prefix" | "att";

/** NASM's `st0` and `segr6` are ordinary names here. */
export function registerNamed(name: string): Register | undefined {
  const register = findRegister(name);
  return register?.class === RegisterClass.X87 || name.startsWith("segr") ? undefined : register;
}

/** These show that a line names a symbol, or has more than an instruction. */
const REFUSED = "._@\"';#/";

/** The state of one run over a source in GNU's syntax. */
export class Context {
  syntax: Syntax = "unstated";
  /** Set by `.code16gcc`: the code has 16 bits, but calls, pushes and their kin have 32 unless they say otherwise. */
  hasWideStack = false;
  readonly words = new Words(registerNamed);
  readonly scanner = new FastParser(this.words);
  readonly knownLines = new KnownLines(REFUSED);
  readonly unit: Unit;
  readonly input: Input;
  readonly heads = new Heads();
  readonly conditions: Conditions;
  readonly scope: Scope;
  readonly sections: Sections;
  readonly evaluator: Evaluator;
  readonly lines: LineTable;
  readonly instructions: Instructions;
  readonly frames: Frames;

  constructor(readonly run: Run) {
    const conventions = new GnuConventions(() => this.unit);
    this.unit = new Unit(
      run.settings,
      run.format,
      run.reporter,
      conventions,
      () => this.sections.text,
      undefined,
      run.observer,
    );
    this.input = new Input(this.scanner, run, this.unit);
    this.conditions = new Conditions(this.input, this.unit);
    this.scope = new Scope(this.unit, this.words, new RegisterNames(this.unit, run.sources, run.previousValues));
    this.sections = new Sections(this.unit, this.scope);
    this.evaluator = new Evaluator(this.unit, this.scope);
    this.lines = new LineTable(this.unit, this.sections, this.scope);
    this.instructions = new Instructions(this);
    this.frames = new Frames(this.unit);
  }
}
