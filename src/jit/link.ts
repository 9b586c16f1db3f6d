import type { Constant } from "../builder/constants.js";
import { AssemblerError } from "../builder/errors.js";
import { describeReference } from "../builder/section-builder.js";
import { Home, type ObjectSymbol, type Relocation, RelocationKind } from "../object/model.js";
import { ByteBuffer } from "../primitives/bytes.js";
import { fitsSigned, fitsUnsigned, roundUp, storeInt } from "../primitives/integer.js";
import type { Region } from "./region.js";

/** The offset of the target's address within a stub. That field also serves as the target's GOT entry. */
const STUB_ADDRESS = 8n;

/** The JIT's linker: fills in the fields that need an address in this process. */
export class Linker {
  readonly externs = new Map<ObjectSymbol | undefined, bigint>();

  /** These are outside the code as externs are, but always within reach of it. */
  private readonly constants = new Set<ObjectSymbol | undefined>();

  constructor(private readonly region: Region) {}

  /** Stores constants, which come with the most aligned first. */
  placeConstants(constants: readonly Constant[]): void {
    const block = new ByteBuffer();
    const offsets = constants.map(({ bytes, alignment }) => {
      block.fill(0, roundUp(block.length, alignment) - block.length);
      block.append(bytes);
      return block.length - bytes.length;
    });
    const start = this.region.addConstants(block.view(), constants[0].alignment);
    for (const [i, { symbol }] of constants.entries()) {
      this.externs.set(symbol, start + BigInt(offsets[i]));
      this.constants.add(symbol);
    }
  }

  link(bytes: Uint8Array, relocations: readonly Relocation[]): void {
    const size = Math.max(bytes.length, this.region.lock.committed);
    for (const relocation of relocations)
      storeInt(bytes, relocation.offset, this.valueOf(relocation, size), relocation.width);
  }

  private valueOf(relocation: Relocation, size: number): bigint {
    const { offset, width, kind, modifier, target, addend, bias } = relocation;
    const { region } = this;
    const symbol =
      target?.home === Home.Section ? region.base + BigInt(target.value) : (this.externs.get(target) ?? 0n);
    // A numeric target has no symbol, and is in the addend. It may be in another assembler's code.
    if (target === undefined) region.lifetime.use(BigInt(addend) + BigInt(bias));
    const here = region.base + BigInt(offset);
    if ((modifier === "got" || modifier === "gotpcrel") && kind === RelocationKind.Relative) {
      return checkFits(region.stubFor(symbol) + STUB_ADDRESS + BigInt(addend) - here, relocation);
    }
    if (modifier !== undefined && modifier !== "sym" && !(modifier === "plt" && kind === RelocationKind.Branch)) {
      throw referenceError(relocation, "invalid-reference", `the JIT has no \`wrt ..${modifier}\` for such a field`);
    }
    const value = symbol + BigInt(addend);
    if (kind === RelocationKind.Absolute || kind === RelocationKind.Signed) return checkFits(value, relocation);
    if (kind === RelocationKind.Branch && target === undefined && value + BigInt(bias) <= size) {
      throw referenceError(
        relocation,
        "invalid-reference",
        "a number as a target is an address, not an offset; use a label",
      );
    }
    // The C library may be mapped further away than 32 bits reach.
    if (kind === RelocationKind.Branch && width === 4 && !fitsSigned(value - here, width)) {
      return checkFits(region.stubFor(value + BigInt(bias)) - BigInt(bias) - here, relocation);
    }
    // Whether this reaches would depend on where the kernel has mapped the target, so it is always refused.
    if (kind === RelocationKind.Relative && target?.home !== Home.Section && !this.constants.has(target)) {
      const help = 'load its address with `mov`, as an immediate or from `qword(named(…).wrt("got"))`';
      throw referenceError(
        relocation,
        "invalid-reference",
        `it is relative, and the target is outside the code; ${help}`,
      );
    }
    return checkFits(value - here, relocation);
  }
}

function checkFits(value: bigint, relocation: Relocation): bigint {
  const { kind, width } = relocation;
  if (kind === RelocationKind.Absolute ? fitsUnsigned(value, width) : fitsSigned(value, width)) return value;
  if (kind === RelocationKind.Branch)
    throw referenceError(relocation, "jump-out-of-range", `the target is ${value} bytes away`);
  const reason = `the address does not fit in ${8 * width} bits; load it into a register with \`lea\` or \`mov\``;
  throw referenceError(relocation, "invalid-reference", reason);
}

function referenceError(
  { target, offset }: Relocation,
  code: "invalid-reference" | "jump-out-of-range",
  reason: string,
): AssemblerError {
  return new AssemblerError(code, `${describeReference(target === undefined ? [] : [target], offset)}: ${reason}`);
}
