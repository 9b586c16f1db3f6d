/** The packages of `%use`, as source text that is made only when one is used. */

const lines = (...parts: (string | string[])[]): string => parts.flat().join("\n");

const LEGACY_REGISTERS = ["ax", "cx", "dx", "bx", "sp", "bp", "si", "di"];

function altreg(): string {
  const legacy = LEGACY_REGISTERS.flatMap((word, number) => {
    const low = number < 4 ? `${word[0]}l` : `${word}l`;
    const names = {
      "": `r${word}`,
      d: `e${word}`,
      w: word,
      b: low,
      l: low,
      ...(number < 4 ? { h: `${word[0]}h` } : {}),
    };
    return Object.entries(names).map(([suffix, register]) => `%idefine r${number}${suffix} ${register}`);
  });
  return lines(
    legacy,
    Array.from({ length: 24 }, (_, index) => `%idefine r${index + 8}l r${index + 8}b`),
  );
}

/** The assembler itself knows `alignmode`, and pads as it says. */
function smartalign(): string {
  return lines(
    "%define __?ALIGNMODE?__ generic,8",
    "%defalias __ALIGNMODE__ __?ALIGNMODE?__",
    "%define __?ALIGN_JMP_THRESHOLD?__ 8",
  );
}

function fp(): string {
  const converters = "float8 float16 bfloat16 float32 float64 float80m float80e float128l float128h".split(" ");
  return lines(
    "%define Inf __?Infinity?__",
    "%define NaN __?QNaN?__",
    "%define QNaN __?QNaN?__",
    "%define SNaN __?SNaN?__",
    converters.map((name) => `%define ${name}(x) __?${name}?__(x)`),
    ["%imacro bf16 1-*", "%rep %0", "dw __?bfloat16?__(%1)", "%rotate 1", "%endrep", "%endmacro"],
  );
}

function ifunc(): string {
  const operators = { "": "e", e: "e", w: "w", fw: "w", f: "f", c: "c" };
  return lines(
    Object.entries(operators).map(([suffix, operator]) => `%idefine ilog2${suffix}(x) (__?ilog2${operator}?__(x))`),
    // The first term is there for its warning.
    "%idefine ilog2cw(x) (0 * __?ilog2w?__(x) + __?ilog2c?__(x))",
  );
}

function masm(): string {
  return lines(
    "%idefine ptr __?masm_ptr?__",
    "%idefine flat __?masm_flat?__",
    "%idefine offset",
    "%idefine tbyte tword",
    "%idefine st(number) st %+ number",
    ["%imacro segment 0-1+", "[segment %00 %1]", "%endmacro"],
    [
      "%imacro proc 0-*",
      "%00:",
      "%rep %0",
      "%ifidni %1, far",
      "%idefine ret retf",
      "%endif",
      "%rotate 1",
      "%endrep",
      "%endmacro",
    ],
    // Mentioning `%00` keeps the name before these from becoming a label.
    ["%imacro endp 0", "%null(%00)", "%undef ret", "%endmacro"],
    ["%imacro ends 0-*", "%null(%00)", "%endmacro"],
    ["%imacro end 0-*", "%endmacro"],
    "[default rel]",
  );
}

/** Each input's column of the truth table stands for it, only while the last operand is expanded. */
function vtern(): string {
  return lines(
    ["vpternlogd", "vpternlogq"].flatMap((mnemonic) => [
      `%imacro ${mnemonic} 4`,
      "%define %%table(a, b, c, A, B, C) (%4)",
      "%? %1, %2, %3, %%table(0xaa, 0xcc, 0xf0, 0xaa, 0xcc, 0xf0)",
      "%endmacro",
    ]),
  );
}

export const PACKAGES: ReadonlyMap<string, () => string> = new Map(
  Object.entries({ altreg, fp, ifunc, masm, smartalign, vtern }),
);
