; Calls the C library from a position-independent executable: greets its first argument.

default rel
extern printf
global main:function

section .rodata
format:  db "Hello, %s, from a PIE!", 10, 0
nobody:  db "stranger", 0

section .text
main:                                   ; edi = argc, rsi = argv
        sub     rsp, 8                  ; a call needs the stack aligned to 16 bytes
        cmp     edi, 1
        mov     rsi, [rsi + 8]
        lea     rax, [nobody]
        cmovle  rsi, rax
        lea     rdi, [format]
        xor     eax, eax                ; no arguments in vector registers
        call    printf                  ; jas sends this through the PLT
        xor     eax, eax
        add     rsp, 8
        ret
