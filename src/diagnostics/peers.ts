import type { Peer } from "../settings/settings.js";
import { type Code, catalogue } from "./catalogue/index.js";

/** NASM has a class of warnings that these belong to, but passes many of their lines in silence. */
const NASM_IS_SILENT: readonly Code[] = ["addend-overflow", "stray-prefix", "unknown-limit"];

/** The warnings for lines that GNU as, too, warns of or refuses. */
const GNU_AS_ALSO_REPORTS: readonly Code[] = [
  "always-faults",
  "contents-in-bss",
  "data-overflow",
  "displacement-overflow",
  "gnu-section-changed",
  "gnu-user-warning",
  "hle-prefix",
  "immediate-overflow",
  "instruction-too-long",
  "invalid-lock",
  "obsolete-instruction",
  "register-overlap",
  "stray-prefix",
];

/** Whether the other assembler, with warnings as errors, would stop at a line that jas gives this warning for. */
export function peerWouldStop(peer: Peer, code: Code): boolean {
  if (peer === "gnu-as") return GNU_AS_ALSO_REPORTS.includes(code);
  return catalogue[code].nasmClass !== undefined && !NASM_IS_SILENT.includes(code);
}
