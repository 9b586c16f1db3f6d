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

/** A bundle starts with `// ` and this many digits of a digest of its text. Its cache starts with those digits. */
const DIGEST_LENGTH = 24;
const DIGEST_START = "// ".length;

const COMPARED_AT_ONCE = 1 << 16;

interface Loaded {
  readonly exports: unknown;
  readonly script: Script;
  readonly digest: string;
  readonly cachePath: string;
  readonly cached: boolean;
}

export const digestIn = (bundle: string): string => bundle.slice(DIGEST_START, DIGEST_START + DIGEST_LENGTH);

/** V8 takes a cache only from the same version of itself, run with the same flags. */
function runtimeName(v8Flags: string): string {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS ?? "", v8Flags].join("");
  let hash = 0;
  for (let i = 0; i < flags.length; i++) hash = (Math.imul(hash, 31) + flags.charCodeAt(i)) >>> 0;
  return `${process.version}-${process.arch}-${hash.toString(16)}`;
}

/**
 * V8 does not check a cache for damage, and crashes on it. So the file holds the cache twice, and the copies must
 * agree. Comparing them takes less time than loading a module that computes checksums.
 */
function writeCache({ cachePath, digest, script }: Loaded): void {
  const temporary = `${cachePath}.${process.pid}.tmp`;
  const copy = Buffer.concat([Buffer.from(digest, "latin1"), script.createCachedData()]);
  try {
    writeFileSync(temporary, Buffer.concat([copy, copy]));
    renameSync(temporary, cachePath);
  } finally {
    rmSync(temporary, { force: true });
  }
}

function readFully(descriptor: number, into: Buffer, position: number): Buffer {
  for (let done = 0; done < into.length; ) {
    const count = readSync(descriptor, into, done, into.length - done, position + done);
    if (count === 0) throw new Error("the file is shorter than it was");
    done += count;
  }
  return into;
}

function withFile<T>(path: string, use: (descriptor: number, size: number) => T): T {
  const descriptor = openSync(path, "r");
  try {
    return use(descriptor, fstatSync(descriptor).size);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Loads the bundles of one folder with V8's bytecode from an earlier run, which spares parsing and compiling
 * them. A cache that is missing, stale, damaged or cannot be written changes nothing but the time.
 *
 * A bundle is ASCII text, and one function of `module` and `require`, so that it needs no decoding or wrapping.
 */
export class CachedModules {
  private readonly loaded = new Map<string, Loaded>();
  /** Every file is read into this. Touching fresh memory is most of what loading costs. */
  private buffer = Buffer.allocUnsafeSlow(1 << 21);

  constructor(
    private readonly folder: string,
    /** The flags that this process has set since Node.js started. */
    private readonly v8Flags = "",
  ) {}

  require(name: string): unknown {
    return name.startsWith("./") ? this.module(name).exports : require(name);
  }

  digestOf(name: string): string {
    return this.module(name).digest;
  }

  /** V8 compiles a function on its first call, so a cache is made only after `rehearse` has done typical work. */
  async renewCaches(rehearse: () => Promise<void>): Promise<void> {
    if ([...this.loaded.values()].every(({ cached }) => cached)) return;
    try {
      accessSync(this.folder, constants.W_OK);
      await rehearse();
      for (const module of this.loaded.values()) if (!module.cached) writeCache(module);
    } catch {
      // The next run will compile the sources again.
    }
  }

  private module(name: string): Loaded {
    return this.loaded.get(name) ?? this.load(name);
  }

  private load(name: string): Loaded {
    const filename = this.folder + name.slice(1);
    const source = withFile(filename, (file, size) => readFully(file, this.space(size), 0).toString("latin1"));
    const digest = digestIn(source);
    const cachePath = `${filename}.${runtimeName(this.v8Flags)}.cache`;
    const script = new Script(source, { filename, cachedData: this.readCache(cachePath, digest) });
    const module = { exports: {} };
    script.runInThisContext()(module, (other: string) => this.require(other));
    const loaded = { exports: module.exports, script, digest, cachePath, cached: script.cachedDataRejected === false };
    this.loaded.set(name, loaded);
    return loaded;
  }

  private readCache(path: string, digest: string): Buffer | undefined {
    try {
      return withFile(path, (file, size) => {
        if (size % 2 !== 0) return undefined;
        const length = size / 2;
        const space = this.space(length + COMPARED_AT_ONCE);
        const first = readFully(file, space.subarray(0, length), 0);
        // V8 itself compares only the lengths of the sources, and would run stale code.
        if (first.toString("latin1", 0, DIGEST_LENGTH) !== digest) return undefined;
        for (let at = 0; at < length; at += COMPARED_AT_ONCE) {
          const part = first.subarray(at, at + COMPARED_AT_ONCE);
          if (!readFully(file, space.subarray(length, length + part.length), length + at).equals(part))
            return undefined;
        }
        return first.subarray(DIGEST_LENGTH);
      });
    } catch {
      return undefined;
    }
  }

  /** The bytes are good until the next call. */
  private space(size: number): Buffer {
    if (size > this.buffer.length) this.buffer = Buffer.allocUnsafeSlow(size);
    return this.buffer.subarray(0, size);
  }
}
