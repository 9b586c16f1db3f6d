import { FLOAT_CONVERSIONS } from "../../../grammar/nasm/words.js";
import { ANY_NUMBER } from "../macros.js";
import type { Phrase } from "../tokens.js";
import type { Installer } from "./installer.js";

// These packages give plain names to the assembler's `__?operator?__` words.

const EXACT_CASE = { ignoreCase: false };

const SPECIAL_FLOATS = { Inf: "Infinity", NaN: "QNaN", QNaN: "QNaN", SNaN: "SNaN" };

function applyOperator(installer: Installer, operator: string, operand: Phrase): Phrase {
  return installer.tokens`${installer.name(`__?${operator}?__`)}(${operand})`;
}

/** `%use fp`: the special values, the conversions to bit patterns, and `bf16` for data. */
export function fp(installer: Installer): void {
  for (const [name, value] of Object.entries(SPECIAL_FLOATS)) installer.word(name, `__?${value}?__`, EXACT_CASE);
  for (const name of FLOAT_CONVERSIONS) {
    installer.function(name, (value) => applyOperator(installer, name, value), EXACT_CASE);
  }
  const dataWord = (value: Phrase): Phrase => installer.tokens`dw ${applyOperator(installer, "bfloat16", value)}`;
  installer.statement(
    "bf16",
    { least: 1, most: ANY_NUMBER, greedy: false },
    { takesLabel: false, run: (values) => values.map(dataWord) },
  );
}

/**
 * For each operator, the functions that expand to it. They differ in how they treat a number that is no power of two.
 */
const LOGARITHMS = {
  ilog2e: ["ilog2", "ilog2e"],
  ilog2f: ["ilog2f"],
  ilog2c: ["ilog2c"],
  ilog2w: ["ilog2w", "ilog2fw"],
};

/** `%use ifunc`: logarithms to base 2. */
export function ifunc(installer: Installer): void {
  for (const [operator, names] of Object.entries(LOGARITHMS)) {
    for (const name of names) {
      installer.function(name, (value) => installer.tokens`(${applyOperator(installer, operator, value)})`);
    }
  }
  // The only operator that warns rounds down, so this adds 1 if the number has more than one bit set.
  installer.function("ilog2cw", (value) => {
    const hasSecondBit = installer.tokens`((${value}) & ((${value}) - 1)) != 0`;
    return installer.tokens`(${applyOperator(installer, "ilog2w", value)} + (${hasSecondBit}))`;
  });
}
