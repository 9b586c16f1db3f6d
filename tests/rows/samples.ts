import type { Bits } from "../../src/settings/settings.js";
import {
  Decorator,
  type Form,
  FormFlag,
  type FormOperand,
  ImmediateKind,
  MemoryKind,
  Scheme,
} from "../../src/x86/form.js";
import { isGeneral, isVector, RegisterClass, registersOf } from "../../src/x86/registers.js";
import { Trait } from "../../src/x86/traits.js";
import { addresses, addressesOfSize, extendedAddresses, offsets, vectorAddresses } from "./addresses.js";
import type { Address, Argument, MemoryArgument, Statement } from "./statement.js";

/** How one statement's operands are picked. */
interface Choice {
  /** Each operand takes its register from another bank of eight, starting with this one. Undefined for the low bank. */
  bank?: number;
  /** Only the last operand leaves the low bank. */
  lastOnly?: boolean;
  /** Takes other low registers, and immediates from the other end of their range. */
  other?: boolean;
  /** Reaches r16 to r31. */
  extended?: boolean;
  /** Which of an operand's register classes to take. */
  variety?: number;
  memory?: Address & Pick<MemoryArgument, "broadcast" | "size">;
}

// Operands get different numbers, so that a swap shows. None is 4, the stack pointer and the samples' vector index.
const NUMBERS = [1, 2, 3, 5, 6];
const OTHER_NUMBERS = [7, 5, 6, 0, 3];
const HIGH_BYTES = ["ah", "ch", "dh", "bh"];
const ROUNDINGS = ["rn-sae", "rd-sae", "ru-sae", "rz-sae"];

const classNames = new Map<RegisterClass, string[]>();

function namesOf(kind: RegisterClass): string[] {
  const names = classNames.get(kind) ?? registersOf(kind).map(({ name }) => name);
  classNames.set(kind, names);
  return names;
}

const vectorCount = (form: Form, bits: Bits): number =>
  bits !== 64 ? 8 : form.opcode.scheme === Scheme.Evex ? 32 : 16;

function registerName(form: Form, position: number, bits: Bits, choice: Choice): string {
  const { registers, fixed, group } = form.operands[position];
  if (fixed) return fixed.name;
  const classes = registers.filter((each) => bits === 64 || each !== RegisterClass.R64);
  const kind = classes[(choice.variety ?? 0) % classes.length];
  const low = (choice.other ? OTHER_NUMBERS : NUMBERS)[position];
  if (kind === RegisterClass.Segment) return choice.other ? "gs" : choice.bank === undefined ? "es" : "ss";
  if (kind === RegisterClass.Control) return choice.other ? "cr4" : choice.bank === undefined ? "cr0" : "cr8";
  if (kind === RegisterClass.Bound) return `bnd${low % 4}`;
  if (kind === RegisterClass.R8 && low >= 4 && bits !== 64) {
    return form.opcode.scheme === Scheme.Legacy ? HIGH_BYTES[low - 4] : namesOf(kind)[low - 4];
  }
  const count = isVector(kind) ? vectorCount(form, bits) : isGeneral(kind) ? (choice.extended ? 32 : 16) : 8;
  const rotated = choice.bank === undefined ? 0 : choice.bank + position;
  const bank = choice.lastOnly ? Number(position === form.operands.length - 1) : rotated;
  const number = (low + 8 * bank) % count;
  return namesOf(kind)[number - (number % group)];
}

/** Values that no narrower field could hold, and that differ from one operand to the next. */
function immediateValue({ immediate, immediateSize, text }: FormOperand, position: number, other: boolean): bigint {
  if (immediate === ImmediateKind.Literal) return BigInt(text);
  if (immediateSize === 0) return other ? 10n : 5n;
  const unused = BigInt(64 - 8 * immediateSize);
  if (!other) return (0x123456789abcdef0n >> unused) + BigInt(position);
  if (immediate === ImmediateKind.Signed) return -(1n << (63n - unused));
  return (0xa987654321fedcban >> unused) + BigInt(position);
}

const maskSize = ({ text }: FormOperand): number => Number(/^k(\d*)/.exec(text)?.[1]) / 8;

