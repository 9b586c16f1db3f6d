// The same compiler-like function, as calls and as text.
import {
  type Assembler,
  byte,
  dword,
  eax,
  ecx,
  type Label,
  ptr,
  qword,
  type Register,
  rax,
  rbp,
  rdi,
  register,
  rsi,
  rsp,
  xmm0,
  xmm1,
} from "jas";

export const INSTRUCTIONS_EACH = 24;

const NUMBERS = [1, 2, 3, 8, 9, 10, 11];

export interface Choices {
  readonly wide: Register<"r64">;
  readonly narrow: Register<"r32">;
  readonly slot: number;
  readonly value: number;
}

/** With `varied`, no two functions have the same numbers; otherwise they recur, as they do in compilers' output. */
export function choicesFor(n: number, varied: boolean): Choices {
  const number = NUMBERS[n % NUMBERS.length];
  return {
    wide: register("r64", number),
    narrow: register("r32", number),
    slot: 8 + 8 * (varied ? n : n % 24),
    value: varied ? n : (n * 37) % 1000,
  };
}

export function addFunction(a: Assembler, { wide, narrow, slot, value }: Choices, callee: Label): void {
  const done = a.newLabel();
  a.push(rbp);
  a.mov(rbp, rsp);
  a.sub(rsp, 208);
  a.mov(qword(rbp, -slot), rdi);
  a.xor(narrow, narrow);
  a.test(rsi, rsi);
  a.je(done);
  const again = a.label();
  a.mov(eax, dword(rdi, wide, 4));
  a.imul(eax, eax, value);
  a.movzx(ecx, byte(rsi, slot));
  a.add(eax, ecx);
  a.shl(eax, 3);
  a.mov(dword(rdi, wide, 4, slot), eax);
  a.movsd(xmm0, qword(rsp, slot));
  a.addsd(xmm0, xmm1);
  a.add(wide, 1);
  a.cmp(wide, value);
  a.jl(again);
  a.lea(rdi, ptr(rbp, -slot));
  a.call(callee);
  a.label(done);
  a.mov(rax, qword(rbp, -slot));
  a.mov(rsp, rbp);
  a.pop(rbp);
  a.ret();
}

export function functionText({ wide, narrow, slot, value }: Choices, callee: string): string {
  return `    push rbp
    mov rbp, rsp
    sub rsp, 208
    mov [rbp-${slot}], rdi
    xor ${narrow}, ${narrow}
    test rsi, rsi
    je .done
.again:
    mov eax, [rdi+${wide}*4]
    imul eax, eax, ${value}
    movzx ecx, byte [rsi+${slot}]
    add eax, ecx
    shl eax, 3
    mov [rdi+${wide}*4+${slot}], eax
    movsd xmm0, [rsp+${slot}]
    addsd xmm0, xmm1
    add ${wide}, 1
    cmp ${wide}, ${value}
    jl .again
    lea rdi, [rbp-${slot}]
    call ${callee}
.done:
    mov rax, [rbp-${slot}]
    mov rsp, rbp
    pop rbp
    ret
`;
}
