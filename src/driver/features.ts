import type { Position } from "../source/positions.js";
import type { EmittedInstruction } from "../unit/emitted-instruction.js";
import type { Observer } from "../unit/observer.js";
import { isGeneration } from "../x86/features.js";

/** A processor feature, and the first line that needs it. */
export interface FeatureUse {
  readonly name: string;
  readonly at: Position;
}

/** Gathers the processor features that a source needs, for `--print-features`. */
export class FeatureRecorder implements Observer {
  private readonly firstUses = new Map<string, Position>();

  instruction({ features, span }: EmittedInstruction): void {
    for (const feature of features) if (!this.firstUses.has(feature)) this.firstUses.set(feature, span.at);
  }

  uses(): FeatureUse[] {
    return [...this.firstUses].filter(([name]) => !isGeneration(name)).map(([name, at]) => ({ name, at }));
  }
}
