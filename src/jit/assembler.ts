/// <reference lib="esnext.disposable" preserve="true" />
import { Builder, type Place } from "../builder/builder.js";
import type { CheckOptions, CodeWarning } from "../builder/check.js";
import { AssemblerError, expected } from "../builder/errors.js";
import { setHostDescriber } from "../builder/host-cpu.js";
import { natural, within } from "../builder/numbers.js";
import { BUILDER_OPTIONS, type BuilderOptions, warn, warnOfMisspeltOptions } from "../builder/options.js";
import type { Scalar } from "../builder/struct.js";
import { Binding } from "../object/model.js";
import type { Fixup } from "../unit/section.js";
import { SymbolState } from "../unit/symbol.js";
import { symbolsIn } from "../unit/value.js";
import { type CodeHandle, CommittedCode, Executable } from "./executable.js";
import { hostCpu } from "./host-features.js";
import { Linker } from "./link.js";
import { PAGE } from "./pages.js";
import { nativeSymbol } from "./process-memory.js";
import { Region } from "./region.js";
import { type Callback, checkAttached, type NativeFunction, type Result, Signature } from "./signature.js";

export interface JitOptions extends BuilderOptions {
  /** The most bytes of code. It takes this many addresses, and memory only as code is committed. 1 GiB by default. */
  readonly capacity?: number;
  /** How many milliseconds `alter` and `dispose` wait for other threads to leave the code. 10,000 by default. */
  readonly lockTimeout?: number;
}

const MAX_CAPACITY = 2 ** 31 - 2 ** 20;

/** Builds 64-bit code, and runs it in this process. */
export class JitAssembler extends Builder {
  private readonly region: Region;
  private readonly linker: Linker;
  private readonly code: CommittedCode;
  private isFinalized = false;

  constructor(options: JitOptions = {}) {
    setHostDescriber(hostCpu);
    warnOfMisspeltOptions("JitAssembler", options, ["capacity", "lockTimeout", ...BUILDER_OPTIONS]);
    const { bits = 64 } = options as { readonly bits?: unknown };
    if (bits !== 64) warn("`JitAssembler` has no option `bits`, and builds only 64-bit code");
    super(64, options);
    this.canDiscard = true;
    const { capacity = 2 ** 30, lockTimeout = 10_000 } = options;
    if (typeof lockTimeout !== "number" || !(lockTimeout >= 0)) throw expected("a time in milliseconds", lockTimeout);
    this.region = new Region(natural(capacity, "the capacity", MAX_CAPACITY), lockTimeout);
    this.linker = new Linker(this.region);
    this.code = new CommittedCode(this.region, this.emitter.labels, (place) => this.placeOf(place));
  }

  /** How many bytes of the code can be run. */
  get committed(): number {
    return this.region.lock.committed;
  }

  /** Resolves the labels and makes all code so far executable. If it throws, nothing has been committed. */
  commit(): void {
    const { emitter, region } = this;
    emitter.checkOutsidePatch("commit");
    const { fixups, settled } = emitter.sectionBuilder.section;
    const size = this.offset;
    if (size > region.capacity) {
      throw new AssemblerError("buffer-full", `the code has ${size} bytes, and the capacity is ${region.capacity}`);
    }
    this.resolve(fixups);
    region.append(settled.bytes.subarray(this.committed, size));
    fixups.length = 0;
    emitter.labels.keep(0);
  }

  /** Drops the code that is not committed, and the labels defined in it. */
  discard(): void {
    this.emitter.checkOutsidePatch("discard");
    this.emitter.sectionBuilder.truncate(this.committed);
    this.emitter.labels.undo(0);
    this.emitter.journal?.discardFrom(this.committed);
  }

  /** Commits, and hands the code over to an executable, which then has to be disposed of in its turn. */
  finalize(): Executable {
    this.commit();
    this.emitter.close({ code: "invalid-state", message: "the assembler has been finalized" });
    this.isFinalized = true;
    return new Executable(this.code);
  }

  /** Committed code as a function with C's calling convention. It stays valid until the code is disposed of. */
  function<const P extends readonly Scalar[], R extends Result>(
    entry: Place,
    parameters: P,
    result: R,
  ): NativeFunction<P, R> {
    return this.code.function(entry, parameters, result);
  }

