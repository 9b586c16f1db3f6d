import { Binding } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import { type CallingConvention, conventionNamed } from "./calling-conventions.js";
import type { Pragma } from "./recorder.js";

/** Whether a call comes back. Of most externs nothing is known. */
export const enum Returns {
  Never,
  Perhaps,
  Surely,
}

const NEVER_RETURNS =
  /^(?:_?_?[eE]xit|quick_exit|abort|_?(?:sig)?longjmp|__longjmp_chk|v?errx?|(?:pthread|thrd)_exit|__assert(?:_perror)?_fail|__(?:stack_)?chk_fail(?:_local)?|__libc_start_main|__cxa_(?:(?:re)?throw|bad_\w+|throw_bad_\w+|call_\w+|pure_virtual)|_Unwind_Resume|_ZSt\d+__throw_\w+|_ZSt9terminatev|__[a-z]+san_report_(?:load|store)(?:\d+|_n)|Exit(?:Process|Thread))$/;

/** The functions that a first program calls last, before it runs off its end. */
const SURELY_RETURNS = /^(?:f?printf|f?puts|putchar|fflush|scanf|write|malloc|free|WriteFile|WriteConsole[AW])$/;

/** Compilers call these in the middle of a prologue, or in place of a jump, and they keep to no convention. */
const RUNTIME_HELPERS =
  /^(?:_*mcount|__fentry__|_+chkstk(?:_ms)?|__morestack\w*|__\w*probestack|__x86_\w+_thunk\w*|__llvm_\w*retpoline\w*|__[a-z]+san_check_\w+|__security_check_cookie)$/;

/** What is known of functions by their names: from the source's pragmas, and from the platform. */
export class Declarations {
  /** The pragmas that could not be read. */
  readonly malformed: Pragma[] = [];
  /** Each name that a pragma gives, with that pragma. */
  readonly named = new Map<ByteString, Pragma>();
  private readonly conventions = new Map<ByteString, CallingConvention | undefined>();
  private readonly neverReturning = new Set<ByteString>();

  constructor(
    readonly platform: CallingConvention,
    pragmas: readonly Pragma[],
  ) {
    for (const pragma of pragmas) if (!this.read(pragma)) this.malformed.push(pragma);
  }

  private read(pragma: Pragma): boolean {
    const [verb, ...names] = pragma.text.trim().split(/[\s,]+/);
    const conventionName = verb === "convention" ? names.shift() : undefined;
    const convention = conventionNamed(conventionName);
    if (names.length === 0 || !(verb === "noreturn" || convention !== undefined || conventionName === "none"))
      return false;
    for (const name of names) {
      this.named.set(name, pragma);
      if (verb === "noreturn") this.neverReturning.add(name);
      else this.conventions.set(name, convention);
    }
    return true;
  }

  declaresConvention({ name }: Sym): boolean {
    return this.conventions.has(name);
  }

  /** Undefined for a function that may have any convention, as one has that C cannot name. */
  conventionOf({ name, binding }: Sym): CallingConvention | undefined {
    if (this.conventions.has(name)) return this.conventions.get(name);
    return binding === Binding.Local || name.includes(".") || RUNTIME_HELPERS.test(name) ? undefined : this.platform;
  }

  /** As `conventionOf`, and also undefined for anything but an extern. */
  conventionOfExtern(symbol: Sym | undefined): CallingConvention | undefined {
    return symbol?.state === SymbolState.Extern ? this.conventionOf(symbol) : undefined;
  }

  /** Whether the system starts the program here, with no return address on the stack. */
  isProgramStart(symbol: Sym): boolean {
    return symbol.name === "_start" && this.platform.name === "sysv64" && !this.declaresConvention(symbol);
  }

  declaresNoReturn({ name }: Sym): boolean {
    return this.neverReturning.has(name);
  }

  returnOfExtern(symbol: Sym): Returns {
    // Windows reaches a function of a DLL through a pointer with this prefix.
    const name = symbol.name.replace(/^__imp_/, "");
    if (this.declaresNoReturn(symbol) || NEVER_RETURNS.test(name)) return Returns.Never;
    return SURELY_RETURNS.test(name) ? Returns.Surely : Returns.Perhaps;
  }
}
