; Carrying out the helper's orders. While one is carried out, rbx points to it.

; A larger file would only pass through the helper's memory for little gain.
LARGEST_INPUT           equ 1 << 26

        section .rodata
        align 8, db 0
actions:                dq tell_status, read_file, replace_file, remove_file, print, exit, hand_back
all_signals:            dq -1

        section .bss
reply:                  resb answer_size
usual_signals:          resq 1

        section .text

; Receives one message after another, until an order ends the process.
obey_helper:
        mov r13d, buffer
        mov r14d, 4
        call receive
        mov r12d, [buffer]
        mov ebx, buffer
        cmp r12d, BUFFER_SIZE
        jbe .has_room
        sys mmap, 0, r12, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0
        alone_if s, "there is no memory for its output"
        mov rbx, rax
.has_room:
        mov r13, rbx
        mov r14, r12
        call receive
        add r12, rbx                    ; This is where the message ends.
.next:  mov eax, [rbx + order.action]
        lea r15, [rbx + order.name]
        call [actions + 8 * rax]
        mov eax, [rbx + order.end]
        add rbx, rax
        cmp rbx, r12
        jb .next
        jmp obey_helper

; Each action finds the order's name at r15.

tell_status:
        mov ebp, [rbx + order.number]
        sys newfstatat, AT_FDCWD, r15, reply + answer.status, rbp

; Sends the result in rax, with the status that is in `reply`.
send_reply:
        mov [reply + answer.result], rax
        mov r13d, reply
        mov r14d, answer_size
        jmp send

read_file:
        ; Even opening a pipe or a device has effects, which a lone run could not repeat. So it is looked at first.
        sys newfstatat, AT_FDCWD, r15, reply + answer.status, 0
        js send_reply
        call .check_kind
        sys open, r15, O_RDONLY | O_NONBLOCK | O_CLOEXEC
        js send_reply
        mov ebp, eax
        sys fstat, rbp, reply + answer.status
        call .check_kind
        xor eax, eax
        call send_reply
        mov r14, [reply + answer.status + stat.size]
        test r14, r14
        jz .sent
        call send_file
.sent:  sys read, rbp, reply, 1
        alone_if nz, "a file is longer than its size says"
        sys close, rbp
        ret

.check_kind:
        mov eax, [reply + answer.status + stat.mode]
        and eax, S_IFMT
        cmp eax, S_IFREG
        alone_if ne, "an input is not an ordinary file"
        cmp qword [reply + answer.status + stat.size], LARGEST_INPUT
        alone_if a, "an input is very large"
        ret

ENDING_SIGNALS          equ (1 << SIGHUP | 1 << SIGINT | 1 << SIGTERM) >> 1

; Writes the data under a temporary name and renames it. Signals wait meanwhile, so that no temporary file stays.
replace_file:
        sys rt_sigprocmask, SIG_SETMASK, all_signals, usual_signals, SIGSET_SIZE
        mov eax, [rbx + order.temporary]
        add rax, rbx
        push rax
        sys open, rax, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0o666
        js .finish
        mov ebp, eax
        call write_data
        mov r13, rax
        sys close, rbp
        or rax, r13
        js .remove
        sys rt_sigpending, reply, SIGSET_SIZE
        test dword [reply], ENDING_SIGNALS ; After Ctrl-C, the old output stays.
        jnz .remove
        sys rename, [rsp], r15
        jns .finish
.remove:
        sys unlink, [rsp]
        or rax, -1
.finish:
        mov r13, rax
        pop rax
        sys rt_sigprocmask, SIG_SETMASK, usual_signals, 0, SIGSET_SIZE
        test r13, r13
        alone_if s, "an output could not be written"
        ret

remove_file:
        sys unlink, r15
        ret

print:
        mov ebp, [rbx + order.number]
        call write_data
        test rax, rax
        alone_if s, "a standard stream could not be written"
        ret

; Writes the order's data to the descriptor in ebp. It gives a negative number in rax if that fails.
write_data:
        mov r13d, [rbx + order.data]
        mov r14d, [rbx + order.end]
        sub r14, r13
        add r13, rbx
.more:  mov rax, r14
        test rax, rax
        jz .done
        sys write, rbp, r13, r14
        js .error
        add r13, rax
        sub r14, rax
        jmp .more
.error: cmp eax, -EAGAIN                ; Another program may have made a pipe non-blocking.
        jne .done
        mov [reply], ebp
        mov dword [reply + 4], POLLOUT
        sys poll, reply, 1, -1
        jmp .more
.done:  ret

exit:
        mov ebp, [rbx + order.number]
        sys exit, rbp

hand_back:
        mov byte [r15 + LONGEST_REASON], 0
        mov rsi, r15
        jmp run_alone
