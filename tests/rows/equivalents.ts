import { findRegister, isGeneral, RegisterClass, registersOf } from "../../src/x86/registers.js";
import type { Argument, Statement } from "./statement.js";

/** Turns one way of writing an instruction into another that does the same. */
type Rewrite = (statement: Statement) => Partial<Statement> | false;

const register = (name: string): Argument => ({ kind: "register", name });
const immediate = (value: number): Argument => ({ kind: "immediate", value: BigInt(value) });
const nameOf = (operand?: Argument): string => (operand?.kind === "register" ? operand.name : "");
const sizeOf = (operand: Argument): number => operand.size || (findRegister(nameOf(operand))?.size ?? 0);
const isMask = (operand: Argument): boolean => /^k\d$/.test(nameOf(operand));
const isOne = (operand: Argument): boolean => operand.kind === "immediate" && operand.value === 1n;
const DWORDS = registersOf(RegisterClass.R32).map(({ name }) => name);

/** The 32-bit register of the same number, if the operand is a general register of `from` bytes or more. */
function asDword(operand: Argument, from = 1): Argument {
  const found = findRegister(nameOf(operand));
  const applies = found && isGeneral(found.class) && found.size >= from && !/^[a-d]h$/.test(found.name);
  return applies ? register(DWORDS[found.number]) : operand;
}

const without = (prefix: string, { prefixes }: Statement): Partial<Statement> => ({
  prefixes: prefixes.filter((each) => each !== prefix),
});

/** NASM 3 lets a mask instruction go without its `k`, and take its width from the first size that it shows. */
const maskSpelling: Rewrite = ({ mnemonic, operands }) => {
  const parts = /^k?(mov|add|andn?|not|or|x?n?or|(?:or)?test|sh(?:ift)?[lr]|unpck)([bwdq]*)$/.exec(mnemonic);
  if (!parts || !operands.some(isMask)) return false;
  const size =
    operands.find((each) => isMask(each) && each.size)?.size ??
    Math.max(...operands.map((each) => (isMask(each) ? 0 : sizeOf(each))));
  const sources = parts[1] === "unpck";
  const width = parts[2].at(-1) ?? "bwdq"[Math.log2(size || (sources ? 2 : 1))];
  return {
    mnemonic: `k${parts[1].replace(/^sh(?=.$)/, "shift")}${sources ? "bwd"["wdq".indexOf(width)] : ""}${width}`,
  };
};

