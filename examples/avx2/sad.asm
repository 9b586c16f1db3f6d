; uint64_t sad_avx2(const uint8_t *a, const uint8_t *b, size_t count)
; The sum of absolute differences, 32 bytes at a time.

global sad_avx2:function (sad_avx2.end - sad_avx2)

section .text
sad_avx2:
        vpxor   xmm0, xmm0, xmm0        ; four 64-bit sums
        xor     ecx, ecx
        mov     r8, rdx
        and     r8, -32
        jz      .fold
.block:
        vmovdqu ymm1, [rdi + rcx]
        vpsadbw ymm1, ymm1, [rsi + rcx]
        vpaddq  ymm0, ymm0, ymm1
        add     rcx, 32
        cmp     rcx, r8
        jb      .block
.fold:
        vextracti128 xmm1, ymm0, 1
        vpaddq  xmm0, xmm0, xmm1
        vpshufd xmm1, xmm0, 0b01_00_11_10
        vpaddq  xmm0, xmm0, xmm1
        vmovq   rax, xmm0
        vzeroupper
.tail:
        cmp     rcx, rdx
        jae     .done
        movzx   r8d, byte [rdi + rcx]
        movzx   r9d, byte [rsi + rcx]
        sub     r8d, r9d
        mov     r9d, r8d
        neg     r9d
        cmovns  r8d, r9d
        add     rax, r8
        inc     rcx
        jmp     .tail
.done:
        ret
.end:
