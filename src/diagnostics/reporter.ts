import type { ByteString } from "../primitives/bytes.js";
import type { Settings } from "../settings/settings.js";
import { backtrace, compareOrder, countLeading, readingOrder, writtenAt } from "../source/locate.js";
import { NOWHERE, type Position, SourceMap } from "../source/positions.js";
import { type Code, catalogue } from "./catalogue/index.js";
import { peerWouldStop } from "./peers.js";
import { Abort, type Details, Problem } from "./problem.js";
import {
  applyWarningFlag,
  isAdjustable,
  isPromotedInBulk,
  parseWarningFlag,
  treatmentOf,
  type WarningState,
  warningsNamed,
} from "./warnings.js";

export type Severity = "error" | "warning" | "note";

export interface Diagnostic extends Details {
  readonly code: Code;
  readonly severity: Severity;
  readonly message: ByteString;
  readonly at: Position;
}

/** A `[warning]` directive, and the state that it leaves. */
interface WarningChange {
  readonly order: readonly number[];
  readonly state: WarningState;
}

/** How many different messages of one kind a line may give, however often `times` or `%rep` repeats it. */
const MESSAGES_PER_LINE = 3;

/** A repeated error is shown once, but each repeat takes time. The run ends after this many times the limit of errors. */
const REPEATS_PER_MESSAGE = 3;

/** A misspelt register is read as a symbol, which first gives one of these. Only the undefined symbol is shown. */
const CAUSED_BY_UNDEFINED_SYMBOL: readonly Code[] = ["invalid-operand", "missing-size"];

/** The part of the limit on messages that one kind of warning may take, if only jas gives it. */
const SHARE_OF_OWN_WARNING = 1 / 20;

/** Collects a run's messages, and decides each one's severity. */
export class Reporter {
  failed = false;
  /** Whether messages of the level `advice` can be shown at all. If not, their checks may be skipped. */
  readonly takesAdvice: boolean = true;
  /** Lets a front end replace a message's help, from what it knows of the line. */
  helpFor: ((diagnostic: Diagnostic) => ByteString | undefined) | undefined = undefined;
  private readonly kept: Diagnostic[] = [];
  private readonly heldBack = new Map<Code, number>();
  private readonly counts = { error: 0, warning: 0, note: 0 };
  private errorsWithRepeats = 0;
  private limitNote: Diagnostic | undefined;
  private readonly earlierTexts = new Map<string, ByteString[]>();
  private initial: WarningState | undefined;
  private readonly changes: WarningChange[] = [];
  private readonly saved: WarningState[] = [];

  constructor(
    private readonly settings: Settings,
    private readonly sources: SourceMap = new SourceMap(),
  ) {}

  /** The messages so far, in the order of their lines. */
  get diagnostics(): Diagnostic[] {
    const undefinedAt = new Set(this.kept.filter(({ code }) => code === "undefined-symbol").map(({ at }) => at));
    const sorted = this.kept
      .filter(({ code, at }) => !(CAUSED_BY_UNDEFINED_SYMBOL.includes(code) && undefinedAt.has(at)))
      .map((diagnostic) => ({ diagnostic, order: readingOrder(this.sources, diagnostic.at) }))
      .sort((a, b) => compareOrder(a.order, b.order))
      .map(({ diagnostic }) => diagnostic);
    const counts = [...this.heldBack].map(([code, count]) => ({
      ...tooMany("warning", 0),
      message: `\`${code}\` was found ${count} more ${count === 1 ? "time" : "times"}`,
    }));
    return [...sorted, ...counts, ...(this.limitNote === undefined ? [] : [this.limitNote])];
  }

  /** Throws `Abort` after a fatal message, and after more errors than the limit allows. */
  report(code: Code, at: Position, message: ByteString, details: Details = {}): void {
    const severity = this.severityOf(code, at, details.peersAreSilent);
    if (severity === undefined || (severity === "warning" && this.holdsBack(code, details))) return;
    this.add({ code, severity, message, at, ...details });
  }

  /** Warnings that only jas gives get a small share of the limit, so that they cannot hide those that a build knows. */
  private holdsBack(code: Code, { peersAreSilent }: Details): boolean {
    const { standsInFor, limits } = this.settings;
    const isOnlyOurs = peersAreSilent || (standsInFor !== undefined && !peerWouldStop(standsInFor, code));
    if (!isOnlyOurs || catalogue[code].level === "advice") return false;
    const shown = this.kept.filter((each) => each.code === code).length;
    if (shown < limits.messages * SHARE_OF_OWN_WARNING) return false;
    this.heldBack.set(code, (this.heldBack.get(code) ?? 0) + 1);
    return true;
  }

