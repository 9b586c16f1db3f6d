import type { PartKind } from "../../src/x86/encoding-parts.js";

/** A group of bits within a part, such as ModRM's `mod`. */
export interface BitField {
  readonly name: string;
  /** In binary, highest bit first. */
  readonly bits: string;
}

/** One part of an instruction, in words. */
export interface Explanation {
  readonly title: string;
  readonly fields: readonly BitField[];
  /** Code in them stands between backquotes. */
  readonly sentences: readonly string[];
}

export interface ExplainedPart extends Explanation {
  readonly kind: PartKind;
  readonly bytes: Uint8Array;
}

export const hex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(" ");

/** Cuts bytes up by a layout such as `mod:2 reg:3 r/m:3`. A field with no width has one bit. */
export function bitFields(bytes: Uint8Array, layout: string): BitField[] {
  const binary = Array.from(bytes, (byte) => byte.toString(2).padStart(8, "0")).join("");
  let end = 0;
  return layout.split(" ").map((field) => {
    const [name, width = "1"] = field.split(":");
    const start = end;
    end += Number(width);
    return { name, bits: binary.slice(start, end) };
  });
}

export const fieldValue = (fields: readonly BitField[], wanted: string): number =>
  Number.parseInt(fields.find(({ name }) => name === wanted)?.bits ?? "0", 2);

/** Leaves out the sentences whose conditions did not hold. */
export const onlyStrings = (...sentences: (string | false | undefined)[]): string[] =>
  sentences.filter((sentence) => typeof sentence === "string");
