import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { Script } from "node:vm";

/** A bundle's first line holds a digest of the rest, within this many characters. Its cache starts the same. */
const STAMP_LENGTH = 64;

interface Loaded {
  readonly exports: unknown;
  readonly script: Script;
  readonly stamp: string;
  readonly cachePath: string;
  readonly cached: boolean;
}

/** V8 takes a cache only from the same version of itself, run with the same flags. */
function runtimeName(): string {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS ?? ""].join("");
  let hash = 0;
  for (let i = 0; i < flags.length; i++) hash = (Math.imul(hash, 31) + flags.charCodeAt(i)) >>> 0;
  return `${process.version}-${process.arch}-${hash.toString(16)}`;
}

function writeCache(path: string, bytes: Uint8Array): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, bytes);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/**
 * Loads the bundles of one folder with V8's bytecode from an earlier run, which spares parsing and compiling
 * them. A cache that is missing, stale or cannot be written changes nothing but the time.
 *
 * A bundle is ASCII text, and one function of `module` and `require`, so that it needs no decoding or wrapping.
 */
export class CachedModules {
  private readonly loaded = new Map<string, Loaded>();
  private flagsSet = false;
  /** Every file is read into this. Touching fresh memory is most of what loading costs. */
  private buffer = Buffer.allocUnsafeSlow(1 << 21);

  /** A cache is read whole, so each kind of `work` has its own, with only the functions that it calls. */
  constructor(
    private readonly folder: string,
    private readonly work: string,
  ) {}

  require(name: string): unknown {
    if (!name.startsWith("./")) return require(name);
    return (this.loaded.get(name) ?? this.load(name)).exports;
  }

  /** Changes V8's flags, unless a cache is still to be made under the present ones. */
  setFlags(flags: string): void {
    if (this.flagsSet || !this.allCached()) return;
    this.flagsSet = true;
    require("node:v8").setFlagsFromString(flags);
  }

  /** V8 compiles a function on its first call, so a cache is made only after `rehearse` has done typical work. */
  renewCaches(rehearse: (folder: string) => void): void {
    if (this.allCached()) return;
    try {
      accessSync(this.folder, constants.W_OK);
      rehearse(this.folder);
      for (const { script, stamp, cachePath, cached } of this.loaded.values()) {
        if (!cached) writeCache(cachePath, Buffer.concat([Buffer.from(stamp, "latin1"), script.createCachedData()]));
      }
    } catch {
      // The next run will compile the sources again.
    }
  }

  private allCached(): boolean {
    return [...this.loaded.values()].every(({ cached }) => cached);
  }

  private load(name: string): Loaded {
    const filename = this.folder + name.slice(1);
    const source = this.read(filename).toString("latin1");
    const stamp = source.slice(0, STAMP_LENGTH);
    const cachePath = `${filename}.${this.work}${this.flagsSet ? "-tuned" : ""}-${runtimeName()}.cache`;
    const cachedData = this.readCache(cachePath, stamp);
    const script = new Script(source, { filename, cachedData });
    const module = { exports: {} };
    script.runInThisContext()(module, (other: string) => this.require(other));
    const loaded = { exports: module.exports, script, stamp, cachePath, cached: script.cachedDataRejected === false };
    this.loaded.set(name, loaded);
    return loaded;
  }

  /** V8 itself compares only the lengths of the sources, and would run stale code. */
  private readCache(path: string, stamp: string): Buffer | undefined {
    try {
      const cache = this.read(path);
      return cache.toString("latin1", 0, STAMP_LENGTH) === stamp ? cache.subarray(STAMP_LENGTH) : undefined;
    } catch {
      return undefined;
    }
  }

  /** The bytes are good until the next call. */
  private read(path: string): Buffer {
    const descriptor = openSync(path, "r");
    try {
      const { size } = fstatSync(descriptor);
      if (size > this.buffer.length) this.buffer = Buffer.allocUnsafeSlow(size);
      let length = 0;
      for (let count = 1; count > 0 && length < size; length += count) {
        count = readSync(descriptor, this.buffer, length, size - length, length);
      }
      return this.buffer.subarray(0, length);
    } finally {
      closeSync(descriptor);
    }
  }
}
