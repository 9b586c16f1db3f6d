import type { Script } from "node:vm";

// Plain `require`, so that the bundler does not copy every property of these modules at start-up.
const fs: typeof import("node:fs") = require("node:fs");
const vm: typeof import("node:vm") = require("node:vm");

/** A bundle's first line holds a digest of the rest, within this many characters. Its cache starts the same. */
const STAMP_LENGTH = 64;

interface Loaded {
  readonly module: { exports: unknown };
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

/** V8 itself compares only the lengths of the sources, and would run stale code. */
function readCache(path: string, stamp: string): Buffer | undefined {
  try {
    const cache = fs.readFileSync(path);
    return cache.toString("latin1", 0, STAMP_LENGTH) === stamp ? cache.subarray(STAMP_LENGTH) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Loads the bundles of one folder with V8's bytecode from an earlier run, which spares parsing and compiling
 * them. A cache that is missing, stale or cannot be written changes nothing but the time.
 */
export class CachedModules {
  private readonly loaded = new Map<string, Loaded>();

  constructor(private readonly folder: string) {}

  require(name: string): unknown {
    if (!name.startsWith("./")) return require(name);
    return (this.loaded.get(name) ?? this.load(name)).module.exports;
  }

  /** V8 compiles a function on its first call, so a cache is made only after `rehearse` has done typical work. */
  renewCaches(rehearse: (folder: string) => void): void {
    if ([...this.loaded.values()].every(({ cached }) => cached)) return;
    try {
      fs.accessSync(this.folder, fs.constants.W_OK);
      rehearse(this.folder);
      for (const { script, stamp, cachePath, cached } of this.loaded.values()) {
        if (!cached) writeCache(cachePath, Buffer.concat([Buffer.from(stamp, "latin1"), script.createCachedData()]));
      }
    } catch {
      // The next run will compile the sources again.
    }
  }

  private load(name: string): Loaded {
    const filename = this.folder + name.slice(1);
    const source = fs.readFileSync(filename, "utf8");
    const stamp = source.slice(0, STAMP_LENGTH);
    const cachePath = `${filename}.${runtimeName()}.cache`;
    const cachedData = readCache(cachePath, stamp);
    const script = new vm.Script(`(function (module, exports, require) {${source}\n})`, { filename, cachedData });
    const module = { exports: {} };
    const loaded = { module, script, stamp, cachePath, cached: cachedData !== undefined };
    this.loaded.set(name, loaded);
    script.runInThisContext()(module, module.exports, (other: string) => this.require(other));
    return loaded;
  }
}

function writeCache(path: string, bytes: Uint8Array): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(temporary, bytes);
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
