import type { Program } from "./protocol.js";

export interface Example extends Program {
  readonly title: string;
  /** The cursor starts on the first line that holds this text. */
  readonly startAt: string;
}

const ARRAY_SUM = `; long sum(const int *a, size_t n)
; Point at a line to take it apart.

        global  sum

        section .text
sum:    xor     eax, eax
        test    rsi, rsi
        jz      .done
.next:  movsxd  rdx, dword [rdi + rsi*4 - 4]
        add     rax, rdx
        dec     rsi
        jnz     .next
.done:  ret
`;

const HELLO = `; A whole program for Linux. Download it, and then:
;   ld playground.o -o hello && ./hello

%macro  system  1
        mov     eax, %1
        syscall
%endmacro

WRITE   equ     1
EXIT    equ     60

        global  _start

        section .rodata
text:   db      "Hello, world!", 10
length  equ     $ - text

        section .text
_start: mov     edi, 1
        lea     rsi, [rel text]
        mov     edx, length
        system  WRITE
        xor     edi, edi
        system  EXIT
`;

const ENCODINGS = `; From one byte to fifteen.

        cpu     +apx
        push    rbp                     ; register in the opcode
        mov     ebp, esp                ; ModRM
        mov     rbp, rsp                ; REX.W for 64 bits
        mov     ax, [rbx + 8]           ; 66 for 16 bits
        lock add qword [r8 + rcx*8 + 64], 1000
        mov     rax, 0x1122334455667788
        pshufb  xmm0, xmm1              ; SSE
        vpshufb ymm0, ymm1, [rsi]       ; VEX
        vaddps  zmm0{k1}{z}, zmm1, [rax + 128]
        add     r16, r17                ; APX's REX2
        lock add qword [fs:eax + ebx*2 + 0x1000], 0x12345678
`;

const CHECKS = `; This assembles, but may crash.
; jas follows the function and says why.

        default rel
        extern  puts
        global  greet

        section .rodata
text:   db      "Hello", 0

        section .text
greet:  mov     ebx, edi
.again: lea     rdi, [text]
        call    puts
        dec     ebx
        jnz     .again
        ret
`;

const MISTAKES = `; Each message says what is wrong, and most say what to write.

        section .text
copy:   mov     eax, bl
        mov     [rdi], 0
        mvo     rcx, rdx
.again: dec     rcx
        jnz     .agian
        ret
`;

const BOOT_SECTOR = `; A boot sector. Download it, and then:
;   qemu-system-i386 -drive format=raw,file=playground.bin

        org     0x7c00

        xor     ax, ax
        mov     ds, ax
        xor     bx, bx
        mov     si, text
        cld
next:   lodsb
        test    al, al
        jz      stop
        mov     ah, 0x0e        ; the BIOS prints al
        int     0x10
        jmp     next
stop:   hlt
        jmp     stop

text:   db      "Booted.", 0

        times   510 - ($ - $$) db 0
        dw      0xaa55
`;

const GNU_DOT_PRODUCT = `# float dot8(const float *a, const float *b)
        .intel_syntax noprefix
        .text
        .globl  dot8
        .type   dot8, @function
dot8:   vmovups ymm0, ymmword ptr [rdi]
        vmulps  ymm0, ymm0, ymmword ptr [rsi]
        vextractf128 xmm1, ymm0, 1
        vaddps  xmm0, xmm0, xmm1
        .rept   2
        vhaddps xmm0, xmm0, xmm0
        .endr
        vzeroupper
        ret
        .size   dot8, . - dot8
`;

const LINUX = { dialect: "nasm", bits: undefined, format: "elf64" } as const;

/** The page opens with the first. */
export const EXAMPLES: readonly Example[] = [
  { ...LINUX, title: "Sum of an array", source: ARRAY_SUM, startAt: "movsxd" },
  { ...LINUX, title: "Hello, world", source: HELLO, startAt: "lea" },
  { ...LINUX, title: "A tour of encodings", source: ENCODINGS, startAt: "lock" },
  { ...LINUX, title: "Bugs that checks find", source: CHECKS, startAt: "call" },
  { ...LINUX, title: "Mistakes, explained", source: MISTAKES, startAt: "dec" },
  { ...LINUX, title: "A boot sector", source: BOOT_SECTOR, startAt: "si, text", format: "bin" },
  { ...LINUX, title: "AVX in GNU's syntax", source: GNU_DOT_PRODUCT, startAt: "vmulps", dialect: "gnu" },
];
