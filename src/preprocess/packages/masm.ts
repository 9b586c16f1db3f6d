import { lowerCase } from "../../../grammar/nasm/characters.js";
import { ANY_NUMBER, type Signature } from "../macros.js";
import { type Phrase, textOf } from "../tokens.js";
import type { Installer } from "./installer.js";

const ANY_OPERANDS: Signature = { least: 0, most: ANY_NUMBER, greedy: false };
const NO_OPERANDS: Signature = { least: 0, most: 0, greedy: false };
const REST_OF_LINE: Signature = { least: 0, most: 1, greedy: true };

const nothing = (): Phrase[] => [];

/** `NAME segment` starts a section. `NAME ends` and the `end` of the file have nothing to do. */
function addSegments(installer: Installer): void {
  installer.statement("segment", REST_OF_LINE, {
    takesLabel: true,
    // The directive is the one without brackets, so that `endstruc` and `__?SECT?__` return to this section.
    run: ([attributes = []], _, name) => [installer.tokens`segment ${name ?? []} ${attributes}`],
  });
  installer.statement("ends", ANY_OPERANDS, { takesLabel: true, run: nothing });
  installer.statement("end", ANY_OPERANDS, { takesLabel: false, run: nothing });
}

/** `NAME proc` is a label. Its last attribute decides which return `ret` is, until `endp`. */
function addProcedures(installer: Installer): void {
  installer.statement("proc", ANY_OPERANDS, {
    takesLabel: false,
    run: (attributes) => {
      const distance = attributes.at(-1);
      if (distance !== undefined) installer.word("ret", lowerCase(textOf(distance)) === "far" ? "retf" : "retn");
      return [];
    },
  });
  installer.statement("endp", NO_OPERANDS, {
    takesLabel: true,
    run: () => {
      installer.forget("ret");
      return [];
    },
  });
}

function addOperandWords(installer: Installer): void {
  // The grammar reads these two, under names that a source without the package does not use.
  for (const word of ["ptr", "flat"]) installer.word(word, `__?masm_${word}?__`);
  // A bare label is its address already.
  installer.word("offset", "");
  installer.word("tbyte", "tword");
  installer.function("st", (number) => installer.tokens`st%+${number}`);
}

/** `%use masm`: as much of MASM's syntax as compilers and disassemblers write. */
export function masm(installer: Installer): void {
  addSegments(installer);
  addProcedures(installer);
  addOperandWords(installer);
  installer.assemble(installer.tokens`[default rel]`);
}