  /** The address of committed code. */
  addressOf(place: Place): bigint {
    return this.code.addressOf(place);
  }

  /** What a worker thread needs for `new SharedCode`. It knows the global labels that are committed by now. */
  share(): CodeHandle {
    return this.code.share();
  }

  /** Makes a name a label for an address outside the code: by default, the C function or variable of that name. */
  extern(name: string, address?: bigint): void {
    const { labels } = this.emitter;
    this.emitter.checkOpen();
    const symbol = labels.global(name);
    const place = BigInt(within(address ?? nativeSymbol(name), 0, 2n ** 64n - 1n, "an address"));
    if ((this.linker.externs.get(symbol) ?? place) !== place) {
      throw new AssemblerError("duplicate-label", `the label \`${name}\` already stands for another address`);
    }
    labels.declareExtern(symbol);
    symbol.binding = Binding.Global;
    this.linker.externs.set(symbol, place);
    this.region.lifetime.use(place);
  }

  /** An address that machine code can call, as it would a C function, to run `action`. It lasts as the code does. */
  callback<const P extends readonly Scalar[], R extends Result>(
    parameters: P,
    result: R,
    action: Callback<P, R>,
  ): bigint {
    this.emitter.checkOpen();
    if (typeof action !== "function") throw expected("a function", action);
    return this.region.addCallback(new Signature(parameters, result), action as (...values: unknown[]) => unknown);
  }

  /** The address of an array's first byte. The array is kept for as long as the code; do not transfer it. */
  pin(array: ArrayBufferView | ArrayBuffer): bigint {
    this.emitter.checkOpen();
    if (!ArrayBuffer.isView(array) && !(array instanceof ArrayBuffer)) throw expected("a typed array", array);
    checkAttached(array);
    return this.region.pin(array);
  }

  override check(options?: CheckOptions): CodeWarning[] {
    // The usual help names sections, which the JIT lacks.
    const help = "keep the variable on the stack, or in a typed array whose address `pin` gives";
    return super.check(options).map((each) => (each.code === "store-to-read-only" ? { ...each, help } : each));
  }

  override align(boundary: number): void {
    // The code starts on a page, and a wider boundary would hold for offsets but not for addresses.
    super.align(natural(boundary, "an alignment", PAGE));
  }

  /** Releases the code, its callbacks and its arrays. After `finalize` they are the executable's, and stay. */
  dispose(): void {
    if (this.emitter.inPatch) this.emitter.checkOutsidePatch("dispose");
    if (this.isFinalized) return;
    this.region.dispose();
    this.emitter.close({ code: "disposed", message: "the assembler has been disposed of" });
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal */
  protected override publisher(from: number, to: number): ((fixups: readonly Fixup[]) => void) | undefined {
    const { committed, emitter, region } = this;
    if (from >= committed) return undefined;
    if (to > committed) {
      throw new AssemblerError("invalid-patch", `${from} to ${to} is only partly committed; call \`commit\` first`);
    }
    return (fixups: readonly Fixup[]): void => {
      this.resolve(fixups);
      for (const symbol of fixups.flatMap(({ value }) => symbolsIn(value))) {
        if (symbol.state === SymbolState.Label) this.code.checkCommitted(symbol.offset, `\`${symbol.name}\``);
      }
      region.overwrite(from, emitter.sectionBuilder.section.settled.bytes.subarray(from, to));
    };
  }

  /** @internal */
  protected resolveSections(): void {
    const { section } = this.emitter.sectionBuilder;
    section.size = this.offset;
    this.resolve(section.fixups);
    section.bytes = section.settled.view();
  }

  private resolve(fixups: readonly Fixup[]): void {
    const { labels, sectionBuilder, constants } = this.emitter;
    constants?.flush((pending) => {
      this.linker.placeConstants(pending);
      for (const { symbol } of pending) labels.declareExtern(symbol);
    });
    labels.checkDefined(fixups);
    sectionBuilder.resolve(fixups);
    this.linker.link(sectionBuilder.section.settled.view(), sectionBuilder.section.relocations);
  }
}
