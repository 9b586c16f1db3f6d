; Moving bytes to and from the helper. These routines return only if all went well.

        section .text

; Receives r14 bytes at r13, and loses both registers.
receive:
        sys read, [helper], r13, r14
        call advance
        jnz receive
        ret

; Sends r14 bytes from r13, and loses both registers.
send:
        sys write, [helper], r13, r14
        call advance
        jnz send
        ret

; Sends r14 bytes, which must not be none, from the file whose descriptor is in rbp. It loses r13 and r14.
send_file:
        sys sendfile, [helper], rbp, 0, r14
        call advance
        jnz send_file
        ret

; Takes the result of one transfer from rax, and moves r13 and r14 past it. The zero flag says that none is left.
advance:
        test rax, rax
        jg .moved
        cmp eax, -EINTR
        je .again
        cmp eax, -EAGAIN                ; The socket's time for waiting has run out.
        alone_if ne, "the helper ended the connection"
        call check_pulse
.again: xor eax, eax
.moved: add r13, rax
        sub r14, rax
        ret

; Tells the helper all about this run that is not in a file.
send_greeting:
        string command_name, COMMAND

        mov edi, buffer + greeting.strings
        mov esi, command_name
        call .add_string
        mov ebx, edi
        sys getcwd, rbx, PATH_MAX
        alone_if s, "its working folder has gone"
        cmp byte [rbx], '/'
        alone_if ne, "its working folder cannot be reached"
        lea edi, [rbx + rax]
        mov rbx, [arguments]
        call .add_list
        mov rbx, [environment]
        call .add_list

        sub edi, buffer
        lea eax, [rdi - greeting.strings]
        mov [buffer + greeting.length], eax
        mov eax, [argument_count]
        mov [buffer + greeting.argument_count], eax
        mov eax, [terminals]
        mov [buffer + greeting.terminals], eax
        mov r13d, buffer
        mov r14d, edi
        jmp send

.add_list:
        mov rsi, [rbx]
        test rsi, rsi
        jz .done
        call .add_string
        add rbx, 8
        jmp .add_list

.add_string:
        call length_of
        inc rcx
        lea rax, [rdi + rcx]
        cmp rax, buffer + BUFFER_SIZE
        alone_if a, "its arguments and environment are very long"
        rep movsb
.done:  ret
