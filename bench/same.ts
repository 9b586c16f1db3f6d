import { isDeepStrictEqual } from "node:util";
import { type Elf, essence, readElf } from "../tests/support/elf.js";

/** Equal section contents and attributes, relocations and exported symbols. */
export function assertSameObject(ours: Uint8Array, theirs: Uint8Array, what: string, skip: string[] = []): void {
  const [a, b] = [essence(ours, skip), essence(theirs, skip)];
  const differing = Object.keys({ ...a, ...b }).find((key) => !isDeepStrictEqual(a[key], b[key]));
  if (differing !== undefined) throw new Error(`${what}: the objects differ in ${differing}`);
}

const RET = 0xc3;
const NOP = 0x90;
const FUNCTION_ALIGN = 16;

/**
 * For assemblers whose conventions differ: the same bytes in `.text`, and relocations at the same places to
 * the same addresses. Only the no-ops between a `ret` and the next function may be spelt differently.
 */
export function assertSameCode(ours: Uint8Array, theirs: Uint8Array, what: string): void {
  const [a, b] = [readElf(ours), readElf(theirs)];
  const [code, other] = [a.section(".text").bytes, b.section(".text").bytes];
  if (code.length !== other.length) throw new Error(`${what}: ${code.length} bytes of code against ${other.length}`);
  for (let at = 0; at < code.length; at++) {
    if (code[at] !== other[at] && !isPadding(code, at)) throw new Error(`${what}: the code differs at byte ${at}`);
  }
  if (!isDeepStrictEqual(referencesOf(a), referencesOf(b))) throw new Error(`${what}: the relocations differ`);
}

function isPadding(code: Uint8Array, at: number): boolean {
  let start = at;
  while (code[start - 1] === NOP) start--;
  const end = at - (at % FUNCTION_ALIGN) + FUNCTION_ALIGN;
  return code[start - 1] === RET && code.subarray(start, end).every((byte) => byte === NOP);
}

function referencesOf(elf: Elf): string[] {
  return elf
    .section(".text")
    .relocations.toSorted((a, b) => a.offset - b.offset)
    .map(({ offset, type, symbol: { section, name, value }, addend }) =>
      [offset, type, section === "UND" ? name : section, value + addend].join(),
    );
}
