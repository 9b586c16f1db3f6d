import { type ByteString, decodeUtf8 } from "../primitives/bytes.js";
import { HOST_PATHS } from "../primitives/paths.js";
import type { FileReader, Settings } from "../settings/settings.js";
import type { SourceFile } from "../source/positions.js";

export interface FoundFile {
  readonly path: string;
  /** The file's raw contents, before `decodeSource`. */
  readonly bytes: Uint8Array;
}

/** Finds and reads the files that a source names, and remembers them as its dependencies. */
export class IncludeFiles {
  readonly dependencies: string[] = [];
  private readonly listed = new Set<string>();
  private readonly cache = new Map<string, Uint8Array | undefined>();

  constructor(
    private readonly settings: Settings,
    private readonly reader: FileReader,
  ) {}

  /** Searches for a file and records it as a dependency. Under `-MG`, a missing file counts as empty. */
  find(name: ByteString, from: SourceFile | undefined): FoundFile | undefined {
    let found = this.search(name, from);
    if (found === undefined && this.settings.missingFilesAreGenerated) {
      found = { path: decodeUtf8(name), bytes: new Uint8Array(0) };
    }
    if (found !== undefined) this.depend(found.path);
    return found;
  }

  /** Tries the working folder, then the include paths, then the folder of the including file. */
  search(name: ByteString, from: SourceFile | undefined): FoundFile | undefined {
    const relative = decodeUtf8(name);
    const beside = from === undefined ? "" : HOST_PATHS.folderOf(from.name);
    const folders = HOST_PATHS.isAbsolute(relative) ? [""] : ["", ...this.settings.includePaths, beside];
    for (const folder of folders) {
      const path = HOST_PATHS.join(folder, relative);
      const bytes = this.read(path);
      if (bytes !== undefined) return { path, bytes };
    }
    return undefined;
  }

  read(path: string): Uint8Array | undefined {
    if (path === "" || path.includes("\0")) return undefined;
    if (!this.cache.has(path)) this.cache.set(path, this.reader(path));
    return this.cache.get(path);
  }

  depend(path: string): void {
    if (this.listed.has(path)) return;
    this.listed.add(path);
    this.dependencies.push(path);
  }
}
