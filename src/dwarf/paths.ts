import { type ByteString, encodeUtf8 } from "../primitives/bytes.js";
import { HOST_PATHS } from "../primitives/paths.js";
import type { Settings } from "../settings/settings.js";

/**
 * Converts a path to the form that the object records. As in GCC, the last `--debug-prefix-map` that matches wins. If
 * none does, a reproducible object records the path relative to the working folder.
 */
export function mapPath(path: ByteString, { debugPrefixMap, reproducible, directory }: Settings): ByteString {
  const match = debugPrefixMap.findLast(([from]) => path.startsWith(encodeUtf8(from)));
  if (match !== undefined) return encodeUtf8(match[1]) + path.slice(encodeUtf8(match[0]).length);
  return reproducible && HOST_PATHS.isAbsolute(path) ? relativePath(encodeUtf8(directory), path) : path;
}

/** The folder that relative paths start from. */
export const workingDirectory = (settings: Settings): ByteString => mapPath(encodeUtf8(settings.directory), settings);

/** A path that shares no folder with `from` is no part of the project, and stays as it is. */
function relativePath(from: ByteString, to: ByteString): ByteString {
  const [here, there] = [from, to].map((path) => HOST_PATHS.split(path));
  let shared = 0;
  while (shared < here.length && here[shared] === there[shared]) shared++;
  if (shared === 0 && here.length > 0) return to;
  return [...here.slice(shared).map(() => ".."), ...there.slice(shared)].join("/") || ".";
}
