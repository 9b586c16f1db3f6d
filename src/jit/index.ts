export { JitAssembler, type JitOptions } from "./assembler.js";
export type { CodeHandle, Executable } from "./executable.js";
export { memoryAt, nativeSymbol } from "./process-memory.js";
export { SharedCode } from "./shared.js";
export type { Callback, FromNative, NativeFunction, Pointer, Result, ToNative } from "./signature.js";
