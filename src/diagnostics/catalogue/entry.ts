export interface Entry {
  /**
   * `doubtful` is an error under strict settings and a warning otherwise; `off` is a warning that must be
   * asked for; `fatal` is an error that ends the run. The warning flags move all but `error` and `fatal`.
   */
  readonly level: "fatal" | "error" | "doubtful" | "warning" | "off" | "note";
  /** NASM's name for the warning's class, which the warning flags accept too. */
  readonly nasmClass?: string;
  /** What `jas --explain NAME` and the docs say: the cause, and what to do. */
  readonly explanation: string;
}

export type Catalogue = Readonly<Record<string, Entry>>;
