import { type Code, catalogue } from "./catalogue/index.js";

/** What the warning flags have made of one message. */
export interface Treatment {
  readonly enabled: boolean;
  readonly error: boolean;
}

/** The treatments that differ from the catalogue's. Never changed once made, so that it can be kept. */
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
  return level === "doubtful" || level === "warning" || level === "off";
}

/** The messages that a name stands for: one of ours, one of NASM's classes or groups of them, or `all`. */
export function warningsNamed(name: string): Code[] {
  const group = Object.hasOwn(FORMER_CLASSES, name) ? FORMER_CLASSES[name] : name;
  return (Object.keys(catalogue) as Code[]).filter((code) => {
    const nasmClass = catalogue[code].nasmClass ?? "other";
    return isAdjustable(code) && (name === "all" || code === name || `${nasmClass}-`.startsWith(`${group}-`));
  });
}

export function treatmentOf(code: Code, state: WarningState, strict: boolean): Treatment {
  const { level } = catalogue[code];
  return state.get(code) ?? { enabled: level !== "off", error: level === "doubtful" && strict };
}

export interface WarningFlag {
  readonly action: "on" | "off" | "reset";
  /** Whether it sets the gravity, rather than whether the message is given at all. */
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

/** `initial` is the state that `*name` goes back to. */
export function applyWarningFlag(
  flag: WarningFlag,
  state: WarningState,
  initial: WarningState,
  strict: boolean,
): WarningState {
  const next = new Map(state);
  for (const code of warningsNamed(flag.name)) {
    const now = treatmentOf(code, state, strict);
    const first = treatmentOf(code, initial, strict);
    const on = flag.action === "on";
    if (flag.action === "reset") next.set(code, flag.error ? { ...now, error: first.error } : first);
    else if (!flag.error) next.set(code, { ...now, enabled: on });
    // Asking for one message as an error also asks for the message.
    else next.set(code, { enabled: now.enabled || (on && flag.name !== "all"), error: on });
  }
  return next;
}
