import { Binding, type ObjectSymbol, type Variable } from "../object/model.js";
import { type CodeViewBuffer, Subsection } from "./encoding.js";
import type { Stretch } from "./stretches.js";
import type { TypeTable } from "./types.js";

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

const LANGUAGE_MASM = 3;
const PROCESSOR_X64 = 0xd0;
const PROCESSOR_PENTIUM_3 = 0x07;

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

export function writeSymbols(
  out: CodeViewBuffer,
  { procedure, codeLabels, dataLabels, start, end }: Stretch,
  types: TypeTable,
  variables: ReadonlyMap<ObjectSymbol, Variable>,
): void {
  if (procedure === undefined && codeLabels.length + dataLabels.length === 0) return;
  out.subsection(Subsection.Symbols, () => {
    if (procedure !== undefined) writeProcedure(out, procedure, end - start, types.procedure);
    for (const label of codeLabels) writeLabel(out, label);
    if (procedure !== undefined) out.record(SymbolKind.End);
    for (const label of dataLabels) writeVariable(out, label, types.typeOf(variables.get(label)));
  });
}

function writeProcedure(out: CodeViewBuffer, symbol: ObjectSymbol, size: number, type: number): void {
  out.record(symbol.binding === Binding.Local ? SymbolKind.LocalProcedure : SymbolKind.GlobalProcedure, () => {
    out.fill(0, 12); // the enclosing record, the end and the next record, which the linker fills in
    out.int(size, 4);
    out.int(0, 4); // where the prologue ends
    out.int(size, 4); // where the epilogue starts
    out.int(type, 4);
    out.address(symbol);
    out.byte(0); // flags
    out.name(symbol.name);
  });
}

function writeLabel(out: CodeViewBuffer, symbol: ObjectSymbol): void {
  out.record(SymbolKind.Label, () => {
    out.address(symbol);
    out.byte(0); // flags
    out.name(symbol.name);
  });
}

function writeVariable(out: CodeViewBuffer, symbol: ObjectSymbol, type: number): void {
  out.record(symbol.binding === Binding.Local ? SymbolKind.LocalData : SymbolKind.GlobalData, () => {
    out.int(type, 4);
    out.address(symbol);
    out.name(symbol.name);
  });
}
