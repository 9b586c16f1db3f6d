import { Assembler, named } from "jas";
import { compile, END_OF_INPUT, FAILURES, READ_FAILED, TAPE_SIZE } from "./compile.js";
import type { Step } from "./parse.js";

// Linux's numbers.
const [READ, WRITE, SIGACTION, EXIT] = [0, 1, 13, 60];
const [SIGPIPE, SIG_IGN] = [13, 1];

/** A whole program, which needs no library: `ld` alone links it. */
export function compileToObject(steps: readonly Step[]): Uint8Array {
  const a = new Assembler();
  addStart(a);
  addInputAndOutput(a);
  compile(a, steps);

  a.section(".rodata");
  a.label("ignore");
  a.dq(SIG_IGN, 0, 0, 0);
  for (const [status, failure] of FAILURES.entries()) {
    a.label(`failure${status}`);
    if (failure !== "") a.bytes(`bf: ${failure}\n`);
  }
  a.label(`failure${FAILURES.length}`);
  a.align(8);
  // Each message ends where the next one starts.
  a.label("failures");
  for (let status = 0; status <= FAILURES.length; status++) a.dq(named(`failure${status}`));

  a.section(".bss");
  a.label("tape");
  a.reserve(TAPE_SIZE);
  return a.toElf();
}

function addStart(a: Assembler): void {
  a.export("_start", { type: "function" });
  a.asm`
  _start:
    mov edi, ${SIGPIPE}     ; a closed pipe is to be an error of write, not a signal
    lea rsi, [ignore]
    xor edx, edx
    mov r10d, 8
    mov eax, ${SIGACTION}
    syscall

    lea rdi, [tape]
    call run
    mov ebx, eax
    test eax, eax
    jz .exit
    lea rcx, [failures]
    mov rsi, [rcx + rbx*8]
    mov rdx, [rcx + rbx*8 + 8]
    sub rdx, rsi
    mov edi, 2
    mov eax, ${WRITE}
    syscall
    mov ebx, 1
  .exit:
    mov edi, ebx
    mov eax, ${EXIT}
    syscall`;
}

/** Both keep their byte just below the stack pointer, where the ABI lets a function that calls none. */
function addInputAndOutput(a: Assembler): void {
  a.asm`
  getByte:
    xor edi, edi
    lea rsi, [rsp - 1]
    mov edx, 1
    mov eax, ${READ}
    syscall
    test eax, eax
    movzx eax, byte [rsi]
    mov ecx, ${END_OF_INPUT}
    cmovz eax, ecx
    mov ecx, ${READ_FAILED}
    cmovs eax, ecx
    ret

  putByte:
    lea rsi, [rsp - 1]
    mov [rsi], dil
    mov edi, 1
    mov edx, 1
    mov eax, ${WRITE}
    syscall
    dec eax
    ret`;
}
