; Prints the first squares, with a routine from print.asm.

%include "linux.inc"

extern print_number
global _start

section .text
_start:
        mov     ebx, 1
.next:
        mov     edi, ebx
        imul    edi, ebx
        call    print_number
        inc     ebx
        cmp     ebx, 5
        jbe     .next
        exit    0
