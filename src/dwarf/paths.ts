import { type ByteString, encodeUtf8 } from "../bytes.js";
import type { Settings } from "../settings.js";

/** A path as debug information gives it. As in GCC, the last `--debug-prefix-map` that matches wins. */
export function mapPath(path: ByteString, { debugPrefixMap }: Settings): ByteString {
  const match = debugPrefixMap.findLast(([from]) => path.startsWith(encodeUtf8(from)));
  return match === undefined ? path : encodeUtf8(match[1]) + path.slice(encodeUtf8(match[0]).length);
}

/** The folder that relative paths start from. A reproducible object names it only as a map has renamed it. */
export function workingDirectory(settings: Settings): ByteString {
  const directory = encodeUtf8(settings.directory);
  const mapped = mapPath(directory, settings);
  return settings.reproducible && mapped === directory ? "." : mapped;
}
