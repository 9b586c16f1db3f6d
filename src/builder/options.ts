import { nearest } from "../diagnostics/suggest.js";
import { AssemblerError, expected } from "./errors.js";

/** The options that `Assembler` and `JitAssembler` share. */
export interface BuilderOptions {
  /** Refuses the instructions that a processor lacks: `"x86-64-v3"`, `"x86-64-v2 +aes"`, `"host"`, `"host -avx512f"`. */
  readonly cpu?: string;
  /** Keeps a record of the code, which `listing` and `check` need. Building is then about ten times slower. */
  readonly listing?: boolean;
  /**
   * Whether `newLabel` notes the line that calls it, for the error if the label is never defined. That takes
   * microseconds, so by default it is done only for the first 250 labels of a process.
   */
  readonly traceLabels?: boolean;
}

/** @internal */
export const BUILDER_OPTIONS: readonly (keyof BuilderOptions)[] = ["cpu", "listing", "traceLabels"];

/** @internal A name among some options that is none of theirs. */
export interface UnknownOption {
  readonly name: string;
  readonly meant: string | undefined;
}

/** @internal */
export function unknownOptions(options: object, known: readonly string[]): UnknownOption[] {
  return Object.keys(options).flatMap((name) => (known.includes(name) ? [] : { name, meant: nearest(name, known) }));
}

const describe = (owner: string, { name, meant }: UnknownOption): string =>
  `\`${owner}\` has no option \`${name}\`${meant === undefined ? "" : `; is \`${meant}\` meant?`}`;

/** @internal */
export function refuseUnknownOptions(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) throw expected("an object of options", options);
  const [unknown] = unknownOptions(options, known);
  if (unknown !== undefined) throw new AssemblerError("invalid-argument", describe(owner, unknown));
}

/**
 * @internal Warns through Node.js, for a call that has always ignored other options and has no list of messages. A name
 * that is like no option's passes, since a program may keep its own settings in the same object.
 */
export function warnOfMisspeltOptions(owner: string, options: object, known: readonly string[]): void {
  for (const unknown of unknownOptions(options, known)) {
    if (unknown.meant !== undefined) globalThis.process?.emitWarning?.(describe(owner, unknown), "JasWarning");
  }
}
