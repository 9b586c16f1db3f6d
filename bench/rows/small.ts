import { type Bench, ours } from "../bench.js";
import type { Row } from "../row.js";
import { assertSameObject } from "../same.js";

const PROGRAM = `; Prints the first Fibonacci numbers.
default rel
extern printf
global main:function (main.end - main)

%define COUNT 20

%macro print 2
    lea rdi, [%1]
    mov rsi, %2
    xor eax, eax
    call printf wrt ..plt
%endmacro

section .rodata
format: db "%ld", 10, 0

section .text
main:
    push rbx
    push r12
    push r13
    mov ebx, COUNT
    xor r12d, r12d
    mov r13d, 1
.next:
    print format, r12
    lea rax, [r12 + r13]
    mov r12, r13
    mov r13, rax
    dec ebx
    jnz .next
    xor eax, eax
    pop r13
    pop r12
    pop rbx
    ret
.end:

section .note.GNU-stack noalloc noexec nowrite progbits
`;

/** So short a run is noisy, and cheap to repeat. */
const MORE_RUNS = 8;

export const small: Row = {
  name: "small",
  description: "a 40-line program, with no helper",
  run(bench: Bench): void {
    bench.write("small.asm", PROGRAM);
    bench.write("empty.js", "");
    const [jas, node] = bench.race(
      [
        { name: "jas", commands: [[ours("jas"), "small.asm", "-o", "jas.o"]] },
        { name: "empty Node.js process", commands: [["node", "empty.js"]] },
        {
          name: "NASM",
          peer: true,
          commands: [["nasm", "-f", "elf64", "small.asm", "-o", "nasm.o"]],
          check: () => assertSameObject(bench.read("jas.o"), bench.read("nasm.o"), "NASM"),
        },
      ],
      MORE_RUNS * bench.options.runs,
    );
    bench.target("time, jas over an empty process", jas.seconds, node.seconds, "at most", 1.8);
  },
};
