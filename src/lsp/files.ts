import { readFileSync, type Stats, statSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { countByteOrderMarks } from "../inspect/source-text.js";

interface OpenText {
  readonly uri: string;
  readonly version: number;
  readonly bytes: Uint8Array;
  readonly byteOrderMarks: number;
}

/** Equal for two looks at a file only if its contents are the same. */
export type Stamp = OpenText | string | undefined;

/** A larger file is taken to be missing, since every edit would read it again. */
const LARGEST_FILE = 256 << 20;

/** Devices and pipes are not read, since that may never end. */
function statusOf(path: string): Stats | undefined {
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    return status?.isFile() && status.size <= LARGEST_FILE ? status : undefined;
  } catch {
    return undefined;
  }
}

/** A text that is not on disk, such as an editor's new file, gets a path in a folder that cannot exist. */
export function pathOfUri(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    return `/dev/null/${encodeURIComponent(uri)}`;
  }
}

/** The files as the user sees them: the editor's texts, saved or not, over those on disk. Nothing is ever written. */
export class Files {
  private readonly open = new Map<string, OpenText>();

  get openPaths(): string[] {
    return [...this.open.keys()];
  }

  setText(uri: string, version: number, text: string): void {
    const bytes = new TextEncoder().encode(text);
    this.open.set(pathOfUri(uri), { uri, version, bytes, byteOrderMarks: countByteOrderMarks(text) });
  }

  close(uri: string): void {
    this.open.delete(pathOfUri(uri));
  }

  /** The editor's own spelling, for a file that it has open. */
  uriOf(path: string): string {
    return this.open.get(path)?.uri ?? pathToFileURL(path).href;
  }

  versionOf(path: string): number | undefined {
    return this.open.get(path)?.version;
  }

  /** Editors drop the mark of a file that they read from disk, so only one in an open text takes a column. */
  byteOrderMarksIn(path: string): number {
    return this.open.get(path)?.byteOrderMarks ?? 0;
  }

  stampOf(path: string): Stamp {
    const status = this.open.has(path) ? undefined : statusOf(path);
    return status === undefined
      ? this.open.get(path)
      : `${status.ino} ${status.size} ${status.mtimeMs} ${status.ctimeMs}`;
  }

  read(path: string): Uint8Array | undefined {
    try {
      return this.open.get(path)?.bytes ?? (statusOf(path) && readFileSync(path));
    } catch {
      return undefined;
    }
  }
}

/** Keeps what has been worked out from each file for as long as the file stays the same. */
export class FileCache<Value> {
  private readonly known = new Map<string, { stamp: Stamp; value: Value }>();

  constructor(
    private readonly files: Files,
    private readonly compute: (bytes: Buffer, path: string) => Value,
  ) {}

  get(path: string): Value | undefined {
    const stamp = this.files.stampOf(path);
    if (stamp === undefined) return undefined;
    if (this.known.get(path)?.stamp !== stamp) {
      const bytes = this.files.read(path);
      if (bytes === undefined) return undefined;
      this.known.set(path, {
        stamp,
        value: this.compute(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), path),
      });
    }
    return this.known.get(path)?.value;
  }
}
