import { Binding, type ObjectSection, type ObjectSymbol, SectionFlag, SymbolType } from "../object/model.js";
import { CodeViewBuffer, Subsection } from "./encoding.js";

/** The `S_…` numbers. */
const enum SymbolKind {
  End = 0x0006,
  ObjectName = 0x1101,
  Label = 0x1105,
  LocalData = 0x110c,
  GlobalData = 0x110d,
  LocalProcedure = 0x110f,
  GlobalProcedure = 0x1110,
  Compiler = 0x113c,
}

/** The `LF_…` numbers. */
const enum TypeKind {
  Procedure = 0x1008,
  ArgumentList = 0x1201,
}

/** Indexes from 0x1000 up stand for the records of `typeRecords`, in their order. */
const enum TypeIndex {
  Void = 0x03,
  NoArguments = 0x1000,
  Procedure = 0x1001,
}

/** The built-in types of unsigned integers, by size. */
const INTEGER_TYPES: Readonly<Record<number, number | undefined>> = { 1: 0x20, 2: 0x21, 4: 0x75, 8: 0x23 };

const LANGUAGE_MASM = 3;
const PROCESSOR_X64 = 0xd0;
const PROCESSOR_PENTIUM_3 = 0x07;

/** A part of a section, with the labels in it. */
export interface Stretch {
  readonly start: number;
  end: number;
  /** The function that it is. It is undefined for data, and for code before a section's first function. */
  readonly procedure: ObjectSymbol | undefined;
  readonly labels: ObjectSymbol[];
}

const isCode = ({ type, section }: ObjectSymbol): boolean =>
  type !== SymbolType.Object && ((section?.flags ?? 0) & SectionFlag.Executable) !== 0;

const isProcedure = (symbol: ObjectSymbol): boolean =>
  isCode(symbol) && (symbol.binding !== Binding.Local || symbol.type === SymbolType.Function);

/** Splits a section at each label that is exported or declared a function, so that a debugger can name a frame. */
export function splitIntoStretches(section: ObjectSection, symbols: readonly ObjectSymbol[]): Stretch[] {
  let last: Stretch = { start: 0, end: section.size, procedure: undefined, labels: [] };
  const stretches = [last];
  const byAddress = (a: ObjectSymbol, b: ObjectSymbol): number =>
    Number(a.value) - Number(b.value) || Number(isProcedure(b)) - Number(isProcedure(a));
  for (const symbol of symbols.toSorted(byAddress)) {
    const start = Number(symbol.value);
    const isAlias = last.procedure !== undefined && start === last.start;
    if (!isProcedure(symbol) || isAlias || start < 0 || start >= section.size) {
      last.labels.push(symbol);
    } else {
      last.end = start;
      last = { start, end: section.size, procedure: symbol, labels: [] };
      stretches.push(last);
    }
  }
  return stretches;
}

/** The records that open an object's symbols, and say what made it. */
export function writeProducer(out: CodeViewBuffer, is64: boolean): void {
  out.subsection(Subsection.Symbols, () => {
    out.record(SymbolKind.ObjectName, () => {
      out.int(0, 4); // signature
      out.name("");
    });
    out.record(SymbolKind.Compiler, () => {
      out.int(LANGUAGE_MASM, 4);
      out.int(is64 ? PROCESSOR_X64 : PROCESSOR_PENTIUM_3, 2);
      out.fill(0, 16); // the versions of the front end and the back end
      out.name("jas");
    });
  });
}

export function writeSymbols(out: CodeViewBuffer, section: ObjectSection, stretch: Stretch): void {
  const { procedure, labels, start, end } = stretch;
  if (procedure === undefined && labels.length === 0) return;
  out.subsection(Subsection.Symbols, () => {
    if (procedure !== undefined) writeProcedure(out, section, procedure, end - start);
    for (const label of labels.filter(isCode)) writeLabel(out, section, label);
    if (procedure !== undefined) out.record(SymbolKind.End);
    for (const label of labels) if (!isCode(label)) writeVariable(out, section, label);
  });
}

function writeProcedure(out: CodeViewBuffer, section: ObjectSection, symbol: ObjectSymbol, size: number): void {
  out.record(symbol.binding === Binding.Local ? SymbolKind.LocalProcedure : SymbolKind.GlobalProcedure, () => {
    out.fill(0, 12); // the enclosing record, the end and the next record, which the linker fills in
    out.int(size, 4);
    out.int(0, 4); // where the prologue ends
    out.int(size, 4); // where the epilogue starts
    out.int(TypeIndex.Procedure, 4);
    out.address(section, Number(symbol.value));
    out.byte(0); // flags
    out.name(symbol.name);
  });
}

function writeLabel(out: CodeViewBuffer, section: ObjectSection, { name, value }: ObjectSymbol): void {
  out.record(SymbolKind.Label, () => {
    out.address(section, Number(value));
    out.byte(0); // flags
    out.name(name);
  });
}

function writeVariable(out: CodeViewBuffer, section: ObjectSection, symbol: ObjectSymbol): void {
  out.record(symbol.binding === Binding.Local ? SymbolKind.LocalData : SymbolKind.GlobalData, () => {
    out.int(INTEGER_TYPES[Number(symbol.size)] ?? (INTEGER_TYPES[1] as number), 4);
    out.address(section, Number(symbol.value));
    out.name(symbol.name);
  });
}

/** The contents of `.debug$T`: the one type that all functions get, `void ()`. */
export function typeRecords(): Uint8Array {
  const out = new CodeViewBuffer();
  out.record(TypeKind.ArgumentList, () => out.int(0, 4));
  out.record(TypeKind.Procedure, () => {
    out.int(TypeIndex.Void, 4);
    out.int(0, 4); // the C calling convention, no options and no parameters
    out.int(TypeIndex.NoArguments, 4);
  });
  return out.view();
}
