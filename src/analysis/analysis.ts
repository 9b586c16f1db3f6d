import { Binding, isFunctionType, SymbolType } from "../object/model.js";
import type { Section } from "../unit/section.js";
import type { Sym } from "../unit/symbol.js";
import { Flow } from "../x86/effects/effects.js";
import type { CallingConvention } from "./calling-conventions.js";
import { Declarations } from "./declarations.js";
import { follow } from "./fixpoint.js";
import { type CodeNode, NodeKind } from "./node.js";
import { Program } from "./program.js";
import type { CodeRecorder } from "./recorder.js";
import { EventKind, Routine } from "./routine.js";
import { Stepper } from "./stepper.js";

/** A callee is analysed before its caller goes on, on JavaScript's stack. A deeper one counts as unknown there. */
const DEEPEST_CALL = 200;

/** The analysis takes linear time whatever the source, since it gives up after so many steps for each node. */
const STEPS_PER_NODE = 100;

/** The run of a section that starts at a function or at a cold part, and ends before the next one. */
export interface Extent {
  readonly section: Section;
  readonly symbol: Sym | undefined;
  /** It is undefined for a cold part, and for code before a section's first function. */
  readonly routine: Routine | undefined;
  /** From the first node to the last instruction, so without any padding or data after that. */
  readonly nodes: readonly CodeNode[];
  readonly start: number;
  readonly end: number;
}

const isCode = ({ kind }: CodeNode): boolean => kind <= NodeKind.Filler;
const isExported = ({ binding }: Sym): boolean => binding !== Binding.Local;
/** A compiler moves the rare paths of `f` to another section, as `f.cold`, which `f` jumps to. */
const isColdPart = ({ name }: Sym): boolean => /\.cold(?:\.\d+)?$/.test(name);
/** Local labels have a dot in their names in both dialects. */
const isPlainName = ({ name, inSymbolTable }: Sym): boolean => inSymbolTable && !name.includes(".");

/** Finds the functions of a unit after layout, and follows each. docs/checks.md describes it. */
export class Analysis {
  readonly program: Program;
  readonly declarations: Declarations;
  readonly stepper: Stepper;
  readonly routines = new Map<CodeNode, Routine>();
  /** The functions in the order in which their analyses ended, which puts a callee before its callers. */
  readonly calleesFirst: Routine[] = [];
  /** The labels that look like functions, but that another function reaches with a frame on the stack. */
  readonly innerEntries = new Set<CodeNode>();
  private readonly stepLimit: number;
  private depth = 0;
  /** Where the latest run of unreached nodes ends. It is kept so that each run is walked once. */
  private endOfUnreached: CodeNode | undefined = undefined;

  constructor(recorder: CodeRecorder, platform: CallingConvention) {
    this.program = new Program(recorder);
    this.declarations = new Declarations(platform, recorder.pragmas);
    this.stepper = new Stepper(this.program, this.declarations, (entry) => this.analysed(entry));
    this.stepLimit = STEPS_PER_NODE * this.program.nodeCount;
    const nodes: CodeNode[] = [];
    for (const all of this.program.nodes.values()) {
      for (const node of all) if (node.labels.length > 0 || node.target !== undefined) nodes.push(node);
    }
    for (const node of nodes) this.findEntries(node);
    for (const entry of this.routines.keys()) this.analysed(entry);
    for (const node of nodes) {
      if (node.labels.length > 0 && this.isOrphan(node)) this.analysed(this.addEntry(node)).isGuessed = true;
    }
    this.dropFalseEntries();
    this.doubtIndirectJumps();
  }

  /** Every executable section, divided among its functions. */
  extents(): Extent[] {
    return [...this.program.nodes].flatMap(([section, all]) => {
      const starts = all.flatMap((node, index) =>
        index === 0 || node.isEntry || node.labels.some(isColdPart) ? index : [],
      );
      return starts.flatMap((first, i) => {
        const run = all.slice(first, starts[i + 1]);
        const nodes = run.slice(0, run.findLastIndex(({ kind }) => kind === NodeKind.Instruction) + 1);
        if (nodes.length === 0) return [];
        const routine = this.routines.get(nodes[0]);
        const symbol = routine?.symbol ?? nodes[0].labels.find(isColdPart);
        return { section, symbol, routine, nodes, start: nodes[0].offset, end: nodes[nodes.length - 1].next.offset };
      });
    });
  }

