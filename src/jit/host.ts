import { createRequire } from "node:module";
import type * as Koffi from "koffi";
import { AssemblerError } from "../builder/errors.js";

const RTLD_LAZY_NOLOAD_NODELETE = 0x1 | 0x4 | 0x1000;

/** The foreign-function interface, and the parts of the C library that executable memory needs. */
export class Host {
  /** The symbols of the program and of every library that it has loaded. */
  readonly process: Koffi.LibraryHandle;
  readonly mmap: (at: bigint, size: number, protection: number, flags: number, file: -1, offset: 0) => number;
  readonly mprotect: (at: bigint, size: number, protection: number) => number;
  readonly mremap: (from: bigint, size: number, newSize: number, flags: number, to: bigint) => number;
  readonly munmap: (at: bigint, size: number) => number;
  readonly memcpy: (to: bigint, from: bigint | Uint8Array, size: number) => void;
  readonly memset: (at: bigint, byte: number, size: number) => void;
  readonly msync: (at: bigint, size: number, flags: number) => number;
  readonly syscall: (number: number, first: number, second: bigint, third: number, fourth: number) => number;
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
    this.msync = c.func("int msync(uintptr_t, size_t, int)");
    this.syscall = c.func("long syscall(long, long, uintptr_t, long, long)");
  }

  /** Loads a library for good, since code may still call it when its handle is collected or this thread has ended. */
  library(path: string): Koffi.LibraryHandle {
    const known = this.libraries.get(path);
    if (known !== undefined) return known;
    const library = this.koffi.load(path);
    this.process.func("void *dlopen(const char *, int)")(path, RTLD_LAZY_NOLOAD_NODELETE);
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
