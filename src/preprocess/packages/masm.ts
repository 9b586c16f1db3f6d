import { lowerCase } from "../../../grammar/nasm/characters.js";
import { ANY_NUMBER, type MacroSignature } from "../macros.js";
import { type Phrase, textOf } from "../tokens.js";
import type { Installer } from "./installer.js";

const ANY_OPERANDS: MacroSignature = { least: 0, most: ANY_NUMBER, greedy: false };
const NO_OPERANDS: MacroSignature = { least: 0, most: 0, greedy: false };
const REST_OF_LINE: MacroSignature = { least: 0, most: 1, greedy: true };

const nothing = (): Phrase[] => [];

/** Adds `NAME segment`, which starts a section, and `NAME ends` and `end`, which do nothing. */
function addSegments(installer: Installer): void {
  installer.statement("segment", REST_OF_LINE, {
    takesLabel: true,
    // This is `segment` and not `[segment]`, so that `endstruc` and `__?SECT?__` return to this section.
    run: ([attributes = []], _, name) => [installer.tokens`segment ${name ?? []} ${attributes}`],
  });
  installer.statement("ends", ANY_OPERANDS, { takesLabel: true, run: nothing });
  installer.statement("end", ANY_OPERANDS, { takesLabel: false, run: nothing });
}

/** Adds `NAME proc`, which defines a label. Its last attribute decides whether `ret` is near or far, until `endp`. */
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
  // The grammar itself parses `ptr` and `flat`, under reserved names that a source without the package does not use.
  for (const word of ["ptr", "flat"]) installer.word(word, `__?masm_${word}?__`);
  // In NASM a bare label already means its address, so `offset` expands to nothing.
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
