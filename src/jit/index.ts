export { JitAssembler, type JitOptions } from "./assembler.js";
export type { CpuFeature } from "./cpuid.js";
export type { CodeHandle, Executable } from "./executable.js";
export { hostCpu, hostFeatures } from "./host-features.js";
export { memoryAt, nativeSymbol } from "./process-memory.js";
export { SharedCode } from "./shared.js";
export type { Callback, FromNative, NativeFunction, Pointer, Result, ToNative } from "./signature.js";
