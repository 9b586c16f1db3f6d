import type { ByteString } from "../primitives/bytes.js";
import type { MacroObserver } from "../source/macro-observer.js";
import type { Position } from "../source/positions.js";
import type { EmittedInstruction } from "./emitted-instruction.js";
import type { Span } from "./span.js";
import type { Sym } from "./symbol.js";

/** A `field` is a label within `struc` or `absolute`, and a `constant` is anything that an expression defines. */
export type DefinitionKind = "label" | "field" | "constant" | "extern" | "common";

/**
 * Is told what one run over a source reads and emits, in the order of the source. It has a method for each event that
 * it wants, and the work for the others is not done. It may keep all that it is given, and must change none of it.
 */
export interface Observer extends MacroObserver {
  definition?(symbol: Sym, at: Position, kind: DefinitionKind): void;
  /**
   * Is called when an expression or a directive names a symbol, as `spelling`. A line under `times` may be reported
   * again.
   */
  reference?(symbol: Sym, at: Position, spelling: ByteString): void;
  instruction?(instruction: EmittedInstruction): void;
  /** A statement has emitted or reserved items of `itemSize` bytes. */
  data?(span: Span, itemSize: number): void;
  /** The bytes that an alignment has added. */
  padding?(span: Span): void;
  /**
   * A statement has been lowered, or has failed. `span` is undefined before the first section. `text` gives the line
   * with its macros expanded, and can be called only during this call.
   */
  line?(at: Position, span: Span | undefined, text: () => ByteString): void;
  /** The text after `jas` in a pragma that is addressed to jas. */
  pragma?(text: ByteString, at: Position): void;
}

const EVENTS = [
  "macroDefinition",
  "macroReference",
  "skipped",
  "definition",
  "reference",
  "instruction",
  "data",
  "padding",
  "line",
  "pragma",
] as const satisfies readonly (keyof Observer)[];

type Listener = (...args: unknown[]) => void;

/**
 * Passes each event on to the observers that want it. An event that nobody wants has no method, so that
 * `observer.event?.(…)` costs one test and does not evaluate its arguments.
 */
export class Observers implements Observer {
  macroDefinition: Observer["macroDefinition"] = undefined;
  macroReference: Observer["macroReference"] = undefined;
  skipped: Observer["skipped"] = undefined;
  definition: Observer["definition"] = undefined;
  reference: Observer["reference"] = undefined;
  instruction: Observer["instruction"] = undefined;
  data: Observer["data"] = undefined;
  padding: Observer["padding"] = undefined;
  line: Observer["line"] = undefined;
  pragma: Observer["pragma"] = undefined;
  /** Whether the code of a repeated instruction may be copied from a cache, which tells no observer of it. */
  allowsCopying = true;
  private members: readonly Observer[] = [];

  get isEmpty(): boolean {
    return this.members.length === 0;
  }

  add<T extends Observer>(observer: T): T {
    this.connect([...this.members, observer]);
    return observer;
  }

  remove(observer: Observer | undefined): void {
    this.connect(this.members.filter((member) => member !== observer));
  }

  private connect(members: readonly Observer[]): void {
    this.members = members;
    for (const event of EVENTS) {
      const listeners = members.flatMap((member) => (member[event] as Listener | undefined)?.bind(member) ?? []);
      const tellAll: Listener = (...args) => {
        for (const listener of listeners) listener(...args);
      };
      this[event] = listeners.length > 1 ? tellAll : listeners[0];
    }
    this.allowsCopying = this.instruction === undefined && this.reference === undefined;
  }
}
