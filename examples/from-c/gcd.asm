; uint64_t gcd(uint64_t a, uint64_t b), by Euclid's algorithm.

global gcd:function (gcd.end - gcd)

section .text
gcd:
        mov     rax, rdi
.divide:
        test    rsi, rsi
        jz      .done
        xor     edx, edx
        div     rsi
        mov     rax, rsi
        mov     rsi, rdx
        jmp     .divide
.done:
        ret
.end:
