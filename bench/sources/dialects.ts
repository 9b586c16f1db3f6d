/** How each syntax spells the parts of a generated program. */
export interface Dialect {
  opening(externals: readonly string[]): string[];
  section(name: string): string;
  align(bytes: number): string;
  global(name: string): string;
  /** A label local to a function. */
  block(func: number, block: number): string;
  sized(size: "byte" | "dword" | "qword", address: string): string;
  ripRelative(symbol: string): string;
  throughPlt(symbol: string): string;
  quads(values: readonly (number | string)[]): string;
  string(text: string): string;
}

export const NASM: Dialect = {
  opening: (externals) => ["default rel", ...externals.map((name) => `extern ${name}`)],
  section: (name) => `section ${name}`,
  align: (bytes) => `align ${bytes}`,
  global: (name) => `global ${name}`,
  block: (_, block) => `.L${block}`,
  sized: (size, address) => `${size} ${address}`,
  ripRelative: (symbol) => `[${symbol}]`,
  throughPlt: (symbol) => `${symbol} wrt ..plt`,
  quads: (values) => `dq ${values.join(", ")}`,
  string: (text) => `db "${text}", 0`,
};

export const GNU: Dialect = {
  opening: () => [".intel_syntax noprefix"],
  section: (name) => `.section ${name}`,
  align: (bytes) => `.balign ${bytes}`,
  global: (name) => `.globl ${name}`,
  block: (func, block) => `.L${func}_${block}`,
  sized: (size, address) => `${size.toUpperCase()} PTR ${address}`,
  ripRelative: (symbol) => `${symbol}[rip]`,
  throughPlt: (symbol) => `${symbol}@PLT`,
  quads: (values) => `.quad ${values.join(", ")}`,
  string: (text) => `.string "${text}"`,
};
