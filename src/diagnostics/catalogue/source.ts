import type { Catalogue } from "./entry.js";

export const source = {
  "not-text": {
    level: "error",
    explanation:
      "A file given as source, or included as source, is an object file, an archive, a document or other " +
      "binary data. Give objects to the linker, save documents as plain text, and include data with `incbin`.",
  },
  "bad-encoding": {
    level: "error",
    explanation:
      "A file is marked as UTF-16 or UTF-32 but is not valid in that encoding, as happens when it was cut " +
      "short or when text in another encoding was appended to it. Save it again as UTF-8.",
  },
  "ambiguous-dialect": {
    level: "advice",
    reportsGuess: true,
    explanation:
      "A `.s` file may be in NASM's syntax or in GNU's, and this one is valid in both, with other bytes: " +
      "`mov si, msg` loads an address in NASM's and reads memory in GNU's, and `;` starts a comment in one and a " +
      "statement in the other. Say which is meant with `--syntax`, a name that ends in `.asm`, or `.intel_syntax`.",
  },
  "too-many-messages": {
    level: "note",
    explanation:
      "There were more errors, or more warnings, than `--limit-messages` allows. Past the limit on errors the " +
      "run stops; past the limit on warnings it goes on without showing them.",
  },
  "unknown-warning": {
    level: "off",
    nasmClass: "unknown-warning",
    explanation:
      "A warning flag or a `[warning]` directive names no warning that jas has. It is off by default because " +
      "builds name classes from many versions of NASM.",
  },
  "warning-stack-empty": {
    level: "warning",
    nasmClass: "warn-stack-empty",
    explanation:
      "`[warning pop]` came with no `[warning push]` left to match it. The warnings go back to what the " +
      "command line set.",
  },
} as const satisfies Catalogue;
