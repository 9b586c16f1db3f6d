import { AssemblerError, expected } from "../builder/errors.js";
import { natural } from "../builder/numbers.js";
import { plural } from "../diagnostics/wording.js";
import { host } from "./host.js";
import { isReadable } from "./pages.js";

/** The address of a C function or variable: in the process and its C library, or in the named shared library. */
export function nativeSymbol(name: string, library?: string): bigint {
  const native = host();
  // C would read such a name only up to the zero, and so find another symbol or library.
  for (const text of [name, library]) {
    if (typeof text === "string" && text.includes("\0")) throw expected("a name without a zero character", text);
  }
  try {
    return (library === undefined ? native.process : native.library(library)).symbol(name);
  } catch (cause) {
    const reason = library === undefined ? "the process has no such symbol" : (cause as Error).message;
    throw new AssemblerError("symbol-not-found", `cannot find \`${name}\`: ${reason}`, { cause });
  }
}

/** The memory at an address, such as a callback's pointer argument, without a copy. It must outlive the view. */
export function memoryAt(address: bigint, length: number): Uint8Array {
  if (typeof address !== "bigint" || address <= 0n) throw expected("an address", address);
  const size = natural(length, "a length", 2 ** 32);
  if (size === 0) return new Uint8Array(0);
  if (!isReadable(address, size)) {
    const range = `${plural(size, "byte")} at 0x${address.toString(16)}`;
    throw new AssemblerError("invalid-argument", `the process cannot read ${range}`);
  }
  return new Uint8Array(host().koffi.view(address, size));
}