const REWRITES: [RegExp, Rewrite][] = [
  [/./, maskSpelling],
  // Operands that may be left out.
  [/^aa[dm]$/, ({ operands }) => operands.length === 0 && { operands: [immediate(10)] }],
  [/^f(add|mul|subr?|divr?)$/, ({ mnemonic, operands }) => operands.length === 0 && { mnemonic: `${mnemonic}p` }],
  [
    /^f((add|mul|subr?|divr?)p|u?comi?p?|cmov\w+|ld|stp?|freep?|xch)$/,
    ({ operands }) => operands.length === 0 && { operands: [register("st1")] },
  ],
  [
    /^bnd(ldx|stx)$/,
    ({ operands }) => {
      const index = operands.map(nameOf).find((name) => /^[er]/.test(name));
      const others = operands.filter((each) => nameOf(each) !== index);
      return (
        !!index && { operands: others.map((each) => (each.kind === "memory" ? { ...each, index, scale: 1 } : each)) }
      );
    },
  ],
  [/^enter/, ({ operands }) => operands.length === 1 && { operands: [...operands, immediate(0)] }],
  [
    /^jcxz$/,
    ({ operands: [target, counter] }) => !!counter && { mnemonic: `j${nameOf(counter)}z`, operands: [target] },
  ],
  // Other names.
  [/^mul$/, ({ operands }) => operands.length > 1 && { mnemonic: "imul" }],
  [
    /^(push|pop)p?$/,
    ({ mnemonic, operands }) => operands.length === 2 && { mnemonic: mnemonic.replace(/^(push|pop)/, "$12") },
  ],
  [/^pop2/, ({ operands }) => !!operands[0].colon && { operands: operands.toReversed() }],
  [
    /^rolx$/,
    ({ operands }) => {
      const count = operands.at(-1);
      const bits = 8 * sizeOf(operands[0]);
      return (
        count?.kind === "immediate" && {
          mnemonic: "rorx",
          operands: operands.with(-1, immediate(-Number(count.value) & (bits - 1))),
        }
      );
    },
  ],
  [/^set\w+zu$|^setzu|^imulzu$/, (statement) => without("{zu}", statement)],
  [
    /^set(?!.*zu)/,
    (statement) =>
      (statement.prefixes.includes("{zu}") || sizeOf(statement.operands[0]) > 1) && {
        ...without("{zu}", statement),
        mnemonic: `${statement.mnemonic}zu`,
      },
  ],
  [/^set.*zu/, ({ operands }) => ({ operands: [asDword(operands[0])] })],
  // Writing a 32-bit register clears the upper half.
  [
    /^(v?pextr[bwd]|v?extractps|v?pmovmskb|v?movmskp[sd]|vmovw|crc32|lar|lsl|sldt|str|rdpid|movzx[bwd]?)$/,
    ({ operands: [first, ...rest] }) => ({ operands: [asDword(first, 8), ...rest] }),
  ],
  [
    /^movzxd?$/,
    ({ mnemonic, operands }) => (mnemonic === "movzxd" || sizeOf(operands[1]) === 4) && { mnemonic: "mov" },
  ],
  [
    /^mov$/,
    ({ operands: [to, from] }) =>
      from.kind === "immediate" && from.value >> 32n === 0n && { operands: [asDword(to, 8), from] },
  ],
  [/^(vpextr[bw]|vmovw)$/, ({ operands: [first, ...rest] }) => ({ operands: [asDword(first), ...rest] })],
  // Only the low bits of the source are read.
  [/^s[ha][lr]x$/, ({ operands }) => ({ operands: operands.with(-1, asDword(operands[operands.length - 1])) })],
  [
    /^(r[oc]|s[ha])[lr]$/,
    ({ operands }) =>
      operands.length > 1 &&
      /^[er]?cx$/.test(nameOf(operands.at(-1))) && { operands: operands.with(-1, register("cl")) },
  ],
  [/^(lldt|ltr|ver[rw]|lmsw|lkgs|arpl)$/, ({ operands }) => ({ operands: operands.map((each) => asDword(each)) })],
  [
    /^(v?pinsr[bw]|vpbroadcast[bw]|kmov[bw]|vmovw|lar|lsl)$/,
    ({ operands: [first, ...rest] }) => ({ operands: [first, ...rest.map((each) => asDword(each))] }),
  ],
  [/^mov$/, ({ operands: [to, from] }) => /^[c-gs]s$/.test(nameOf(to)) && { operands: [to, asDword(from)] }],
  [/^mov$/, ({ operands: [to, from] }) => /^[c-gs]s$/.test(nameOf(from)) && { operands: [asDword(to, 8), from] }],
  [
    /^v?movd$/,
    ({ mnemonic, operands }) =>
      operands.some((each) => !nameOf(each).includes("mm") && sizeOf(each) === 8) && {
        mnemonic: mnemonic.replace(/d$/, "q"),
      },
  ],
  // A segment register fills 16 bits of memory, whatever the operand size.
  [
    /^mov$/,
    ({ operands }) =>
      operands.some((each) => /^[c-gs]s$/.test(nameOf(each))) && {
        operands: operands.map((each) => ({ ...each, size: 0 })),
      },
  ],
  // Its size keyword is the operand size.
  [
    /^[ls][gi]dt$/,
    ({ prefixes, operands: [table] }) =>
      (table.size === 2 || table.size === 4) && {
        prefixes: [...prefixes, `o${table.size * 8}`],
        operands: [{ ...table, size: 0 }],
      },
  ],
  // These set no flags in any case.
  [
    /^((mov|(cf)?cmov|set|j|push|pop(?!cnt|f)|enter|leave|xlat)\w*|lea|l[d-gs]s|not|xchg|bswap|pdep|pext|(ro[lr]|s[ah][lr]|mul)x)$/,
    (statement) => without("{nf}", statement),
  ],
  // APX's new destination is always zero-extended.
  [/^(inc|dec|neg|not)$/, (statement) => statement.operands.length === 2 && without("{zu}", statement)],
  [
    /^(ad[cd]|s[bu]b|and|x?or|(cf)?cmov\w+|(r[oc]|s[ha])[lr])$/,
    (statement) => statement.operands.length === 3 && without("{zu}", statement),
  ],
  [/^sh[lr]d$/, (statement) => statement.operands.length === 4 && without("{zu}", statement)],
  [/^imul$/, (statement) => /register|memory/.test(statement.operands[2]?.kind) && without("{zu}", statement)],
  // LLVM leaves out a count of 1, and NASM may.
  [
    /^(r[oc]|s[ha])[lr]$/,
    ({ operands }) => isOne(operands[operands.length - 1]) && { operands: operands.slice(0, -1) },
  ],
  // A decoder shows every hinting no-op alike, with the digit as a register. The comparison with NASM checks those.
  [/^hint_nop$/, ({ operands }) => ({ operands: operands.slice(2) })],
  [/^(hint_nop\d+|reservednop)$/, ({ operands }) => ({ operands: operands.slice(0, 1) })],
];