function argumentFor(form: Form, position: number, bits: Bits, choice: Choice): Argument {
  const wanted = form.operands[position];
  const { colon } = wanted;
  if (wanted.memory !== MemoryKind.None && choice.memory) {
    const keywords = wanted.memory === MemoryKind.Far ? ["far"] : undefined;
    return { kind: "memory", keywords, size: wanted.memorySize, ...choice.memory };
  }
  if (wanted.immediate === ImmediateKind.Relative) {
    const distance = wanted.immediateSize === 1 ? 0x70n : 0x1234n;
    return { kind: "target", value: choice.other ? -distance : distance };
  }
  if (wanted.immediate !== ImmediateKind.None) {
    const value = immediateValue(wanted, position, choice.other ?? false);
    const keywords = form.flags & FormFlag.Abs ? ["abs"] : undefined;
    return { kind: wanted.immediate === ImmediateKind.Flags ? "flags" : "immediate", value, keywords, colon };
  }
  const name = registerName(form, position, bits, choice);
  // `k16` and its kin are told apart by a size keyword.
  const size = form.flags & FormFlag.Alias && wanted.registers[0] === RegisterClass.Mask ? maskSize(wanted) : 0;
  return { kind: "register", name, size, keywords: wanted.to ? ["to"] : undefined, colon };
}

function addressesFor(form: Form, wanted: FormOperand, bits: Bits): Address[] {
  const n = form.disp8Scale;
  if (wanted.memory === MemoryKind.Offset) return offsets(bits);
  if (wanted.vectorIndex !== undefined) {
    return vectorAddresses(bits, n, namesOf(wanted.vectorIndex)[0].slice(0, 3), vectorCount(form, bits));
  }
  // What needs a SIB byte cannot be relative.
  const sib = wanted.memory === MemoryKind.Mib || wanted.memory === MemoryKind.Sib;
  const { addressSize } = form.opcode;
  const shapes = addressSize ? addressesOfSize(addressSize, bits, n) : addresses(bits, n);
  const all = shapes.filter(({ base }) => !sib || base !== "rip");
  return form.mibIndex < 0 ? all : all.filter(({ index }) => !index);
}

function broadcasts(wanted: FormOperand, bits: Bits): Choice[] {
  const size = wanted.broadcastSize;
  const base = bits === 64 ? "rsi" : bits === 32 ? "esi" : "si";
  const broadcast = wanted.memorySize / size;
  // The size keyword is optional.
  return [127, 128, -128, -129].map((steps, i) => ({
    memory: { base, displacement: BigInt(steps * size), broadcast, size: i === 0 ? size : 0 },
  }));
}

function choicesFor(form: Form, bits: Bits): Choice[] {
  const wanted = form.operands.find(({ memory }) => memory !== MemoryKind.None);
  const extended = bits === 64 && !(form.forbidden & Trait.ExtendedGeneral);
  const choices: Choice[] = [];
  if (!wanted || wanted.registers.length > 0) {
    choices.push({}, { other: true });
    const varieties = Math.max(...form.operands.map(({ registers }) => registers.length));
    for (let variety = 1; variety < varieties; variety++) choices.push({ variety });
    if (bits === 64) for (let bank = 0; bank < vectorCount(form, bits) / 8; bank++) choices.push({ bank });
    if (bits === 64) choices.push({ lastOnly: true });
    if (extended) for (let bank = 0; bank < 4; bank++) choices.push({ bank, extended });
  }
  if (!wanted) return choices;
  addressesFor(form, wanted, bits).forEach((memory, i) => {
    choices.push({ memory, other: i % 2 === 1, bank: bits === 64 && i >= 2 ? i >> 1 : undefined });
  });
  if (extended && wanted.memory !== MemoryKind.Offset && form.opcode.addressSize !== 32 && form.mibIndex < 0) {
    extendedAddresses(form.disp8Scale).forEach((address, i) => {
      const { index } = wanted.vectorIndex === undefined ? address : addressesFor(form, wanted, bits)[2];
      choices.push({ memory: { ...address, index }, bank: 2 + i, extended });
    });
  }
  return wanted.broadcastSize ? [...choices, ...broadcasts(wanted, bits)] : choices;
}

