; A program for macOS on x86-64:  jas -f macho64 hello.asm && cc -arch x86_64 hello.o -o hello

        build_version macos, 11, 0
        default rel                     ; Mach-O has no 32-bit absolute addresses

        global  _main                   ; C's names start with an underscore
        extern  _fputs, ___stdoutp

        section .text
_main:
        push    rbx                     ; this also aligns the stack for the calls
        lea     rbx, [texts]
.next:
        mov     rdi, [rbx]
        call    print
        add     rbx, 8
        dec     dword [remaining]
        jnz     .next
        xor     eax, eax
        pop     rbx
        ret

print:
        mov     rsi, [___stdoutp wrt ..gotpcrel]    ; a library's data is reached through the GOT
        mov     rsi, [rsi]
        jmp     _fputs

        section .data
remaining: dd   2
        align   8
texts:  dq      hello, goodbye

        section .rodata
hello:  db      "Hello from macOS!", 10, 0
goodbye: db     "Goodbye.", 10, 0
