export {
  Assembler,
  type AssemblerOptions,
  type ExportOptions,
  type MachOOptions,
  type SectionOptions,
} from "../builder/assembler.js";
export type { Builder, Place } from "../builder/builder.js";
export type { CheckOptions, CodeNote, CodeWarning } from "../builder/check.js";
export type { ConstantBits, ConstantType, ConstantValue } from "../builder/constants.js";
export { AssemblerError, type ErrorCode } from "../builder/errors.js";
export type { CallingConvention, Frame, FrameOptions } from "../builder/frame.js";
export { backward, forward, Label, named, type Target } from "../builder/label.js";
export {
  byte,
  dword,
  Memory,
  type MemorySize,
  type MemoryUse,
  oword,
  ptr,
  qword,
  tword,
  word,
  yword,
  zword,
} from "../builder/memory.js";
export type { Instructions } from "../builder/methods.js";
export {
  dfv,
  type Fixed,
  imm,
  near,
  type Operand,
  type Rounding,
  rdSae,
  rnSae,
  ruSae,
  rzSae,
  sae,
  short,
} from "../builder/operand.js";
export type { BuilderOptions } from "../builder/options.js";
export type { Prefix } from "../builder/prefixed.js";
export { type GeneralKind, type Masked, Register, type RegisterKind, type VectorKind } from "../builder/register.js";
export * from "../builder/registers.js";
export {
  type ArrayView,
  array,
  type FieldType,
  type Layout,
  type Scalar,
  type StructLayout,
  type StructView,
  struct,
  type View,
} from "../builder/struct.js";
export { assemble } from "./assemble.js";
export type { AssembleOptions } from "./options.js";
export type {
  AssembleResult,
  Diagnostic,
  FeatureInfo,
  ListedLine,
  Note,
  RelocationInfo,
  SymbolInfo,
} from "./results.js";
