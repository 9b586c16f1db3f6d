; Finding the helper, or starting it.
;
; Its socket is PARENT/jas-USER/BUILD, where PARENT is $XDG_RUNTIME_DIR, $TMPDIR or /tmp. The time of that folder
; tells when the last lone run began, and a helper starts only if that was a moment ago.

SECONDS_BETWEEN_RUNS    equ 10
SECONDS_OF_SILENCE      equ 2
LOCK_TRIES              equ 200
PRIVATE                 equ 0o700
BACKLOG                 equ 4096

; This leaves room in a socket's address for the folder's name, the build and the helper's suffix.
LONGEST_PARENT          equ 107 - %strlen("/jas-4294967295/") - %strlen(BUILD) - %strlen(".ctl")

        section .bss
user:                   resd 1
helper:                 resq 1          ; This is the descriptor of the connected socket.
address:                resb sockaddr_un_size
folder:                 resb sockaddr_un_size
folder_status:          resb stat_size
socket_status:          resb stat_size  ; This is how the socket's file looked when the helper last showed life.

        section .text

; Returns only with a connection to a helper of this user's.
reach_helper:
        sys geteuid
        mov [user], eax
        call name_socket
        call check_folder
        call connect_socket
        jz .connected

        sys time, 0
        sub rax, [folder_status + stat.modified]
        inc rax                         ; The clock of `time` may lag that of files by a moment.
        cmp rax, SECONDS_BETWEEN_RUNS
        jbe .start
        sys utimensat, AT_FDCWD, folder, 0, 0
        jmp first_run
.start: call start_helper

.connected:
        ; The greeting holds the whole environment, so the process at the other end is checked too.
        push ucred_size
        sys getsockopt, [helper], SOL_SOCKET, SO_PEERCRED, buffer, rsp
        pop rcx
        alone_if nz, "the helper's owner is unknown"
        mov eax, [buffer + ucred.user]
        cmp eax, [user]
        alone_if ne, "the helper is another user's"
        sys newfstatat, AT_FDCWD, address + sockaddr_un.path, socket_status, 0
        ret

first_run:
        string no_recent_run, "no other run came shortly before it"
        mov esi, no_recent_run
        jmp run_alone

; Fills in `folder` and `address`.
name_socket:
        string runtime_variable, "XDG_RUNTIME_DIR="
        string temporary_variable, "TMPDIR="
        string usual_parent, "/tmp"
        string folder_prefix, "/jas-"
        string socket_name, "/", BUILD

        mov esi, runtime_variable
        call .absolute_variable
        je .chosen
        mov esi, temporary_variable
        call .absolute_variable
        je .chosen
        mov eax, usual_parent
.chosen:
        mov rsi, rax
        call length_of
        cmp rcx, LONGEST_PARENT
        alone_if a, "the path of the helper's socket would be too long"
        mov edi, folder
        call append
        mov esi, folder_prefix
        call append
        mov eax, [user]
        call append_number

        mov word [address + sockaddr_un.family], AF_UNIX
        mov edi, address + sockaddr_un.path
        mov esi, folder
        call append
        mov esi, socket_name
        jmp append

; Sets the zero flag if the variable that rsi names holds an absolute path, which is then in rax.
.absolute_variable:
        call find_variable
        jnz .is_set
        mov eax, folder                 ; That string is still empty.
.is_set:
        cmp byte [rax], '/'
        ret

; Returns if the folder was there already, and only this user can enter it.
check_folder:
        sys newfstatat, AT_FDCWD, folder, folder_status, AT_SYMLINK_NOFOLLOW
        jz .exists
        sys umask, 0
        mov ebx, eax
        sys mkdir, folder, PRIVATE
        mov rbp, rax
        sys umask, rbx
        test rbp, rbp
        jz first_run
        ; Another launcher may have made it just now.
        sys newfstatat, AT_FDCWD, folder, folder_status, AT_SYMLINK_NOFOLLOW
        alone_if nz, "the helper's folder cannot be made"
.exists:
        mov eax, [folder_status + stat.owner]
        cmp eax, [user]
        alone_if ne, "the helper's folder is another user's"
        mov eax, [folder_status + stat.mode]
        and eax, S_IFMT | 0o777
        cmp eax, S_IFDIR | PRIVATE
        alone_if ne, "the helper's folder is not private"
        ret

; Tries to connect, and sets the zero flag if that worked.
connect_socket:
        [section .rodata]
        align 8, db 0
.patience: dq SECONDS_OF_SILENCE, 0
        __?SECT?__

        sys socket, AF_UNIX, SOCK_STREAM | O_CLOEXEC, 0
        alone_if s, "no socket can be made"
        mov [helper], rax
        sys setsockopt, [helper], SOL_SOCKET, SO_RCVTIMEO, .patience, 16
        sys setsockopt, [helper], SOL_SOCKET, SO_SNDTIMEO, .patience, 16
        sys connect, [helper], address, sockaddr_un_size
        jz .done
        sys close, [helper]
        or eax, 1
.done:  ret

; Starts the helper, unless another launcher does so first, and connects to it. The socket is made here, before
; Node.js starts, so that other launchers can queue at it at once.
start_helper:
        [section .rodata]
        align 8, db 0
.pause: dq 0, 5_000_000
        __?SECT?__

        sys open, folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC
        alone_if s, "the helper's folder has gone"
        mov r12, rax
        mov ebx, LOCK_TRIES
.lock:  sys flock, r12, LOCK_EX | LOCK_NB
        jz .locked
        sys nanosleep, .pause, 0
        dec ebx
        alone_if z, "another launcher holds the helper's folder"
        jmp .lock
.locked:
        call connect_socket
        jz .done

        ; Nothing listens at this name, so a socket that is there was left by a helper that was killed.
        sys unlink, address + sockaddr_un.path
        sys socket, AF_UNIX, SOCK_STREAM, 0
        alone_if s, "no socket can be made"
        mov rbx, rax
        sys umask, ~PRIVATE & 0o777
        mov ebp, eax
        sys bind, rbx, address, sockaddr_un_size
        sys umask, rbp
        sys listen, rbx, BACKLOG        ; This fails if binding did.
        jnz .close
        sys fork
        jz become_helper
.close: sys close, rbx
        call connect_socket
        alone_if nz, "the helper cannot be started"
.done:  sys flock, r12, LOCK_UN
        sys close, r12
        ret

; Is called after a long silence. A working helper keeps setting the time of its socket's file. If it has not, the
; file is removed, so that the next launcher starts a new helper instead of waiting too.
check_pulse:
        sub rsp, stat_size
        mov rax, rsp
        sys newfstatat, AT_FDCWD, address + sockaddr_un.path, rax, 0
        jnz .stuck
        mov rax, [rsp + stat.inode]
        cmp rax, [socket_status + stat.inode]
        jne .stuck
        mov rax, [rsp + stat.modified]
        mov rdx, [rsp + stat.modified_ns]
        cmp rax, [socket_status + stat.modified]
        jne .alive
        cmp rdx, [socket_status + stat.modified_ns]
        jne .alive
        sys unlink, address + sockaddr_un.path
.stuck: string no_answer, "the helper did not answer"
        mov esi, no_answer
        jmp run_alone
.alive: mov [socket_status + stat.modified], rax
        mov [socket_status + stat.modified_ns], rdx
        add rsp, stat_size
        ret
