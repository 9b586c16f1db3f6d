import type { ObjectConventions } from "../object/conventions.js";
import { Binding, type Modifier, SymbolType, Visibility } from "../object/model.js";
import { sweep } from "../resolve/sweeps.js";
import { Branch, isShort } from "../unit/branch.js";
import type { Conventions } from "../unit/conventions.js";
import type { Fragment } from "../unit/fragment.js";
import { Leb128 } from "../unit/leb128.js";
import { Alignment } from "../unit/padding.js";
import type { Section } from "../unit/section.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { addendOf, Modified, symbolOf, type Value } from "../unit/value.js";
import { GNU_ENCODING } from "../x86/conventions.js";
import { checkLateOverflow, checkWarnings, isNarrowLea } from "./overflow.js";
import { GNU_WORDING } from "./wording.js";

/** A section gets at least `MIN` passes to settle, and more until they have visited `VISITS` fragments in all. */
const PASSES = { MIN: 30, VISITS: 3_000_000 };
/** The most rounds over all sections. Several are needed when a size depends on labels in another section. */
const MAX_ROUNDS = 30;
const MAX_ALIASES = 100;

/** The conventions of GNU as. */
export class GnuConventions implements Conventions {
  readonly encoding = GNU_ENCODING;
  readonly object: ObjectConventions = {
    relocatesGlobalsBySection: false,
    takesBranchNumberAsDistance: false,
    hasNegatedThreadOffsets: true,
    completesLineTable: true,
    wording: GNU_WORDING,
  };
  readonly startsAllJumpsShort = true;
  readonly declarationsRedirectJumps = true;
  readonly numbersAreNeverRelative = false;
  readonly warnsOfReservedZeros = false;
  readonly dropsCodeInSilence = true;
  readonly ignoresSignExtension = isNarrowLea;
  readonly checkWarnings = checkWarnings;
  readonly checkLateOverflow = checkLateOverflow;

  constructor(
    private readonly unit: () => Unit,
    readonly referent: (symbol: Sym, modifier: Modifier | undefined) => Sym,
  ) {}

  /** A global symbol may be replaced at link time, yet a jump whose size is chosen here goes straight to it. */
  leavesToLinker(named: Sym, modifier: Modifier | undefined, relaxed: boolean): boolean {
    const symbol = this.referent(named, modifier);
    if (symbol.type === SymbolType.IndirectFunction || (modifier !== undefined && modifier !== "plt")) return true;
    if (symbol.binding === Binding.Local) return false;
    if (!relaxed || symbol.binding === Binding.Weak) return true;
    const isPreemptible = modifier === "plt" || this.unit().settings.preemptibleJumps === true;
    return isPreemptible && symbol.visibility === Visibility.Default;
  }

  layOut(): boolean {
    const { sections, absoluteBlocks, symbols } = this.unit();
    const open = [...sections, ...absoluteBlocks].filter((section) => section.fragments.length > 1);
    const layouts = open.map((section) => new Relaxation(section, this));
    // Sections without jumps hold lengths of code, so they come last, when the code has its final size.
    const ordered = [...layouts.filter((each) => each.hasJumps), ...layouts.filter((each) => !each.hasJumps)];
    for (let round = 0; round < MAX_ROUNDS; round++) {
      let changed = sweep(symbols.equates);
      for (const layout of ordered) {
        if (round > 0 && layout.isIndependent) continue;
        const passes = layout.relax();
        if (passes === undefined) return false;
        changed ||= passes > 0;
      }
      if (!changed && round > 0) return true;
    }
    return false;
  }
}

/**
 * Sizes a section's jumps as GNU as does, since another order of growth can end in other padding.
 *
 * Jumps start short and only grow. A pass goes through the section and keeps the stretch: how far it has
 * moved the current place. A target ahead has not been moved yet. It is taken to move by the stretch too,
 * unless padding lies between, which might absorb it.
 */
class Relaxation {
  readonly hasJumps: boolean;
  /** Whether the section's only fragments are jumps and padding, whose sizes depend on no other section. */
  isIndependent = true;
  /** For each fragment that is a jump and still short, its target's label and addend. */
  private readonly labels: (Sym | undefined)[];
  private readonly addends: number[];

  constructor(
    private readonly section: Section,
    private readonly conventions: Conventions,
  ) {
    const { fragments } = section;
    this.labels = new Array(fragments.length).fill(undefined);
    this.addends = new Array(fragments.length).fill(0);
    let hasJumps = false;
    for (let i = 1; i < fragments.length; i++) {
      const fragment = fragments[i];
      if (fragment instanceof Branch) {
        hasJumps = true;
        this.start(fragment);
      } else if (!(fragment instanceof Alignment)) {
        this.isIndependent = false;
      }
      if (fragment instanceof Leb128) fragment.restart();
      else fragment.update();
    }
    this.hasJumps = hasJumps;
  }

  private start(jump: Branch): void {
    let value: Value = jump.target;
    const modifier = value instanceof Modified ? value.modifier : undefined;
    if (value instanceof Modified) value = value.operand;
    const named = symbolOf(value);
    let label = named;
    let addend = label === undefined ? 0 : Number(addendOf(value));
    for (let i = 0; label?.state === SymbolState.Equate && i < MAX_ALIASES; i++) {
      value = label.definition as Value;
      label = symbolOf(value);
      if (label !== undefined) addend += Number(addendOf(value));
    }
    const isHere = label?.state === SymbolState.Label && label.section === this.section;
    const relaxes = isHere && !this.conventions.leavesToLinker(named as Sym, modifier, true);
    jump.sizeIsPinned = true;
    jump.size = relaxes ? jump.shortSize : jump.nearSize;
    if (relaxes) this.labels[jump.index] = label;
    this.addends[jump.index] = addend;
  }

  /**
   * Repeats passes until nothing changes. Returns how many changed something, or undefined if the section does not
   * settle.
   */
  relax(): number | undefined {
    const limit = Math.max(PASSES.MIN, PASSES.VISITS / this.section.fragments.length);
    for (let passes = 0; passes < limit; passes++) if (!this.pass()) return passes;
    return undefined;
  }

  private pass(): boolean {
    const { fragments } = this.section;
    let changed = false;
    let stretch = 0;
    let nextPadding = 0;
    for (let i = 1; i < fragments.length; i++) {
      const fragment = fragments[i];
      if (this.labels[i] !== undefined) {
        while (nextPadding < fragments.length && !(nextPadding > i && fragments[nextPadding] instanceof Alignment)) {
          nextPadding++;
        }
        this.measure(fragment as Branch, stretch, nextPadding);
      }
      const before = fragment.totalSize;
      if (fragment.update()) changed = true;
      stretch = fragment.totalSize - before;
    }
    return changed;
  }

  private measure(jump: Branch, stretch: number, nextPadding: number): void {
    const label = this.labels[jump.index] as Sym;
    const end = jump.offset + jump.shortSize;
    const { index } = label.anchor as Fragment;
    let target = label.offset + this.addends[jump.index];
    if (stretch !== 0 && index >= jump.index) {
      if (stretch < 0 || index < nextPadding) target += stretch;
      // The target only seems to lie behind; the next pass will tell.
      else if (target < end - 1) return;
    }
    if (isShort(target - end)) return;
    jump.size = jump.nearSize;
    this.labels[jump.index] = undefined;
  }
}