  /** Reports a caught `Problem`, and throws anything else on. Its line was not assembled, so it is always an error. */
  caught(error: unknown, at: Position): void {
    if (!(error instanceof Problem)) throw error;
    this.add({ code: error.code, severity: "error", message: error.message, at, ...error.details });
  }

  /** Obeys `[warning SPEC]` for the lines after `at`, even if their messages come only at layout. */
  control(spec: string, at: Position): void {
    const now = this.changes.at(-1)?.state ?? this.initialState();
    const word = spec.trim().toLowerCase();
    let state = now;
    if (word === "push") {
      this.saved.push(now);
    } else if (word === "pop") {
      if (this.saved.length === 0) this.report("warning-stack-empty", at, "`[warning pop]` has no `push` before it");
      state = this.saved.pop() ?? this.initialState();
    } else {
      const flag = parseWarningFlag(spec);
      if (warningsNamed(flag.name).length === 0) {
        this.report("unknown-warning", at, `no warning is named \`${flag.name}\``, { focus: [{ text: flag.name }] });
      }
      state = applyWarningFlag(flag, now, this.initialState(), this.settings);
    }
    if (state !== now) this.changes.push({ order: readingOrder(this.sources, at), state });
  }

  /** Undefined for a warning that is turned off at that line. */
  severityOf(code: Code, at: Position, peersAreSilent: boolean = false): Severity | undefined {
    if (!isAdjustable(code)) return catalogue[code].level === "note" ? "note" : "error";
    const { enabled, error, errorInBulk } = treatmentOf(code, this.stateAt(at), this.settings);
    if (!enabled) return undefined;
    return error || (errorInBulk && isPromotedInBulk(code, this.settings, peersAreSilent)) ? "error" : "warning";
  }

  private initialState(): WarningState {
    this.initial ??= this.settings.warnings.reduce<WarningState>(
      (state, spec) => applyWarningFlag(parseWarningFlag(spec), state, new Map(), this.settings),
      new Map(),
    );
    return this.initial;
  }

  private stateAt(at: Position): WarningState {
    const { changes } = this;
    if (changes.length === 0) return this.initialState();
    const order = readingOrder(this.sources, at);
    const precedes = (index: number): boolean => compareOrder(changes[index].order, order) <= 0;
    const count = precedes(changes.length - 1) ? changes.length : countLeading(changes.length, precedes);
    return count === 0 ? this.initialState() : changes[count - 1].state;
  }

  private add(diagnostic: Diagnostic): void {
    const { severity } = diagnostic;
    this.failed ||= severity === "error";
    const limit = this.settings.limits.messages;
    if (this.counts[severity] <= limit && this.isWorthShowing(diagnostic)) {
      if (++this.counts[severity] <= limit)
        this.kept.push({ ...diagnostic, help: this.helpFor?.(diagnostic) ?? diagnostic.help });
      else this.limitNote = tooMany(severity, limit);
    }
    if (catalogue[diagnostic.code].level === "fatal" || this.counts.error > limit) throw new Abort();
    if (severity === "error" && ++this.errorsWithRepeats > REPEATS_PER_MESSAGE * limit) {
      this.limitNote = { ...tooMany(severity, limit), message: "stopped, since the same errors keep coming" };
      throw new Abort();
    }
  }

  private isWorthShowing({ code, severity, at, message }: Diagnostic): boolean {
    const lines = backtrace(this.sources, at).map((frame) => writtenAt(this.sources, frame.at));
    const key = `${code} ${severity} ${[...new Set(lines)]}`;
    const earlierTexts = this.earlierTexts.get(key) ?? [];
    // A source that prints messages in a loop, as with `%warning`, wants all of them shown.
    const uncapped = at === NOWHERE || severity === "note" || catalogue[code].nasmClass === "user";
    if (earlierTexts.includes(message) || (earlierTexts.length >= MESSAGES_PER_LINE && !uncapped)) return false;
    this.earlierTexts.set(key, [...earlierTexts, message]);
    return true;
  }
}

function tooMany(severity: Severity, limit: number): Diagnostic {
  return {
    code: "too-many-messages",
    severity: "note",
    message: severity === "error" ? `stopped after ${limit} errors` : `only the first ${limit} ${severity}s are shown`,
    at: NOWHERE,
    help: "`--limit-messages` raises the limit",
  };
}
