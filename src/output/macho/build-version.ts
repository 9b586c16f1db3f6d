import { Problem } from "../../diagnostics/problem.js";
import { nearest } from "../../diagnostics/suggest.js";
import { didYouMean } from "../../diagnostics/wording.js";

/** The fields of the `LC_BUILD_VERSION` command. A version has its major number in the upper 16 bits. */
export interface BuildVersion {
  readonly platform: number;
  readonly minimum: number;
  /** The version of the SDK, or 0 if none is named. */
  readonly sdk: number;
}

/** The platforms' names. The command numbers them from 1, in this order. */
const PLATFORMS = (
  "macos ios tvos watchos bridgeos macCatalyst iossimulator tvossimulator watchossimulator driverkit xros " +
  "xrsimulator"
).split(" ");

/** Apple's linker warns of an object for a newer system than the program's, so the default is an old one. */
export const DEFAULT_BUILD_VERSION = "macos, 10, 9";

const VERSION = String.raw`(\w+\s*,\s*\w+(?:\s*,\s*\w+)?)`;
const SYNTAX = new RegExp(String.raw`^\s*(\w+)\s*,\s*${VERSION}(?:\s+sdk_version\s+${VERSION})?\s*$`);

/** Reads the argument of `build_version`, such as `macos, 10, 14, 0 sdk_version 11, 0`. */
export function parseBuildVersion(text: string): BuildVersion {
  const match = SYNTAX.exec(text);
  if (match === null) {
    throw new Problem("bad-argument", "`build_version` takes a platform and a version, separated by commas", {
      help: "write `build_version macos, 11, 0`, or `build_version macos, 11, 0 sdk_version 14, 2`",
    });
  }
  const [, name, minimum, sdk] = match;
  const platform = PLATFORMS.findIndex((each) => each.toLowerCase() === name.toLowerCase()) + 1;
  if (platform === 0) {
    throw new Problem("bad-argument", `\`${name}\` is not one of Apple's platforms`, {
      focus: [{ text: name }],
      help: didYouMean(nearest(name, PLATFORMS)) ?? `the platforms are ${PLATFORMS.join(", ")}`,
    });
  }
  return { platform, minimum: packVersion(minimum), sdk: sdk === undefined ? 0 : packVersion(sdk) };
}

function packVersion(text: string): number {
  const [major, minor, patch = 0] = text.split(",").map((part, index) => {
    const limit = index === 0 ? 0xffff : 0xff;
    if (Number(part) <= limit) return Number(part);
    throw new Problem("bad-argument", `this part of a version is a number from 0 to ${limit}, not \`${part.trim()}\``, {
      focus: [{ text: part.trim() }],
    });
  });
  return major * 0x1_0000 + minor * 0x100 + patch;
}
