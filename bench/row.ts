import type { Bench } from "./bench.js";

/** One kind of work. To add one, write a file in rows/ and list it in rows/index.ts. */
export interface Row {
  /** Selects it on the command line, as does any start of it that ends before a `-`. */
  readonly name: string;
  readonly description: string;
  /** Makes the input, checks the outputs and prints the figures. It throws if the outputs differ. */
  run(bench: Bench): void | Promise<void>;
}
