; A PC boot sector that prints a line. Try it with: qemu-system-i386 -drive format=raw,file=build/boot.bin

bits 16
org 0x7c00

        jmp     0:start                 ; some BIOSes enter at 07c0:0000
start:
        xor     ax, ax
        mov     ds, ax
        cld
        mov     si, message
        mov     bx, 7                   ; page 0, grey
.print:
        lodsb
        test    al, al
        jz      .halt
        mov     ah, 0x0e                ; write a character
        int     0x10
        jmp     .print
.halt:
        hlt
        jmp     .halt

message: db "Booted!", 13, 10, 0

        times 510 - ($ - $$) db 0
        dw      0xaa55
