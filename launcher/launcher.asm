; The native launcher of jas, for Linux on x86-64.
;
; Starting Node.js takes many times as long as assembling a small file. So during a build a helper process stays
; running, and this program hands each run to it. The helper only computes. Every file is read and written here,
; so the working folder, the umask, the limits and the mounts are the caller's own.
;
; The helper is never needed. Nothing is written until it has finished, so at any doubt the code jumps to
; `run_alone`, which replaces this process with the JavaScript command.
;
; The build defines three strings: COMMAND is the command's name, BUILD is the digest of the JavaScript bundle, and
; PACKAGE is the folder in which jas is installed. Routines take their arguments as their comments say, and keep
; rbx, rbp and r12 to r15 unless they say otherwise.

%include "linux.inc"
%include "executable.inc"
%include "strings.inc"
%include "protocol.inc"

; `alone_if ne, "why"` gives up on the helper if the condition holds. `--resident-status` prints the reason.
%macro alone_if 2
        j%-1 %%go_on
        mov esi, %%reason
        jmp run_alone
        [section .rodata]
%%reason: db %2, 0
        __?SECT?__
%%go_on:
%endmacro

        section .bss
argument_count:         resq 1          ; This leaves out the program's own name.
arguments:              resq 1
environment:            resq 1
terminals:              resd 1

        section .text
start:
        ; The kernel leaves on the stack the count of the arguments, their addresses and those of the variables.
        ; A null pointer ends each list.
        mov rcx, [rsp]
        lea rax, [rsp + 8 * rcx + 16]
        mov [environment], rax
        lea rax, [rsp + 16]
        mov [arguments], rax
        sub rcx, 1
        adc rcx, 0                      ; A caller may leave out even the program's name.
        mov [argument_count], rcx

        call check_opt_outs
        call check_limits
        call find_terminals
        call ignore_signals
        call reach_helper
        call send_greeting
        jmp obey_helper

; Runs alone if the environment or the arguments ask for that.
check_opt_outs:
        string resident_variable, "JAS_RESIDENT="
        string preload_variable, "LD_PRELOAD="
        string helper_option, "--resident-"

        mov esi, resident_variable
        call find_variable
        jz .wanted
        cmp word [rax], '0'
        alone_if e, "JAS_RESIDENT is 0"
.wanted:
        ; Tools such as fakeroot and faketime work through a library, which a static program does not load.
        mov esi, preload_variable
        call find_variable
        jz .no_library
        cmp byte [rax], 0
        alone_if ne, "LD_PRELOAD is set"
.no_library:
        ; A question about the helper must not start one.
        cmp qword [argument_count], 1
        jne .done
        mov rdi, [arguments]
        mov rdi, [rdi]
        mov esi, helper_option
        call after_prefix
        alone_if nz, "it is about the helper"
.done:  ret

; A run with limits on its time or memory would escape them in the helper, or else pass them on to it.
check_limits:
        mov ebx, RLIMIT_CPU
        call .check
        mov ebx, RLIMIT_DATA
        call .check
        mov ebx, RLIMIT_AS
.check: sys getrlimit, rbx, buffer
        cmp qword [buffer], RLIM_INFINITY
        alone_if ne, "its time or memory is limited"
        ret

; The helper needs to know where messages may have colour.
find_terminals:
        xor ebx, ebx
.next:  sys ioctl, rbx, TCGETS, buffer
        jnz .no_terminal
        bts [terminals], ebx
.no_terminal:
        cmp eax, -EBADF                 ; The socket would take the number of a closed stream.
        alone_if e, "a standard stream is closed"
        inc ebx
        cmp ebx, 2
        jbe .next
        ret

; As in Node.js, writing to a closed pipe or past the limit on a file's size is an error and not the end.
ignore_signals:
        [section .rodata]
.action: dq SIG_IGN, 0, 0, 0
        __?SECT?__
        sys rt_sigaction, SIGPIPE, .action, 0, SIGSET_SIZE
        sys rt_sigaction, SIGXFSZ, .action, 0, SIGSET_SIZE
        ret

%include "node.inc"
%include "helper.inc"
%include "transfer.inc"
%include "orders.inc"

BUFFER_SIZE             equ 1 << 18

        section .bss
buffer:                 resb BUFFER_SIZE

        end_of_program
