import { addPrefix, findBracedPrefix, findPrefix, Prefix } from "../x86/prefixes.js";
import { findRegister, type Register, RegisterClass } from "../x86/registers.js";

/** The prefixes that the present statement has had so far. */
export class Prefixes {
  isEmpty = true;
  /** `Prefix` bits. */
  set = 0;
  segment: Register | undefined = undefined;
  /** `data16` or `data32` may be repeated, to pad a sequence that the linker rewrites. */
  dataCount = 0;
  /** The REX byte that `rex.w` and its kin ask for, or 0. */
  rex = 0;
  /** Of `{disp8}` or `{disp32}`, in bytes. */
  displacementSize = 0;

  clear(): void {
    this.isEmpty = true;
    this.set = this.dataCount = this.rex = this.displacementSize = 0;
    this.segment = undefined;
  }
}

/** Adds one prefix. Says false if the mode does not have it. */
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

/** A pseudo-prefix is named with its braces. */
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
