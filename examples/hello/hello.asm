; A whole program with no C library.

%include "linux.inc"

default rel
global _start

section .rodata
message: db "Hello, world!", 10
.size:   equ $ - message

section .text
_start:
        mov     eax, SYS_WRITE
        mov     edi, STDOUT
        lea     rsi, [message]
        mov     edx, message.size
        syscall
        exit    0
