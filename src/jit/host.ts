import { createRequire } from "node:module";
import type * as Koffi from "koffi";
import { AssemblerError } from "../builder/errors.js";

/** The foreign-function interface, and the parts of the C library that executable memory needs. */
export class Host {
  /** All that the process has loaded. */
  readonly process: Koffi.LibraryHandle;
  readonly mmap: (at: bigint, size: number, protection: number, flags: number, file: -1, offset: 0) => number;
  readonly mprotect: (at: bigint, size: number, protection: number) => number;
  readonly mremap: (from: bigint, size: number, newSize: number, flags: number, to: bigint) => number;
  readonly munmap: (at: bigint, size: number) => number;
  readonly memcpy: (to: bigint, from: bigint | Uint8Array, size: number) => void;
  readonly memset: (at: bigint, byte: number, size: number) => void;
  private readonly libraries = new Map<string, Koffi.LibraryHandle>();
  private readonly prototypes = new Map<string, Koffi.TypeObject>();

  constructor(readonly koffi: typeof Koffi) {
    const c = koffi.load(null);
    this.process = c;
    this.mmap = c.func("intptr_t mmap(uintptr_t, size_t, int, int, int, long)");
    this.mprotect = c.func("int mprotect(uintptr_t, size_t, int)");
    this.mremap = c.func("intptr_t mremap(uintptr_t, size_t, size_t, int, uintptr_t)");
    this.munmap = c.func("int munmap(uintptr_t, size_t)");
    this.memcpy = c.func("void memcpy(uintptr_t, const void *, size_t)");
    this.memset = c.func("void memset(uintptr_t, int, size_t)");
  }

  /** A library is kept for good: koffi would unload a collected one, under the code that calls it. */
  library(path: string): Koffi.LibraryHandle {
    const library = this.libraries.get(path) ?? this.koffi.load(path);
    this.libraries.set(path, library);
    return library;
  }

  /** koffi never frees a type, so each is made once. */
  prototype(result: string, parameters: string[]): Koffi.TypeObject {
    const key = [result, ...parameters].join();
    const prototype = this.prototypes.get(key) ?? this.koffi.proto(result, parameters);
    this.prototypes.set(key, prototype);
    return prototype;
  }

  /** The name of the last system call's error. */
  errorName(): string {
    const number = this.koffi.errno();
    return Object.entries(this.koffi.os.errno).find(([, each]) => each === number)?.[0] ?? `error ${number}`;
  }
}

let loaded: Host | undefined;

/** Loads koffi on first use, so that a program may import the JIT anywhere, and catch its refusal. */
export function host(): Host {
  const { platform, arch } = process;
  if (platform !== "linux" || arch !== "x64") {
    throw new AssemblerError("unsupported-host", `the JIT needs Linux on x86-64, and this is ${platform} on ${arch}`);
  }
  try {
    loaded ??= new Host(createRequire(import.meta.url)("koffi"));
  } catch (cause) {
    const message = "the JIT needs the optional package koffi, which did not load; try `npm install koffi`";
    throw new AssemblerError("unsupported-host", message, { cause });
  }
  return loaded;
}
