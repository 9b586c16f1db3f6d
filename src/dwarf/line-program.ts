import type { ObjectSection } from "../object/model.js";
import { makeSymbol } from "../object/parts.js";
import type { ByteString } from "../primitives/bytes.js";
import { DwarfBuffer } from "./dwarf-buffer.js";
import { Form } from "./entries.js";

export const enum RowFlag {
  Statement = 1,
  BasicBlock = 2,
  PrologueEnd = 4,
  EpilogueBegin = 8,
}

export interface LineRow {
  /** The offset in the sequence's section. */
  readonly offset: number;
  readonly file: number;
  readonly line: number;
  readonly column: number;
  readonly flags: number;
  readonly discriminator: number;
  /** Starts the numbering of views again, even though the address may be the last row's. */
  readonly resetsView?: boolean;
}

/** The rows of one section, by rising offset. They cover it to its end. */
export interface LineSequence {
  readonly section: ObjectSection;
  readonly rows: readonly LineRow[];
}

export interface LineFile {
  readonly name: ByteString;
  readonly directory: number;
  /** The checksum is written only in version 5, and only if every file has one. */
  readonly md5?: Uint8Array;
}

/** Entry 0 of `directories` is the working folder, and of `files` the main source; before version 5 neither is written. */
export interface LineTable {
  readonly version: 3 | 4 | 5;
  readonly addressSize: number;
  readonly directories: readonly ByteString[];
  readonly files: readonly LineFile[];
  readonly sequences: readonly LineSequence[];
}

const enum Op {
  Extended,
  Copy,
  AdvancePc,
  AdvanceLine,
  SetFile,
  SetColumn,
  NegateStatement,
  SetBasicBlock,
  ConstAddPc,
  FixedAdvancePc,
  SetPrologueEnd,
  SetEpilogueBegin,
}

const enum ExtendedOp {
  EndSequence = 1,
  SetAddress = 2,
  SetDiscriminator = 4,
}

const enum Content {
  Path = 1,
  Directory = 2,
  Md5 = 5,
}

/** The number of operands of each standard opcode, starting with opcode 1. */
const OPERAND_COUNTS = [0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1];

// An opcode from OPCODE_BASE up is a "special" one: it advances the address and the line a little, and adds a row.
const OPCODE_BASE = 13;
const LINE_BASE = -5;
const LINE_RANGE = 14;
const CONST_ADD_PC_STEP = Math.floor((255 - OPCODE_BASE) / LINE_RANGE);

/** The bytes and relocations of `.debug_line`. */
export function writeLineTable(table: LineTable): DwarfBuffer {
  const out = new DwarfBuffer();
  out.withLength(() => {
    out.int(table.version, 2);
    if (table.version >= 5) out.append([table.addressSize, 0]);
    out.withLength(() => writeHeader(out, table));
    for (const sequence of table.sequences)
      if (sequence.rows.length > 0) writeSequence(out, sequence, table.addressSize);
  });
  return out;
}

function writeHeader(out: DwarfBuffer, table: LineTable): void {
  out.byte(1); // bytes in the shortest instruction
  if (table.version >= 4) out.byte(1); // operations in an instruction
  out.byte(1); // rows are statements at first
  out.append([LINE_BASE, LINE_RANGE, OPCODE_BASE, ...OPERAND_COUNTS]);
  if (table.version >= 5) writeDescribedNames(out, table);
  else writeListedNames(out, table);
}

function writeListedNames(out: DwarfBuffer, { directories, files }: LineTable): void {
  // An empty name would end its list.
  for (const directory of directories.slice(1)) out.string(directory || ".");
  out.byte(0);
  for (const { name, directory } of files.slice(1)) {
    out.string(name || "?");
    out.unsigned(directory);
    out.append([0, 0]); // no time, no size
  }
  out.byte(0);
}

function writeDescribedNames(out: DwarfBuffer, { directories, files }: LineTable): void {
  out.append([1, Content.Path, Form.String]);
  out.unsigned(directories.length);
  for (const directory of directories) out.string(directory);
  const hasSums = files.length > 0 && files.every(({ md5 }) => md5 !== undefined);
  out.append([hasSums ? 3 : 2, Content.Path, Form.String, Content.Directory, Form.Unsigned]);
  if (hasSums) out.append([Content.Md5, Form.Data16]);
  out.unsigned(files.length);
  for (const { name, directory, md5 } of files) {
    out.string(name);
    out.unsigned(directory);
    if (hasSums && md5 !== undefined) out.append(md5);
  }
}

function writeSequence(out: DwarfBuffer, { section, rows }: LineSequence, addressSize: number): void {
  const start = makeSymbol("", section);
  let last: LineRow = { offset: 0, file: 1, line: 1, column: 0, flags: RowFlag.Statement, discriminator: 0 };
  rows.forEach((row, index) => {
    writeChanges(out, row, last);
    const setsAddress = index === 0 || (row.resetsView === true && row.offset === last.offset);
    if (setsAddress) {
      out.append([Op.Extended, 1 + addressSize, ExtendedOp.SetAddress]);
      out.address(start, row.offset, addressSize);
    }
    writeStep(out, setsAddress ? 0 : row.offset - last.offset, row.line - last.line);
    last = row;
  });
  if (section.size > last.offset) writeOp(out, Op.AdvancePc, section.size - last.offset);
  out.append([Op.Extended, 1, ExtendedOp.EndSequence]);
}

function writeOp(out: DwarfBuffer, op: Op, operand: number): void {
  out.byte(op);
  out.unsigned(operand);
}

function writeChanges(out: DwarfBuffer, row: LineRow, last: LineRow): void {
  if (row.file !== last.file) writeOp(out, Op.SetFile, row.file);
  if (row.column !== last.column) writeOp(out, Op.SetColumn, row.column);
  if (row.discriminator !== 0) {
    out.append([Op.Extended, 0, ExtendedOp.SetDiscriminator]);
    const start = out.length - 1;
    out.unsigned(row.discriminator);
    out.bytes[start - 1] = out.length - start;
  }
  if ((row.flags ^ last.flags) & RowFlag.Statement) out.byte(Op.NegateStatement);
  if (row.flags & RowFlag.BasicBlock) out.byte(Op.SetBasicBlock);
  if (row.flags & RowFlag.PrologueEnd) out.byte(Op.SetPrologueEnd);
  if (row.flags & RowFlag.EpilogueBegin) out.byte(Op.SetEpilogueBegin);
}

/** Moves on by so many bytes and lines, and adds a row. */
function writeStep(out: DwarfBuffer, bytes: number, lines: number): void {
  const isNear = lines >= LINE_BASE && lines < LINE_BASE + LINE_RANGE;
  if (!isNear) {
    out.byte(Op.AdvanceLine);
    out.signed(lines);
  }
  const opcode = OPCODE_BASE + (isNear ? lines : 0) - LINE_BASE;
  const reach = Math.floor((255 - opcode) / LINE_RANGE);
  let rest = bytes;
  if (rest > reach) {
    const isConstant = rest >= CONST_ADD_PC_STEP && rest - CONST_ADD_PC_STEP <= reach;
    if (isConstant) out.byte(Op.ConstAddPc);
    else writeOp(out, Op.AdvancePc, rest);
    rest = isConstant ? rest - CONST_ADD_PC_STEP : 0;
  }
  out.byte(opcode + rest * LINE_RANGE);
}
