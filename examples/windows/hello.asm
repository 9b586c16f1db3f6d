; A 64-bit Windows program with no C library. It greets, then faults on purpose and recovers in its own handler.

default rel
extern ExitProcess, GetStdHandle, WriteFile
global start

STD_OUTPUT_HANDLE   equ -11
CONTEXT_RIP         equ 0xf8            ; the offset of rip in a CONTEXT
CONTINUE_EXECUTION  equ 0
FRAME               equ 56              ; 32 bytes of shadow space, a fifth argument, a local, and alignment

section .rdata
greeting:  db "Hello from Windows!", 13, 10
.size:     equ $ - greeting
recovered: db "The handler ran.", 13, 10
.size:     equ $ - recovered

section .text
start:
        sub     rsp, FRAME
.body:  lea     rcx, [greeting]
        mov     edx, greeting.size
        call    print
        ud2                             ; Windows looks this address up in .pdata, and calls `handler`
.resume:
        lea     rcx, [recovered]
        mov     edx, recovered.size
        call    print
        xor     ecx, ecx
        call    ExitProcess
        int3
.end:

print:                                  ; rcx = the text, edx = its size
        sub     rsp, FRAME
.body:  mov     [rsp + FRAME + 8], rcx  ; the caller's shadow space is ours to use
        mov     [rsp + FRAME + 16], edx
        mov     ecx, STD_OUTPUT_HANDLE
        call    GetStdHandle
        mov     rcx, rax
        mov     rdx, [rsp + FRAME + 8]
        mov     r8d, [rsp + FRAME + 16]
        lea     r9, [rsp + 40]          ; receives the count of bytes written
        mov     qword [rsp + 32], 0
        call    WriteFile
        add     rsp, FRAME
        ret
.end:

handler:                                ; r8 = the CONTEXT at the fault
        lea     rax, [start.resume]
        mov     [r8 + CONTEXT_RIP], rax
        mov     eax, CONTINUE_EXECUTION
        ret

; Each function that moves the stack pointer needs an entry: its start, its end and its unwind information.
section .pdata
        dd      start wrt ..imagebase, start.end wrt ..imagebase, start_unwind wrt ..imagebase
        dd      print wrt ..imagebase, print.end wrt ..imagebase, print_unwind wrt ..imagebase

VERSION     equ 1
HAS_HANDLER equ 1 << 3
ALLOC_SMALL equ 2

%macro unwind_info 2                    ; the function, and flags
        db      VERSION | %2, %1.body - %1, 1, 0                ; the prologue's size, one step, no frame register
        db      %1.body - %1, ALLOC_SMALL | (FRAME / 8 - 1) << 4
        dw      0                                               ; the steps are padded to an even count
%endmacro

section .xdata
start_unwind:
        unwind_info start, HAS_HANDLER
        dd      handler wrt ..imagebase
print_unwind:
        unwind_info print, 0