/** The statement with what it leaves unsaid written out, and what makes no difference written one way. */
export function speltOut<T extends Statement>(statement: T): T {
  let result = statement;
  for (const [names, rewrite] of REWRITES) {
    if (names.test(result.mnemonic)) result = { ...result, ...rewrite(result) };
  }
  return result;
}

const ACCUMULATOR_EXTENSIONS: Readonly<Record<string, string>> = {
  "ax,al": "cbw",
  "eax,ax": "cwde",
  "rax,eax": "cdqe",
};

const ALTERNATIVES: [RegExp, Rewrite][] = [
  [
    /^(test|ctest\w*|xchg|fxch)$/,
    ({ operands }) => ({ operands: [...operands.slice(0, -2), ...operands.slice(-2).reverse()] }),
  ],
  [/^xchg$/, ({ operands }) => operands.map(nameOf).join() === "rax,rax" && { mnemonic: "nop", operands: [] }],
  [
    /^(ror|s[ha][lr])$/,
    (statement) =>
      statement.prefixes.includes("{nf}") && { ...without("{nf}", statement), mnemonic: `${statement.mnemonic}x` },
  ],
  // A new destination is zero-extended, and so is any of 32 bits.
  [
    /./,
    (statement) =>
      statement.prefixes.includes("{zu}") && {
        ...without("{zu}", statement),
        operands: [statement.operands[0], ...statement.operands],
      },
  ],
  [
    /./,
    (statement) =>
      statement.prefixes.includes("{zu}") && sizeOf(statement.operands[0]) >= 4 && without("{zu}", statement),
  ],
  [
    /^imul$/,
    (statement) => statement.prefixes.includes("{zu}") && { ...without("{zu}", statement), mnemonic: "imulzu" },
  ],
  [/^movsx/, ({ operands }) => ({ mnemonic: ACCUMULATOR_EXTENSIONS[operands.map(nameOf).join()] ?? "", operands: [] })],
  [
    /^bswap$/,
    ({ operands: [word] }) =>
      /^[a-d]x$/.test(nameOf(word)) && {
        mnemonic: "xchg",
        operands: [..."hl"].map((half) => register(nameOf(word)[0] + half)),
      },
  ],
];

/** The statement, and the other instructions that do exactly the same. */
export function equivalents(statement: Statement): Statement[] {
  const others = ALTERNATIVES.filter(([names]) => names.test(statement.mnemonic));
  return [statement, ...others.map(([, alternative]) => speltOut({ ...statement, ...alternative(statement) }))];
}
