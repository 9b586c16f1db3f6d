import { nearest } from "../diagnostics/suggest.js";
import { AssemblerError, expected, show } from "./errors.js";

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

/** What other assemblers' libraries call the option `bits`. */
const OTHER_NAMES_OF_BITS = ["mode", "arch", "bitness"];

/** Finds the option that a name misspells, shortens or lengthens, as `org` does `origin`. */
function meantOption(name: string, known: readonly string[]): string | undefined {
  if (OTHER_NAMES_OF_BITS.includes(name) && known.includes("bits")) return "bits";
  // The letters of an abbreviation come in the option in the same order.
  const abbreviation = /^[a-z]+$/i.test(name) ? new RegExp(`^${[...name].join(".*?")}`) : undefined;
  const isLike = (option: string): boolean => name.startsWith(option) || Boolean(abbreviation?.test(option));
  return nearest(name, known) ?? (name.length >= 3 ? known.find(isLike) : undefined);
}

/** @internal */
export function unknownOptions(options: object, known: readonly string[]): UnknownOption[] {
  return Object.keys(options).flatMap((name) =>
    known.includes(name) ? [] : { name, meant: meantOption(name, known) },
  );
}

const describe = (owner: string, { name, meant }: UnknownOption): string =>
  `\`${owner}\` has no option \`${name}\`${meant === undefined ? "" : `; is \`${meant}\` meant?`}`;

/** @internal */
export const isOptionsObject = (options: unknown): options is object =>
  typeof options === "object" && options !== null && !Array.isArray(options);

/** @internal Says that something else, such as a bare value, stands in the place of the options. */
export const describeIgnored = (owner: string, options: unknown): string =>
  `\`${owner}\` takes an object of options, and ignores ${show(options)}`;

/** @internal */
export function refuseUnknownOptions(owner: string, options: unknown, known: readonly string[]): void {
  if (!isOptionsObject(options)) throw expected("an object of options", options);
  const [unknown] = unknownOptions(options, known);
  if (unknown !== undefined) throw new AssemblerError("invalid-argument", describe(owner, unknown));
}

/** @internal Warns through Node.js, since a builder has no list of messages. */
export function warn(message: string): void {
  globalThis.process?.emitWarning?.(message, "JasWarning");
}

/**
 * @internal Warns of each unknown option that resembles a known one. Other names pass in silence, since a program may
 * keep its own settings in the same object.
 */
export function warnOfMisspeltOptions(owner: string, options: unknown, known: readonly string[]): void {
  if (options === null) throw expected("an object of options", options);
  if (!isOptionsObject(options)) warn(describeIgnored(owner, options));
  else for (const unknown of unknownOptions(options, known)) if (unknown.meant) warn(describe(owner, unknown));
}
