; The headers that make a flat binary a static Linux program, so that building the launcher needs no linker.
; The program is loaded at a fixed low address, and so every label fits a 32-bit immediate.

LOAD_ADDRESS            equ 0x400000
PAGE                    equ 4096

PT_LOAD                 equ 1
PT_GNU_STACK            equ 0x6474e551
EXECUTABLE              equ 1
WRITABLE                equ 2
READABLE                equ 4

; The arguments are the type, the permissions, the address, the size in the file and the size in memory.
%macro program_header 5
        dd %1, %2
        dq 0, %3, %3, %4, %5, PAGE
%endmacro

        bits 64
        org LOAD_ADDRESS

        section .text
elf_header:
        db 0x7f, "ELF", 2, 1, 1         ; The file is 64-bit and little-endian, of version 1.
        times 9 db 0
        dw 2, 62                        ; It is an executable, for x86-64.
        dd 1
        dq start
        dq .programs - elf_header
        dq 0                            ; There is no table of sections.
        dd 0
        dw .programs - elf_header
        dw (.end - .programs) / 3, 3    ; These are the size and the number of the program headers.
        dw 0, 0, 0
.programs:
        program_header PT_LOAD, READABLE | EXECUTABLE, LOAD_ADDRESS, FILE_SIZE, FILE_SIZE
        program_header PT_LOAD, READABLE | WRITABLE, variables, 0, VARIABLES_SIZE
        program_header PT_GNU_STACK, READABLE | WRITABLE, 0, 0, 0
.end:

        section .rodata follows=.text align=8
        section .bss nobits follows=.rodata align=PAGE
variables:

; The source ends with this macro, which measures what the headers describe.
%macro end_of_program 0
        section .text
        align 8
TEXT_SIZE               equ $ - $$
        section .rodata
FILE_SIZE               equ TEXT_SIZE + ($ - $$)
        section .bss
VARIABLES_SIZE          equ $ - $$
%endmacro
