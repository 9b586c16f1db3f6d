export interface Entry {
  /**
   * `doubtful` is an error under strict settings and a warning otherwise; `off` is a warning that must be
   * asked for; `fatal` is an error that ends the run. The warning flags can change every level but `error`, `fatal` and `note`.
   *
   * `advice` is the level for every new check, because it cannot break a build that works: only its own name or
   * its group's makes it an error, and `jas-nasm` and `jas-as` give it only when asked.
   */
  readonly level: "fatal" | "error" | "doubtful" | "warning" | "advice" | "off" | "note";
  /** Set for advice that reports a guess, which `jas-nasm` and `jas-as` therefore give unasked. */
  readonly reportsGuess?: boolean;
  /** A name by which the warning flags take this message together with others. */
  readonly group?: string;
  /** NASM's name for the warning's class, which the warning flags accept too. */
  readonly nasmClass?: string;
  /** What `jas --explain NAME` and the docs say: the cause, and what to do. */
  readonly explanation: string;
}

export type Catalogue = Readonly<Record<string, Entry>>;
