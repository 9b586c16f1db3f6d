; A 32-bit Linux program, position-independent: it finds its data from the GOT's address.

%define SYS_EXIT  1
%define SYS_WRITE 4
%define STDOUT    1

extern _GLOBAL_OFFSET_TABLE_
global _start

section .rodata
message: db "Hello from 32 bits!", 10
.size:   equ $ - message

section .text
_start:
        call    .here
.here:  pop     ebx
        add     ebx, _GLOBAL_OFFSET_TABLE_ + $$ - .here wrt ..gotpc
        lea     ecx, [ebx + message wrt ..gotoff]
        mov     edx, message.size
        mov     ebx, STDOUT
        mov     eax, SYS_WRITE
        int     0x80

        xor     ebx, ebx
        mov     eax, SYS_EXIT
        int     0x80
