import type { Installation } from "../cli/invocation.js";
import { LocalSystem } from "../cli/local/local-system.js";
import { main } from "../cli/main.js";
import { isChevrotainLoaded } from "./lazy-chevrotain.js";

const NASM_PROGRAM = `
%define COUNT 4
%assign i 0
%macro step 1-2 1
%%again: add %1, %2
%if %0 > 1 && COUNT >= 2
        jnz short %%again
%elifidn %1, eax
        %xdefine last%1 i
%else
        nop
%endif
%endmacro
%ifndef ONCE
struc pair
.first: resq 1
.second resd 2
endstruc
%endif
        bits 64
        default rel
        extern puts
        global main:function
        section .data
text:   db "Hello", 10, 0
length  equ $ - text
table:  dq main, 0x10, 1.5
        times 3 dw -1
        section .bss
buffer: resb 64
        section .text
        align 16
main:   push rbp
        mov rbp, rsp
        lea rdi, [rel text]
        mov edx, length
.loop:  movzx eax, byte [rdi + rcx*2 + pair.second]
        mov qword [buffer], (1 << 4) | 'a'
%rep COUNT
        step eax
        step rdx, i
%assign i i+1
%endrep
        cmp al, 10
        jne .loop
        jmp .done
        rep movsb
        movdqa xmm0, [rsp+16]
        vpaddd ymm1, ymm2, [rax]
.done:  call puts wrt ..plt
        xor eax, eax ; the status
        syscall
        pop rbp
        ret
%use smartalign
        alignmode p6
        cpu default
%define pair(a, b) a %+ b
%macro each 1-*.nolist
%push each
%rep %0
%ifnum %1
        %assign %%n%1 %1 % 3
%elifid %1
        %xdefine %$last %[%1]
%elifnmacro %1
        %undef %1
%endif
%rotate 1
%endrep
%pop
%%end:  times ((%%end - $) >> 31) & 1 rep
%endmacro
        each 1, name, {a, b}
        pair(vpadd, d) zmm1{k1}, zmm2, [rbx + last - main]{1to16}
        align 8
last:
`;

const GNU_PROGRAM = `
	.file	"a.c"
	.intel_syntax noprefix
	.section	.rodata.str1.1,"aMS",@progbits,1
.LC0:
	.string	"Hello"
	.text
	.p2align 4
	.globl	main
	.type	main, @function
main:
	.cfi_startproc
	sub	rsp, 8
	.cfi_def_cfa_offset 16
	lea	rdi, .LC0[rip]
	mov	DWORD PTR 4[rsp+rax*4], 1
	call	puts@PLT
	jne	.L2
.L2:
	ret
	.cfi_endproc
	.size	main, .-main
	.file 1 "a.cc"
	.section	.text.f,"axG",@progbits,f,comdat
	.weak	f
f:
	.loc 1 1 1 view -0
	.cfi_startproc
	.cfi_personality 0x9b,main
	.cfi_lsda 0x1b,.L2
	.loc 1 2 1 is_stmt 0 view .LVU1
	.cfi_offset 6, -16
.L4:
	jne	.L3
	call	f
.L3:
	.cfi_endproc
	.data
	.long	1
	.long	.L3
	.uleb128 0x80
	.uleb128 .L3-.L4
	.string	"a"
	.quad	main
	.ident	"GCC"
	.section	.note.GNU-stack,"",@progbits
`;

/** A world of one source, in which nothing is written. */
class Stage extends LocalSystem {
  override readonly environment = {};

  constructor(private readonly source: string) {
    super();
  }

  override read(): Uint8Array {
    return Buffer.from(this.source);
  }

  override async write(): Promise<void> {}

  override discard(): void {}
}

/** Does typical work and keeps none of it, so that V8 has compiled what a code cache should hold. */
export async function rehearse(installation: Installation): Promise<void> {
  await main("jas", ["-MD", "-f", "elf64", "-DNAME=1", "-Iinclude", "a.asm"], new Stage(NASM_PROGRAM), installation);
  await main("jas-as", ["--64", "a.s", "-o", "a.o"], new Stage(GNU_PROGRAM), installation);
  // Only a run that has needed Chevrotain writes its cache, which should then serve any later message.
  if (!isChevrotainLoaded()) return;
  for (const source of ["mov al, [rax +]\nmov al, 300\n", ".intel_syntax noprefix\nmov al, [rax +]\nmov al, 300\n"]) {
    await main("jas", ["a.asm"], new Stage(source), installation);
  }
}
