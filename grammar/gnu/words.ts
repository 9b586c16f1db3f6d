import { type ByteString, fromByteString, HASH_MASK, spread, toByteString } from "../../src/primitives/bytes.js";
import type { Slot } from "../slots.js";
import { Infix, Kind } from "./ast.js";

/** Names that the grammar tells apart, in any letter case. */
export const enum Keyword {
  None,
  /** `dword`, `near`… */
  Size,
  Ptr,
  Bcst,
  Offset,
  Short,
  Not,
  /** `and`, `shl`… */
  Operator,
  St,
  Flat,
  /** `.` or `$` */
  Here,
  /** `rip` or `eip` */
  Rip,
}

export const NEAR = 0xff04;
export const FAR = 0xff06;

/** A keyword's size in bytes, or its operator. */
type Meaning = readonly [Keyword, number];

let keywords: ReadonlyMap<string, Meaning> | undefined;

function listKeywords(): Map<string, Meaning> {
  const sizes = { byte: 1, word: 2, dword: 4, fword: 6, qword: 8, mmword: 8, tbyte: 10, oword: 16 };
  const others = { xmmword: 16, ymmword: 32, zmmword: 64, near: NEAR, far: FAR };
  // biome-ignore format: by precedence
  const operators = {
    eq: Infix.Equal, ne: Infix.NotEqual, lt: Infix.Less, le: Infix.LessEqual, gt: Infix.Greater, ge: Infix.GreaterEqual,
    or: Infix.Or, xor: Infix.Xor, and: Infix.And,
    mod: Infix.Modulo, shl: Infix.ShiftLeft, shr: Infix.ShiftRight,
  };
  // biome-ignore format: a short list
  const plain = {
    ptr: Keyword.Ptr, bcst: Keyword.Bcst, offset: Keyword.Offset, short: Keyword.Short, not: Keyword.Not,
    st: Keyword.St, flat: Keyword.Flat, ".": Keyword.Here, $: Keyword.Here,
  };
  const all = new Map<string, Meaning>();
  for (const [name, size] of Object.entries({ ...sizes, ...others })) all.set(name, [Keyword.Size, size]);
  for (const [name, operator] of Object.entries(operators)) all.set(name, [Keyword.Operator, operator]);
  for (const [name, keyword] of Object.entries(plain)) all.set(name, [keyword, 0]);
  return all.set("rip", [Keyword.Rip, 8]).set("eip", [Keyword.Rip, 4]);
}

export const keywordNames = (): string[] => [...listKeywords().keys()];

/** No keyword or register has a longer name. */
const LONGEST_RESERVED = 7;

/** The types of a `Word`'s slots, which the stage that fills them declares. */
// biome-ignore lint/suspicious/noEmptyInterface: other modules add the members
export interface SlotTypes {}

/** A name. There is one object for each spelling, so that finding what it stands for is a field read. */
export interface Word {
  readonly kind: Kind.Name;
  readonly text: ByteString;
  keyword: Keyword;
  /** A size keyword's bytes, or an operator's `Infix`. */
  detail: number;
  register: Slot<SlotTypes, "register">;
  symbol: Slot<SlotTypes, "symbol">;
  /** What it does at the start of a statement, once it has been there. */
  handler: Slot<SlotTypes, "handler">;
}

/** The words of one assembly. Finding a known one by its bytes allocates nothing. */
export class Words {
  private readonly all: Word[] = [];
  /** A hash table with open addressing. A slot is a pair: a hash, and an index of `all` plus 1. */
  private slots = new Int32Array(2 << 11);

  constructor(private readonly findRegister: (name: string) => Slot<SlotTypes, "register">) {}

  intern(text: ByteString): Word {
    const bytes = fromByteString(text);
    let hash = 0;
    for (let i = 0; i < bytes.length; i++) hash = (31 * hash + bytes[i]) & HASH_MASK;
    return this.find(bytes, 0, bytes.length, hash);
  }

  /** The word for a part of `source`, whose hash the caller has computed on its way over the bytes. */
  find(source: Uint8Array, start: number, end: number, nameHash: number): Word {
    const { slots } = this;
    const hash = spread(nameHash);
    for (let slot = (2 * hash) & (slots.length - 1); ; slot = (slot + 2) & (slots.length - 1)) {
      const entry = slots[slot + 1];
      if (entry === 0) return this.add(slot, hash, toByteString(source, start, end));
      if (slots[slot] !== hash) continue;
      const word = this.all[entry - 1];
      if (word.text.length === end - start && spells(source, start, word.text)) return word;
    }
  }

  private add(slot: number, hash: number, text: ByteString): Word {
    // This is an object literal, since V8 learns to allocate those in its old space, and does not for a class.
    const word: Word = {
      kind: Kind.Name,
      text,
      keyword: Keyword.None,
      detail: 0,
      register: undefined,
      symbol: undefined,
      handler: undefined,
    };
    if (text.length === 1 || (text.length <= LONGEST_RESERVED && text[0] !== ".")) this.classify(word);
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.all.push(word);
    if (4 * this.all.length > this.slots.length) this.grow();
    return word;
  }

  private classify(word: Word): void {
    const name = word.text.toLowerCase();
    keywords ??= listKeywords();
    const meaning = keywords.get(name);
    if (meaning !== undefined) [word.keyword, word.detail] = meaning;
    word.register = this.findRegister(name);
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(4 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (2 * old[from]) & (slots.length - 1);
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}

/** Whether the bytes from `start` on begin with the text. */
export function spells(source: Uint8Array, start: number, text: ByteString): boolean {
  const { length } = text;
  for (let i = 0; i < length; i++) if (text.charCodeAt(i) !== source[start + i]) return false;
  return true;
}
