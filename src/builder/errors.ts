/** What went wrong. docs/builder.md and docs/jit.md say what to do about each. */
export type ErrorCode =
  | "invalid-argument"
  | "invalid-instruction"
  | "invalid-template"
  | "value-out-of-range"
  | "undefined-label"
  | "duplicate-label"
  | "uncommitted-label"
  | "jump-out-of-range"
  | "invalid-patch"
  | "invalid-reference"
  | "invalid-state"
  | "buffer-full"
  | "mapping-failed"
  | "unsupported-host"
  | "symbol-not-found"
  | "lock-timeout"
  | "disposed";

/** The one error that the builder and the JIT throw. The call that throws it has added nothing to the code. */
export class AssemblerError extends Error {
  override readonly name = "AssemblerError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: { readonly cause?: unknown },
  ) {
    super(message, options);
  }
}

/** @internal Describes a wrong value for a message. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (value instanceof Map) return "a Map";
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  if (typeof value !== "object" || value === null) return String(value);
  const isNamed = !ArrayBuffer.isView(value) && value.toString !== undefined && value.toString !== {}.toString;
  return isNamed ? `\`${value}\`` : "an object";
}

/** @internal */
export function expected(what: string, value: unknown): AssemblerError {
  return new AssemblerError("invalid-argument", `expected ${what}, not ${show(value)}`);
}
