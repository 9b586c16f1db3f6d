import fc from "fast-check";

const pick = (words) => fc.constantFrom(...words.split(" "));
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(" "));
const maybe = (part) => fc.oneof(fc.constant(""), part);
const list = (part) => fc.array(part, { maxLength: 4 }).map((parts) => parts.join(", "));

export const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    pick("a .b rax es 1 1.5 'x' $ $$ add dq ptr dup equ section"),
    joined(pick("- + ~ ! seg __?ilog2e?__"), tie("expression")),
    joined(tie("expression"), pick("+ - * / % << & | ^ == < && || ^^ wrt"), tie("expression")),
    tie("expression").map((inner) => `(${inner})`),
    joined(tie("expression"), pick("?"), tie("expression"), pick(":"), tie("expression")),
  ),
}));
const keyword = maybe(pick("dword byte strict short rel nosplit"));
const address = joined(pick("["), keyword, maybe(pick("fs:")), expression, pick("]"));
const operand = joined(keyword, fc.oneof(expression, address), maybe(maybe(pick("{k1} {k1}{z} {1to8}"))));
const statement = fc.oneof(
  joined(maybe(maybe(pick("lock rep"))), pick("mov jmp ret"), list(operand)),
  joined(pick("db dq resb equ align global"), list(expression)),
);
const wellFormed = fc.oneof(
  { weight: 9, arbitrary: joined(maybe(pick("a a: .b:")), maybe(maybe(joined(pick("times"), expression))), statement) },
  joined(pick("["), pick("bits section"), list(expression), pick("]")),
);
const noise = pick(", : [ ] ( ) { } ? % a rax fs mov db equ times dup ptr byte lock wrt 1");
/** Lines of NASM's syntax, of which about half have a word added, changed or left out. */
export const line = fc.oneof(
  wellFormed,
  fc.tuple(wellFormed, fc.nat(), maybe(noise), fc.nat(1)).map(([text, at, word, cut]) => {
    const words = text.split(/ +/);
    words.splice(at % words.length, cut, word);
    return words.join(" ");
  }),
);
