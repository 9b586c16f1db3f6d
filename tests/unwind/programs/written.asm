; Frames that people and macro packages write, for both conventions. `subject(n)` runs the nth of them.
default rel
extern callback

%ifidn __?OUTPUT_FORMAT?__, win64
    %define WINDOWS 1
    %define argument rcx
    %assign SHADOW 32
%else
    %define WINDOWS 0
    %define argument rdi
    %assign SHADOW 0
%endif

; Opens a function that keeps its locals in `size` bytes and saves the listed registers.
%macro function 2-*
    align 16
    global %1
    %1:
    %assign frame_size (%2 + SHADOW + 15) / 16 * 16 + 8 * (%0 % 2 == 0)
    %xdefine pops end_of_list
    %rep %0 - 2
        push %3
        %xdefine pops %3, pops
        %rotate 1
    %endrep
    sub rsp, frame_size
%endmacro

%macro pop_all 1-*
    %rep %0 - 1
        pop %1
        %rotate 1
    %endrep
%endmacro

%macro leave_function 0
    add rsp, frame_size
    pop_all pops
%endmacro

section .text
global subject
subject:
    lea rax, [.table]
    movsxd rdx, dword [rax + argument * 4]
    add rax, rdx
    jmp rax
.table:
    dd plain - .table, two_exits - .table, vectors - .table, with_helpers - .table
    dd first_of_pair - .table, second_of_pair - .table, frame_pointer - .table, pushes_in_loop - .table
    dd moved_to_slots - .table, variable_frame - .table, only_system_v - .table, leaf_without_frame - .table

function plain, 24, rbx, rbp, r12
    mov ebx, 1
    mov ebp, 2
    xor r12d, r12d
    call callback
    leave_function
    jmp callback

; As in x86inc, something comes between the last pop and the return.
function two_exits, 8, rbx, r15
    mov ebx, 2
.again:
    mov r15, rbx
    dec ebx
    jnz .more
    leave_function
    pxor xmm0, xmm0
    ret
.more:
    call callback
    test ebx, ebx
    jnz .again
    leave_function
    rep ret

; Two vector registers go above the return address on Windows, where the caller has left room.
function vectors, 48, r13
%if WINDOWS
    movaps [rsp + frame_size + 16], xmm6
    movaps [rsp + frame_size + 32], xmm7
    movaps [rsp + SHADOW], xmm15
%endif
    pcmpeqd xmm6, xmm6
    pxor xmm7, xmm7
    movq xmm15, rsp
    mov r13, rsp
    call callback
%if WINDOWS
    movaps xmm15, [rsp + SHADOW]
    movaps xmm7, [rsp + frame_size + 32]
    movaps xmm6, [rsp + frame_size + 16]
%endif
    leave_function
    ret

; The helpers overwrite registers that only their caller has saved.
function with_helpers, 0, rbx, r14
    call .outer
    call .inner
    leave_function
    ret
align 16
.outer:
    mov ebx, 7
    push rbx
    call .inner
    sub rsp, SHADOW
    call callback
    add rsp, SHADOW
    pop rbx
    ret
.inner:
    xor r14d, r14d
    ret

; The second function ends in the first one's code, through a pointer.
function first_of_pair, 0, rbx, r12
    mov ebx, 1
    jmp .tail
.tail:
    call callback
    leave_function
    ret

function second_of_pair, 0, rbx, r12
    lea r12, [first_of_pair.tail]
    jmp r12

global frame_pointer
frame_pointer:
    push rbp
    mov rbp, rsp
    push rbx
    sub rsp, 72
    and rsp, -32
    mov rbx, rsp
    call callback
    mov rbx, [rbp - 8]
    leave
    ret

; The first push only makes room for a variable, and is overwritten through a pointer.
global pushes_in_loop
pushes_in_loop:
    push rbx
    lea rax, [rsp]
    xor edx, edx
    mov [rax + rdx], rdx
    push r12
    mov r12d, 2
.loop:
    push r12
    sub rsp, SHADOW
    call callback
    add rsp, SHADOW
    pop r12
    dec r12d
    jnz .loop
    pop r12
    pop rax
    ret

global moved_to_slots
moved_to_slots:
    sub rsp, 0x208
    mov [rsp + 0x100], rbx
    mov ebx, 1
    call callback
    mov [rsp + 0x1f8], r15
    mov r15, rax
    call callback
    mov r15, [rsp + 0x1f8]
    mov rbx, [rsp + 0x100]
    add rsp, 0x208
    ret

global variable_frame
variable_frame:
    push rbx
    push r13
    mov r13, rsp
    mov ebx, 5
.push:
    push rbx
    dec ebx
    jnz .push
    sub rsp, SHADOW
    call callback
    mov rsp, r13
    pop r13
    pop rbx
    ret

; Windows cannot describe these frames, so it gets only the `ret`.
global only_system_v
only_system_v:
%if !WINDOWS
    ; As in x86inc, the old stack pointer is kept in a register, and then in the realigned frame.
    push rbx
    mov rax, rsp
    and rsp, -64
    sub rsp, 128
    call .helper
    mov [rsp + 120], rax
    mov [rsp + 8], r12
    mov r12, rsp
    call callback
    mov r12, [rsp + 8]
    mov rsp, [rsp + 120]
    pop rbx
    ; Registers are kept in other registers, and in the red zone.
    mov r8, rbp
    mov [rsp - 16], r14
    xor ebp, ebp
    xor r14d, r14d
    xchg rbp, r8
    mov r14, [rsp - 16]
    ; The return address leaves the stack for a while, as in `vfork`.
    pop rdx
    nop
    push rdx
    ret
.helper:
    push rax
    xor eax, eax
    xor ebx, ebx
    pop rax
%endif
    ret

global leaf_without_frame
leaf_without_frame:
%if WINDOWS
    movaps [rsp + 8], xmm6
    pxor xmm6, xmm6
    movaps xmm6, [rsp + 8]
%endif
    ret
