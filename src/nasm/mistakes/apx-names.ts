import { Kind, type Token } from "../../../grammar/nasm/token.js";
import { PLAIN, Role } from "../../../grammar/nasm/words.js";
import { roleOf } from "../../lexicon/nasm.js";
import type { ByteString } from "../../primitives/bytes.js";
import type { PreviousValues } from "../../unit/symbols.js";
import type { Unit } from "../../unit/unit.js";

const APX_REGISTER = /^r(1[6-9]|2\d|3[01])[bwd]?$/i;

/** For each register name that the source defines, a hidden symbol with this prefix tells the next run about it. */
const HIDDEN_PREFIX = " ";

/** `r16` to `r31` were ordinary names before APX. In a source that defines one, it stays a name throughout the file. */
export class ApxRegisterNames {
  private readonly claimed = new Set<ByteString>();

  constructor(
    private readonly unit: Unit,
    previousValues: PreviousValues | undefined,
    intern: (text: ByteString) => Token,
  ) {
    for (const name of previousValues?.keys() ?? []) if (name[0] === HIDDEN_PREFIX) this.claim(intern(name.slice(1)));
  }

  /** If a line that did not parse defines such a register name, makes it an ordinary name and returns true. */
  reclaims(line: readonly Token[]): boolean {
    const [name, next] = line.slice(0, 4).filter(({ kind }) => kind !== Kind.Space);
    if (roleOf(name) !== Role.Register || !APX_REGISTER.test(name.text)) return false;
    if (next.kind !== Kind.Colon && ![Role.Data, Role.Reserve, Role.Equ, Role.Times].includes(roleOf(next)))
      return false;
    this.claim(name);
    this.unit.needsAnotherRun = true;
    return true;
  }

  report(): void {
    for (const { name, at } of this.claimed.size > 0 ? this.unit.symbols.all : []) {
      if (!this.claimed.has(name)) continue;
      this.unit.reporter.report("register-as-name", at, `\`${name}\` is one of APX's registers, and here also a name`, {
        focus: [{ text: name }],
        help: `rename it, or write \`$${name}\``,
      });
    }
  }

  private claim(name: Token): void {
    const { symbols } = this.unit;
    name.word = PLAIN;
    this.claimed.add(name.text);
    symbols.define(symbols.create(HIDDEN_PREFIX + name.text, false), 0);
  }
}
