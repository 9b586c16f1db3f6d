%include "linux.inc"

default rel
global print_number:function

section .bss
digits: resb 21
.end:

section .text
; Prints rdi in decimal, on a line of its own.
print_number:
        mov     rax, rdi
        lea     rsi, [digits.end - 1]
        mov     byte [rsi], 10
        mov     ecx, 10
.digit:
        xor     edx, edx
        div     rcx
        add     dl, '0'
        dec     rsi
        mov     [rsi], dl
        test    rax, rax
        jnz     .digit

        lea     rdx, [digits.end]
        sub     rdx, rsi
        mov     edi, STDOUT
        mov     eax, SYS_WRITE
        syscall
        ret
