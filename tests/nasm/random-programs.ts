import fc from "fast-check";

/** A source, and the format to assemble it to. */
export interface Program {
  format: "bin" | "elf32" | "elf64";
  source: string;
}

const pick = fc.constantFrom;

/** A text in which each `{a|b|c}` is one of its choices, and each `<name>` is drawn from `parts`. */
export function template(text, parts = {}): fc.Arbitrary<string> {
  const pieces = text.split(/(\{.*?\}|<\w+>)/).map((piece) => {
    if (piece.startsWith("{")) return pick(...piece.slice(1, -1).split("|"));
    return piece.startsWith("<") ? parts[piece.slice(1, -1)] : fc.constant(piece);
  });
  return fc.tuple(...pieces).map((chosen) => chosen.join(""));
}

export const anyOf = (texts, parts = {}) => fc.oneof(...texts.map((text) => template(text, parts)));
export const some = (line, maxLength) => fc.array(line, { maxLength, size: "max" }).map((lines) => lines.join("\n"));

/** Every label has its own `.n`, `.a` and `.end`, so a name that is looked up under the wrong one has another value. */
export function localLabels(): fc.Arbitrary<Program> {
  const size = template("{(.end-.a)|(.n)|(.n+1)|(.end-$$)|($-$$)|(f.end-f)|(s.a)|7}");
  const statement = anyOf([
    "times {.n|.n+1|.a-$$} db {.n|1}",
    "dd {.a|.end|.end-.a|$.a|.n}",
    "align {.n|.n*2}",
    "sectalign .n",
    "resb .n",
    "istruc s\nat {.a|.a+1|.a+.n|s.a|.b|.b-.n|1+.n|(.n)}, db .n\niend",
    "section .data\ndb .n\nsection .text",
    "absolute {.n|.a}\nresb .n\nsection .text",
    "%assign v .n\ndb v",
    "%if .n > 2\ndb 1\n%endif",
  ]);
  // Each of these names something new, so it can come once under a label.
  const once = (name) =>
    anyOf(
      [
        "",
        "global .a:data <size>",
        "global .end",
        "static .end",
        "{extern|required} .x\ndd .x",
        `{extern|required} ${name}x{|:data 4}\ndd ${name}x`,
        `common {.c|${name}c} 8{|:4|:8 hidden|:4 data}`,
        `global ${name}k:data <size>\n${name}k equ .n`,
        `${name}k equ .end-.a\ndd ${name}k`,
        `global ..@${name}:data (.n)\n..@${name}:`,
        `section .${name} align=8\ndb .n\nsection .text`,
      ],
      { size },
    );
  const block = (name, n) =>
    template(`section .text\n${name}: nop\n.n equ ${n}\n.a: <body>\n<once>\n<body>\nsection .text\n.end:`, {
      body: some(statement, 2).map((lines) => `nop\n${lines}`),
      once: once(name),
    });
  const declaration = (name) => template(`{global|global|static} ${name}:{function|data hidden} <size>`, { size });
  const names = ["e", "f", "g"];
  return fc
    .tuple(
      pick("elf32", "elf64"),
      fc.tuple(...names.map((name, i) => block(name, 2 ** i))),
      fc.tuple(...names.map((name) => fc.tuple(declaration(name), fc.nat(names.length)))),
      template("struc t{|, .n}\n.a resb 1\nendstruc\ndb t, t.a, .a, t_size"),
    )
    .map(([format, blocks, declarations, ending]) => {
      const declaredAt = (place) => declarations.filter(([, at]) => at === place).map(([line]) => line);
      const body = [...blocks, ending].flatMap((text, place) => [...declaredAt(place), text]);
      return { format, source: ["struc s\nresb 1\n.a resb 8\n.b resb 4\nendstruc", ...body, ""].join("\n") };
    });
}

/** Each program ends with the addresses of its sections, so that even an empty one shows where it went. */
export function alignments(): fc.Arbitrary<Program> {
  const boundary = pick("1", "1", "2", "4", "8", "16", "32", "64", "256");
  const program = (format, isSmart) => {
    const attributes = anyOf(["align=<boundary>", format === "bin" ? "valign=<boundary>" : "{exec|write|progbits}"], {
      boundary,
    });
    const line = anyOf(
      [
        "times {1|2|3|5|13|30} db 1",
        "db 2",
        "jmp $+{2|200}",
        "align <boundary>",
        "align <boundary>",
        "align <boundary>, {db 7|nop|int3}",
        "alignb <boundary>",
        "sectalign {on|off|off}",
        "sectalign <boundary>",
        "section {.text|.data|.rodata|.x}",
        "section {.data|.x|.y} <attributes>",
        "section .bss{|| align=16| align=2}\nresb {1|3}\nalignb <boundary>\nsection .data",
        "absolute {0|3}\nresb 1\nalignb <boundary>\nsection .text",
        "bits {16|32|64}",
        "{%define nop int3|%undef nop}",
        isSmart ? "%undef nop\nalignmode {generic|nop|k7|k8|p6}{||, 4|, 32|, nojmp|, -1}" : "db 3",
      ],
      { boundary, attributes },
    );
    const ending = "section .bss\nb:\nsection .data\nd:\nsection .x\nx:\nsection .text\ndd b, d, x\n";
    return template(
      `${format === "bin" ? "{||org 3|org 0x100}" : ""}\n${isSmart ? "%use smartalign" : ""}\n<body>\n${ending}`,
      {
        body: some(line, 14),
      },
    ).map((source) => ({ format, source }));
  };
  return fc.oneof(...["bin", "elf64"].flatMap((format) => [program(format, false), program(format, true)]));
}

/** Addresses whose registers stand anywhere among numbers, and among labels from before and after. */
export function addresses(): fc.Arbitrary<Program> {
  const number = template(
    "{0|4|-4|(4-4)|2*2|(b-a)|(a-b)|(a-a)|(d-c)|(c-d)|(d-d)|(d-z)|(c-b)|b-a|d-c|k|-k|zero|later|lateZero|(d-c)*2|(d-c)/2|(d-c-4)|($-a)|($$-a)|(b>a)|(k==4)|(k>later)|(zero ? 1 : 2)|((k+1)*2)|~k|(d-c&4)}",
  );
  const address = (prefix) => {
    const register = template(`${prefix}{ax|bx|cx|bp|bp|si|di}{|||||*1}`);
    const registers = fc.oneof(
      { weight: 6, arbitrary: fc.tuple(register, register) },
      fc.tuple(template(`${prefix}{ax|bp}{|*1|*2}`)),
      fc.tuple(register, register, pick(`${prefix}dx`), pick(`-${prefix}dx`)),
    );
    const label = fc.option(template("{a|b|c|d|$|$$}"), { nil: undefined, freq: 2 });
    return fc
      .tuple(registers, fc.array(number, { maxLength: 2 }), label)
      .map(([a, b, c]) => [...a, ...b, ...(c === undefined ? [] : [c])])
      .chain((terms) => fc.shuffledSubarray(terms, { minLength: terms.length }))
      .map((terms) => terms.join("+"));
  };
  const program = (format, bits) =>
    template(`bits ${bits}\nk equ 4\nzero equ 0\na: dd 0\nb:\n<body>\nc: dd 0\nd:\nz:\nlater equ 4\nlateZero equ 0\n`, {
      body: some(template("mov [{|||nosplit }<address>], dl", { address: address(bits === 64 ? "r" : "e") }), 8),
    }).map((source) => ({ format, source }));
  return fc.oneof(program("bin", 32), program("bin", 64), program("elf32", 32));
}
