import type { Form } from "../../src/x86/form.js";
import type { Statement } from "./statement.js";

/** One item on which jas and iced-x86 differ. `key` is that of a `Summary`; a missing value is "". */
export interface Disagreement {
  form: Form;
  statement: Statement;
  key: string;
  ours: string;
  theirs: string;
}

interface Difference {
  reason: string;
  applies: (item: Disagreement) => unknown;
}

/** `item` is matched against `key: ours/theirs`, such as `rcx: w?/rw`. Both patterns must match whole. */
function difference(reason: string, mnemonics: string, item: string, when?: Difference["applies"]): Difference {
  const [names, items] = [mnemonics, item].map((pattern) => new RegExp(`^(${pattern})$`));
  return {
    reason,
    applies: (each) =>
      items.test(`${each.key}: ${each.ours}/${each.theirs}`) && names.test(each.form.mnemonic) && (!when || when(each)),
  };
}

const ANY = ".*";
const VECTOR = "x?mm\\d+";

const namesOneRegisterTwice = ({ statement: { operands } }: Disagreement): boolean =>
  operands.at(-1) === operands.at(-2);

/** Where jas gives the same fact in another way. */
const CONVENTIONS = [
  difference("the segment that an address has by default is not listed", ANY, "[cdes]s: (/r\\??|w/rw)"),
  difference("a partial write is not also a read", ANY, `${VECTOR}: r?p/rw\\??`),
  difference("a conditional move does not read its destination", "cmov\\w+", "r\\w+: r?w\\?/rw"),
  difference("`m` has no width", ANY, "width: /\\d+", ({ form }) => form.operands[form.rm].memorySize === 0),
  difference("an interrupt is a system call, and a breakpoint a stop", ANY, "flow: (system|stop)/interrupt"),
  difference("a system call is not a call", ANY, "flow: system/call"),
  difference("`hlt` stops a program", "hlt", "flow: stop/"),
  difference("these do not go on to the next instruction", "loadall.*|seamret", "flow: return/(call)?"),
  difference("the stack pointer is loaded, not moved", "leave.?|iret.?|eret[su]|uiret", "stack: NaN/\\d*"),
  difference("copying the flags is no use of the direction flag", "pushf.?|vmrun", "df: /read"),
  difference("a system call's return restores the flags", "syscall", "df: /load"),
  difference("a change of privilege level's segments are not listed", "iret.?|eretu|sysexit|sysret", "[cs]s: /w"),
  difference("a cache line's data is not used", "clflush(opt)?|clwb|umonitor", "(implicit )?memory: /r|width: /1"),
  difference("the registers of every address are read", "(hint_)?nop\\d*|ud(0|1|2b)", "r\\w+: r/"),
  difference("a source is read whatever the other holds", "pdep|pext", "r\\w+: (r/r\\?|rw/r\\?w)"),
  difference("the low 128 bits of each register are kept", "vzeroupper", `${VECTOR}: /rw`),
  difference("`xchg rax, rax` is taken as written", "xchg", "rax: rw/"),
  difference(
    "a repeated instruction uses what one step does",
    ANY,
    ".*: (r|w|rw|rw\\?)/(r\\?|w\\?|r\\?w\\?)",
    ({ statement }) => statement.prefixes.includes("rep"),
  ),
];

/** Where jas says more than iced-x86 does, going by the manuals. */
const REFINEMENTS = [
  difference(
    "these give a constant if both sources are one register",
    "[kv]?p?andn.*|k?xn?or[bwdq]?|v?pcmp(eq|gt).*|sbb",
    ".*: (/r|w/rw|p/rp)",
    namesOneRegisterTwice,
  ),
  difference(
    "elements that a mask leaves out are not touched",
    ANY,
    "memory: (r\\?/r|w\\?/w)",
    ({ statement }) => statement.mask,
  ),
  difference("a vector mask does the same", "v?p?maskmov.*|vp?gather.*", "(implicit )?memory: (r\\?/r|w\\?/w)"),
  difference("the sum is stored only if the condition holds", "cmp\\w+xadd", "memory: rw\\?/rw"),
  difference("without a shadow stack it is a no-op", "rdssp[dq]", "r\\w+: w\\?/w"),
  difference("`insertq` keeps the bits around the field", "insertq", `${VECTOR}: rw/w`),
  difference("a restore may load vector and mask registers", "fxrstor(64)?|xrstors?(64)?", "(xmm|k)\\d+: w\\?/"),
  difference("with 16-bit operands `enter` sets only bp", "enterw?", "rbp: rp/rw"),
  difference("`clzero` stores to memory", "clzero", "implicit memory: w/"),
  difference("an abort puts its status in eax", "xabort", "rax: w\\?/"),
  difference("chaining modes advance the pointer in rax", "xcrypt.*", "rax: r\\?w\\?/r\\?"),
  difference("the leaf in rax selects other registers", "getsec|tdcall|seamcall", "r\\w+: .*"),
];

/** Where jas says less than iced-x86 does. No function of an ordinary program has these instructions. */
const OMISSIONS = [
  difference(
    "Cyrix's implied MMX register is not modelled",
    "p(add|sub)siw|pmulhriw|pdistib|pmachriw|pmagw|pmv\\w+zb|pmvzb",
    "mm\\d: .*",
  ),
  difference("the reset of the whole processor is not modelled", "skinit", "\\w+: (/w|r/rw)"),
];

export const EFFECT_DIFFERENCES: Difference[] = [...CONVENTIONS, ...REFINEMENTS, ...OMISSIONS];