function decorated(form: Form, first: Statement, last: Statement): Statement[] {
  const all: Statement[] = [];
  const prefixed = (prefix: string, plain: Statement): number =>
    all.push({ ...plain, prefixes: [...new Set([prefix, ...plain.prefixes])] });
  if (form.decorators & Decorator.Mask) all.push({ ...first, mask: "k5" }, { ...last, mask: "k2" });
  if (form.decorators & Decorator.Zeroing && first.operands[0].kind !== "memory") {
    all.push({ ...first, mask: "k7", zeroing: true });
  }
  if (form.decorators & Decorator.Rounding) all.push(...ROUNDINGS.map((rounding) => ({ ...first, rounding })));
  if (form.decorators & Decorator.Sae) all.push({ ...first, rounding: "sae" });
  if (form.flags & FormFlag.Lock && last.operands[form.rm]?.kind === "memory") prefixed("lock", last);
  if (form.flags & FormFlag.NoFlags) for (const plain of [first, last]) prefixed("{nf}", plain);
  if (form.flags & FormFlag.ZeroUpper) prefixed("{zu}", first);
  if (form.opcode.scheme === Scheme.Vex) prefixed("{vex3}", first);
  return all;
}

function statementsOf(form: Form, bits: Bits, choices: Choice[]): Statement[] {
  // EVEX's gathers and scatters fault without a mask.
  const gathers = form.opcode.scheme === Scheme.Evex && form.operands[form.rm]?.memory === MemoryKind.Vsib;
  return choices.map((choice) => ({
    prefixes: form.flags & FormFlag.NeedsNoFlags ? ["{nf}"] : [],
    mnemonic: form.mnemonic,
    operands: form.operands.map((_, position) => argumentFor(form, position, bits, choice)),
    mask: gathers ? "k1" : undefined,
  }));
}

/**
 * Statements whose operands fit a form: low and high registers, each shape of address, displacements on both sides
 * of the disp8 limits, and each decorator. An earlier form may fit them too; `walk.ts` sees to that.
 */
export function samplesOf(form: Form, bits: Bits): Statement[] {
  // A shorthand shares all but one field with its full form, so it need not repeat every address.
  const choices = choicesFor(form, bits).filter(
    ({ memory }, i, all) => !form.shorthand || !memory || !all[i - 1]?.memory,
  );
  const plain = statementsOf(form, bits, choices);
  const inMemory = choices.findIndex(({ memory }) => memory);
  return [...plain, ...decorated(form, plain[0], plain[Math.max(inMemory, 0)])];
}

/** A few statements that show all of a form's effects: with registers, with memory, with a mask, and with one register twice. */
export function fewSamplesOf(form: Form, bits: Bits): Statement[] {
  const wanted = form.operands[form.rm];
  const choices: Choice[] = !wanted?.memory || wanted.registers.length > 0 ? [{}] : [];
  if (wanted?.memory) {
    const all = addressesFor(form, wanted, bits);
    choices.push({ memory: all.find(({ base, index }) => base && index) ?? all[0] });
    if (wanted.broadcastSize) choices.push(broadcasts(wanted, bits)[0]);
  }
  const plain = statementsOf(form, bits, choices);
  const [first] = plain;
  const masked = decorated(form, first, plain.at(-1)).filter(({ mask, prefixes }) => mask && prefixes.length === 0);
  const repeated = /^(movs|cmps|stos|lods|scas|ins|outs)[bwdq]$/.test(form.mnemonic) && form.operands.length === 0;
  const [a, b] = form.operands.slice(-2);
  const mayRepeat = b && !a.fixed && !b.fixed && a.registers[0] !== undefined && a.registers[0] === b.registers[0];
  const twice = mayRepeat && !(form.flags & (FormFlag.Distinct | FormFlag.DistinctDestination));
  return [
    ...plain,
    ...masked,
    ...(repeated ? [{ ...first, prefixes: ["rep"] }] : []),
    ...(twice && !choices[0].memory ? [{ ...first, operands: first.operands.with(-2, first.operands.at(-1)) }] : []),
  ];
}
