import { WORD } from "../../analysis/calling-conventions.js";
import { type Frame, type FrameAddress, isInPlace, isSamePlace, type Location } from "../../analysis/frames.js";
import { RBP, RETURN_ADDRESS, RSP, XMM0 } from "../../analysis/registers.js";
import { ByteBuffer } from "../../primitives/bytes.js";
import { appendLeb128 } from "../../unit/leb128.js";
import { Cfa, Procedure } from "../procedure.js";
import { type CodeRange, endOf } from "./ranges.js";

/** DWARF numbers the first eight general registers in another order than their encoding does. */
const FIRST_COLUMNS = [0, 2, 1, 3, 7, 6, 4, 5];
const RETURN_COLUMN = 16;

/** The operations of a DWARF expression. */
const enum Operation {
  Dereference = 0x06,
  SignedConstant = 0x11,
  Plus = 0x22,
  /** The first of 32, one for each low column. */
  BasedOnRegister = 0x70,
}

function columnOf(register: number): number {
  if (register === RETURN_ADDRESS) return RETURN_COLUMN;
  return register >= XMM0 ? RETURN_COLUMN + 1 + register - XMM0 : (FIRST_COLUMNS[register] ?? register);
}

function registerPlus(register: number, offset: number): ByteBuffer {
  const expression = new ByteBuffer();
  expression.byte(Operation.BasedOnRegister + columnOf(register));
  appendLeb128(expression, offset, true);
  return expression;
}

/** Turns the frames of a range of code into DWARF's rules, writing only what changes from one instruction to the next. */
class RuleWriter {
  private address: FrameAddress = { register: RSP, storedAt: undefined, offset: WORD };
  /** Where each register is said to be, if not in itself. A lost one has an entry without a location. */
  private readonly locations = new Map<number, Location | undefined>([
    [RETURN_ADDRESS, { kind: "frame", offset: -WORD }],
  ]);

  constructor(private readonly procedure: Procedure) {}

  follow(frame: Frame): void {
    if (!frame.addresses.some((each) => isSamePlace(each, this.address))) this.defineAddress(bestAddress(frame));
    for (const register of this.locations.keys()) if (!frame.saved.has(register)) this.restore(register);
    for (const [register, locations] of frame.saved) {
      const present = this.locations.get(register);
      // A pushed register may only be making room for a variable, so the register itself is the safest place.
      if (isInPlace(register, locations)) this.restore(register);
      else if (!this.locations.has(register)) this.locate(register, bestLocation(locations));
      else if (present === undefined ? locations.length > 0 : !locations.some((each) => isSamePlace(each, present))) {
        this.locate(register, bestLocation(locations));
      }
    }
  }

  private defineAddress(address: FrameAddress): void {
    const { procedure } = this;
    const { register, storedAt, offset } = address;
    if (storedAt === undefined && offset >= 0) {
      const keepsRegister = register === this.address.register && this.address.storedAt === undefined;
      procedure.defineCfa(keepsRegister && this.address.offset >= 0 ? undefined : columnOf(register), offset);
    } else {
      const expression = registerPlus(register, storedAt ?? offset);
      if (storedAt !== undefined) {
        expression.append([Operation.Dereference, Operation.SignedConstant]);
        appendLeb128(expression, offset, true);
        expression.byte(Operation.Plus);
      }
      procedure.rule(Cfa.DefCfaExpression);
      this.append(expression);
    }
    this.address = address;
  }

  private restore(register: number): void {
    if (!this.locations.delete(register)) return;
    this.procedure.rule(Cfa.Restore + columnOf(register));
  }

  private locate(register: number, location: Location | undefined): void {
    const { procedure } = this;
    const column = columnOf(register);
    this.locations.set(register, location);
    if (location?.kind === "frame" && location.offset % WORD === 0) {
      procedure.saveAt(column, location.offset);
      return;
    }
    procedure.rule(
      location === undefined ? Cfa.Undefined : location.kind === "register" ? Cfa.Register : Cfa.Expression,
    );
    procedure.operand(column);
    if (location?.kind === "register") procedure.operand(columnOf(location.register));
    else if (location?.kind === "relative") this.append(registerPlus(location.register, location.offset));
    else if (location !== undefined) this.append(frameAddressPlus(location.offset));
  }

  private append(expression: ByteBuffer): void {
    this.procedure.operand(expression.length);
    this.procedure.rules.append(expression.view());
  }
}

/** An expression for a register starts with the frame address on its stack. */
function frameAddressPlus(offset: number): ByteBuffer {
  const expression = new ByteBuffer();
  expression.byte(Operation.SignedConstant);
  appendLeb128(expression, offset, true);
  expression.byte(Operation.Plus);
  return expression;
}

/** Prefers what the simplest unwinders understand and what changes least: rbp, then rsp, then any other register. */
function bestAddress({ addresses }: Frame): FrameAddress {
  const rank = ({ register, storedAt }: FrameAddress): number =>
    storedAt !== undefined ? 3 : register === RBP ? 0 : register === RSP ? 1 : 2;
  return addresses.reduce((best, each) => (rank(each) < rank(best) ? each : best));
}

const bestLocation = (locations: readonly Location[]): Location | undefined =>
  locations.find(({ kind }) => kind === "frame") ?? locations.find(({ kind }) => kind === "relative") ?? locations[0];

/** Describes a range of code as a `.cfi_startproc` block would. */
export function procedureFor({ section, points, isOutermost }: CodeRange): Procedure {
  const { offset: start, at } = points[0].node;
  const procedure = new Procedure(section.labelAt(start), at, -WORD, RETURN_COLUMN);
  procedure.finalOffset = start;
  procedure.defineCfa(columnOf(RSP), WORD);
  procedure.saveAt(RETURN_COLUMN, -WORD);
  if (isOutermost) {
    procedure.rule(Cfa.Undefined, false);
    procedure.operand(RETURN_COLUMN);
  } else {
    // Only the rules that hold on entry to every function go in the CIE.
    procedure.stopSharing();
    const writer = new RuleWriter(procedure);
    let previous: Frame | undefined;
    for (const { node, frame } of points) {
      if (frame === previous) continue;
      procedure.finalOffset = node.offset;
      writer.follow(frame);
      previous = frame;
    }
  }
  procedure.close(section.labelAt(endOf(points[points.length - 1])));
  return procedure;
}
