import type { ByteString } from "../primitives/bytes.js";

/** What a writer does differently for each dialect, so as to give the object that the dialect's own assembler gives. */
export interface ObjectConventions {
  /** Whether a relocation names the section of a defined symbol even if that symbol is global. */
  readonly relocatesGlobalsBySection: boolean;
  /** Whether a 64-bit branch to a plain number takes the number as a distance, unless the settings are strict. */
  readonly takesBranchNumberAsDistance: boolean;
  /** Whether 32-bit code may ask for the GOT entry that holds the negated offset of a thread-local variable. */
  readonly hasNegatedThreadOffsets: boolean;
  /** Whether a line table that the source wrote gets a compilation unit even without `-g`. */
  readonly completesLineTable: boolean;
  readonly wording: Wording;
}

/** An absolute address that a position-independent executable cannot hold. */
export interface AbsoluteAddress {
  /** The symbol's name, which is empty for the present place. */
  readonly name: ByteString;
  readonly isInCode: boolean;
  /** Whether its field is narrower than a pointer. */
  readonly isNarrow: boolean;
  /** Whether the processor has RIP-relative addresses. */
  readonly hasRelativeAddresses: boolean;
}

/** The parts of messages that quote a dialect's syntax. */
export interface Wording {
  readonly exportDirective: string;
  readonly reserveDirective: string;
  /** The advice for code in a section that is not executable, given NASM's attribute for one that is. */
  codeSectionHelp(attribute: string): string;
  /** How a source asks for a special relocation. */
  modifier(name: string): string;
  positionIndependenceHelp(address: AbsoluteAddress): string;
}
