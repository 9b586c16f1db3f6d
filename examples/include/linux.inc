; System calls of 64-bit Linux.

%define SYS_WRITE 1
%define SYS_EXIT  60
%define STDOUT    1

; exit STATUS
%macro exit 1
        mov     edi, %1
        mov     eax, SYS_EXIT
        syscall
%endmacro
