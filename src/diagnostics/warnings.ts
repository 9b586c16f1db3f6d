import type { Settings } from "../settings/settings.js";
import { type Code, catalogue } from "./catalogue/index.js";
import { peerWouldStop } from "./peers.js";

/** The settings that decide how a message is treated before any flag names it. */
export type WarningDefaults = Pick<Settings, "strict" | "standsInFor">;

/** How one message is treated, after the warning flags have been applied. */
export interface Treatment {
  readonly enabled: boolean;
  /** It is an error by default, or a flag has made it one by its own name or its group's. */
  readonly error: boolean;
  /** A flag has asked for errors with `all` or a class of NASM's, which does not promote every warning. */
  readonly errorInBulk: boolean;
}

/** The treatments that differ from the catalogue's. A state is never changed, so `[warning push]` can keep it. */
export type WarningState = ReadonlyMap<Code, Treatment>;

/** NASM's earlier names for its classes, which build files still use. */
const FORMER_CLASSES: Readonly<Record<string, string>> = {
  "orphan-labels": "label-orphan",
  "macro-params": "pp-macro-params",
  "macro-params-legacy": "pp-macro-params-legacy",
  "macro-params-multi": "pp-macro-params-multi",
  "macro-params-single": "pp-macro-params-single",
  "macro-defaults": "pp-macro-defaults",
  "negative-rep": "pp-rep-negative",
  environment: "pp-environment",
  "bad-pragma": "pragma-bad",
  "unknown-pragma": "pragma-unknown",
  "not-my-pragma": "pragma-na",
  lock: "prefix-lock",
  hle: "prefix-hle",
  bnd: "prefix-bnd",
};

export function isAdjustable(code: Code): boolean {
  const { level } = catalogue[code];
  return level !== "fatal" && level !== "error" && level !== "note";
}

/** Whether the name is the message's own or its group's, as opposed to `all` or one of NASM's classes. */
function namesDirectly(name: string, code: Code): boolean {
  return name === code || name === catalogue[code].group;
}

/** The answers of `warningsNamed` that are not empty, of which there are few. */
const namedWarnings = new Map<string, readonly Code[]>();

/** The messages that a name stands for: one of ours, a group of ours, one or several of NASM's classes, or `all`. */
export function warningsNamed(name: string): readonly Code[] {
  const codes = namedWarnings.get(name) ?? findWarnings(name);
  if (codes.length > 0) namedWarnings.set(name, codes);
  return codes;
}

function findWarnings(name: string): Code[] {
  const classes = Object.hasOwn(FORMER_CLASSES, name) ? FORMER_CLASSES[name] : name;
  return (Object.keys(catalogue) as Code[]).filter((code) => {
    const nasmClass = catalogue[code].nasmClass ?? "other";
    const isNamed = name === "all" || namesDirectly(name, code) || `${nasmClass}-`.startsWith(`${classes}-`);
    return isAdjustable(code) && isNamed;
  });
}

function defaultTreatment(code: Code, { strict, standsInFor }: WarningDefaults): Treatment {
  const { level, reportsGuess = false } = catalogue[code];
  const enabled = level === "advice" ? standsInFor === undefined || reportsGuess : level !== "off";
  return { enabled, error: level === "doubtful" && strict, errorInBulk: false };
}

export function treatmentOf(code: Code, state: WarningState, defaults: WarningDefaults): Treatment {
  return state.get(code) ?? defaultTreatment(code, defaults);
}

/** Whether a bare `-Werror`, or one that names a class of NASM's, makes the warning an error. */
export function isPromotedInBulk(code: Code, { standsInFor }: WarningDefaults, peersAreSilent: boolean): boolean {
  if (catalogue[code].level === "advice") return false;
  return standsInFor === undefined || (!peersAreSilent && peerWouldStop(standsInFor, code));
}

export interface WarningFlag {
  readonly action: "on" | "off" | "reset";
  /** Whether it sets the severity, rather than whether the message is given at all. */
  readonly error: boolean;
  readonly name: string;
}

/** Reads `+name`, `-name`, `no-name`, `*name`, `+error` and `-error=name`. */
export function parseWarningFlag(spec: string): WarningFlag {
  const [, sign, error, name] = /^([-+*]|no-|)\s*(error(?:=|$)|)(.*)$/s.exec(spec.trim().toLowerCase()) ?? [];
  if (name === "none") return { action: "off", error: error !== "", name: "all" };
  const action = sign === "*" ? "reset" : sign === "+" || sign === "" ? "on" : "off";
  return { action, error: error !== "", name: name || "all" };
}

/** A message's treatment after an `on` or `off` flag that names it. */
function treatmentAfter(flag: WarningFlag, code: Code, now: Treatment, defaults: WarningDefaults): Treatment {
  if (flag.action === "off")
    return flag.error ? { ...now, error: false, errorInBulk: false } : { ...now, enabled: false };
  const isDirect = namesDirectly(flag.name, code);
  // A build that turns on one of NASM's classes has not asked for advice that NASM never gives.
  const isAskedFor = isDirect || catalogue[code].level !== "advice" || defaultTreatment(code, defaults).enabled;
  if (!flag.error) return { ...now, enabled: now.enabled || isAskedFor || flag.name === "all" };
  // Asking for some messages as errors also asks for the messages.
  const enabled = now.enabled || (isAskedFor && flag.name !== "all");
  return isDirect ? { ...now, enabled, error: true } : { ...now, enabled, errorInBulk: true };
}

/** `initial` is the state that `*name` goes back to. */
export function applyWarningFlag(
  flag: WarningFlag,
  state: WarningState,
  initial: WarningState,
  defaults: WarningDefaults,
): WarningState {
  const next = new Map(state);
  for (const code of warningsNamed(flag.name)) {
    const now = treatmentOf(code, state, defaults);
    const first = treatmentOf(code, initial, defaults);
    if (flag.action === "reset") next.set(code, flag.error ? { ...first, enabled: now.enabled } : first);
    else next.set(code, treatmentAfter(flag, code, now, defaults));
  }
  return next;
}