  private findEntries(node: CodeNode): void {
    const { labels, target, next } = node;
    if (labels.length > 0 && isCode(node) && labels.some((label) => this.namesFunction(label))) this.addEntry(node);
    // A call to the next instruction, which pops the address, is no call of a function.
    if (target === undefined || !node.isCall || (target === next && next.mnemonic === "pop")) return;
    (this.routines.get(this.addEntry(target)) as Routine).isCalled = true;
  }

  private namesFunction(label: Sym): boolean {
    if (this.declarations.declaresConvention(label) || this.isProgramStart(label)) return true;
    return isPlainName(label) && (isFunctionType(label.type) || (isExported(label) && label.type === SymbolType.None));
  }

  /** A source that exports other code and not `_start` is a library, where that name means nothing. */
  private isProgramStart(label: Sym): boolean {
    if (!this.declarations.isProgramStart(label)) return false;
    return isExported(label) || !this.program.labels.get(label.section as Section)?.some(isExported);
  }

  /** Whether it starts code that no function reaches, and that looks like a function which a pointer leads to. */
  private isOrphan(node: CodeNode): boolean {
    if (node.isEntry || !isCode(node) || node.isReached || node.labels.some(isColdPart)) return false;
    if (
      node.labels.some((label) => isFunctionType(label.type) || (isExported(label) && label.type === SymbolType.None))
    )
      return true;
    const previous = this.program.nodeBefore(node);
    const followsCode = previous?.kind === NodeKind.Instruction && previous.fallsThrough && !previous.isCall;
    return !followsCode && node.labels.some(isPlainName) && !this.isDeadCodeInFunction(node);
  }

  /** Whether nothing refers to its labels, and code of an earlier function comes after it. Nodes must come in order. */
  private isDeadCodeInFunction(node: CodeNode): boolean {
    if (node.labels.some((label) => isExported(label) || this.program.addressTaken.has(label))) return false;
    let next = this.endOfUnreached !== undefined && this.endOfUnreached.index > node.index ? this.endOfUnreached : node;
    while (!next.isReached && !next.isEntry && next.kind !== NodeKind.End) next = next.next;
    this.endOfUnreached = next;
    return next.isReached && !next.isEntry;
  }

  private addEntry(node: CodeNode): CodeNode {
    if (node.isEntry) return node;
    node.isEntry = node.isLeader = true;
    const { declarations } = this;
    const { labels } = node;
    const symbol =
      labels.find((label) => declarations.declaresConvention(label)) ??
      labels.find((label) => isExported(label) && isPlainName(label)) ??
      labels.find(isPlainName) ??
      labels.find(({ inSymbolTable }) => inSymbolTable) ??
      labels[0];
    const isStart = labels.some((label) => this.isProgramStart(label));
    const convention = symbol === undefined || isStart ? undefined : declarations.conventionOf(symbol);
    this.routines.set(node, new Routine(node, symbol, convention, isStart));
    return node;
  }

  private analysed(entry: CodeNode): Routine {
    const routine = this.routines.get(entry) as Routine;
    if (routine.progress !== "waiting" || this.depth >= DEEPEST_CALL) return routine;
    routine.progress = "running";
    this.depth++;
    follow(routine, this.stepper, this.stepLimit);
    this.depth--;
    routine.progress = "done";
    this.calleesFirst.push(routine);
    return routine;
  }

  /** An exported label that another function reaches with a frame on the stack is a place within that function. */
  private dropFalseEntries(): void {
    for (const routine of this.routines.values()) {
      for (const [leader, state] of routine.states) {
        if (!leader.isEntry || leader === routine.entry || state.isBalanced) continue;
        this.innerEntries.add(leader);
        const other = this.routines.get(leader);
        if (other?.lostAt === undefined) continue;
        other.convention = undefined;
        other.isGuessed = true;
      }
    }
  }

  /** An indirect jump counts as a tail call, but it may be what leads to code of the function that was not reached. */
  private doubtIndirectJumps(): void {
    for (const routine of this.routines.values()) {
      const jump = routine.events.find(
        ({ kind, node }) =>
          kind === EventKind.TailCall && node.flow === Flow.IndirectJump && node.targetSymbol === undefined,
      )?.node;
      if (jump === undefined) continue;
      for (let node = jump.next; !node.isEntry && node.kind !== NodeKind.End; node = node.next) {
        if (node.isLeader && node.kind === NodeKind.Instruction && !node.isReached) routine.lostAt ??= jump;
      }
    }
  }
}
