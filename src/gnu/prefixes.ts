import { addPrefix, findBracedPrefix, findPrefix, Prefix } from "../x86/prefixes.js";
import { findRegister, type Register, RegisterClass } from "../x86/registers.js";

/** The prefixes that have been read so far in the current statement. */
export class Prefixes {
  isEmpty = true;
  /** The ordinary prefixes, as bits of `Prefix`. */
  set = 0;
  segment: Register | undefined = undefined;
  /** The number of `data16` or `data32` prefixes. Compilers repeat them to pad a sequence that the linker rewrites. */
  dataCount = 0;
  /** The REX byte that a prefix such as `rex.w` asks for, or 0. */
  rex = 0;
  /** The size in bytes that `{disp8}` or `{disp32}` asks for, or 0. */
  displacementSize = 0;

  clear(): void {
    this.isEmpty = true;
    this.set = this.dataCount = this.rex = this.displacementSize = 0;
    this.segment = undefined;
  }
}

/** Adds one prefix. Returns false if the prefix does not exist in this mode. */
export type PrefixAction = (prefixes: Prefixes, bits: number) => boolean;

const adding =
  (prefix: number): PrefixAction =>
  (prefixes: Prefixes): boolean => {
    prefixes.set = addPrefix(prefixes.set, prefix);
    return true;
  };

function rexAction(letters: string): PrefixAction {
  let rex = 0x40;
  for (const letter of letters) rex |= 8 >> "wrxb".indexOf(letter);
  return (prefixes: Prefixes, bits: number): boolean => {
    const isFirst = prefixes.rex === 0;
    prefixes.rex = rex;
    return isFirst && bits === 64;
  };
}

/** Finds a prefix by its name, which for a pseudo-prefix such as `{vex}` includes the braces. */
export function findPrefixAction(name: string): PrefixAction | undefined {
  const [, kind, size] = /^(data|addr|\{disp)(8|16|32)\}?$/.exec(name) ?? [];
  if (kind === "{disp") {
    return (prefixes: Prefixes): boolean => {
      prefixes.displacementSize = Number(size) / 8;
      return true;
    };
  }
  if (kind === "data" && size !== "8") {
    return (prefixes: Prefixes, bits: number): boolean => {
      prefixes.dataCount++;
      return (size === "32") === (bits === 16);
    };
  }
  if (kind === "addr" && size !== "8") {
    return (prefixes: Prefixes, bits: number): boolean =>
      adding(Prefix.Asp)(prefixes, bits) && (size === "16") === (bits === 32);
  }
  if (/^rex(?:64|\.w?r?x?b?)?$/.test(name)) return rexAction(name === "rex64" ? "w" : name.slice(4));
  const segment = name.length === 2 ? findRegister(name) : undefined;
  if (segment?.class === RegisterClass.Segment) {
    return (prefixes: Prefixes): boolean => {
      const isFirst = prefixes.segment === undefined;
      prefixes.segment = segment;
      return isFirst;
    };
  }
  const isShared = /^(?:lock|rep.*|xacquire|xrelease|bnd|notrack)$/.test(name);
  const prefix = name[0] === "{" ? findBracedPrefix(name.slice(1, -1)) : isShared ? findPrefix(name) : undefined;
  return prefix === undefined ? undefined : adding(prefix);
}
