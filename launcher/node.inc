; The two ways in which the launcher starts Node.js: for a lone run, and as the helper.

LONGEST_REASON          equ 256

        section .bss
why_alone:              resb 32 + LONGEST_REASON
script:                 resb PATH_MAX + 64

        section .text
        string env, "/usr/bin/env"
        string node, "node"

; Puts into `script` the path of the package's file that rsi names. The launcher is in the package's dist/native,
; so a package can be moved. If the launcher has been copied out of it, the folder that the build recorded serves.
find_script:
        string own_link, "/proc/self/exe"
        string up_to_package, "/../.."
        string package, PACKAGE

        push rsi
        sys readlink, own_link, script, PATH_MAX
        js .recorded
        lea edi, [script + rax]
.back:  dec edi
        cmp byte [rdi], '/'
        jne .back
        mov esi, up_to_package
        call append
        mov rsi, [rsp]
        call append
        sys access, script, R_OK
        jz .found
.recorded:
        mov edi, script
        mov esi, package
        call append
        mov rsi, [rsp]
        call append
.found: pop rsi
        ret

; Becomes `env JAS_WHY_ALONE=REASON node bin/COMMAND ARGUMENTS`, for the reason at rsi. It does not return.
run_alone:
        string reason_variable, "JAS_WHY_ALONE="
        string command_script, "/bin/", COMMAND

        push rsi
        mov edi, why_alone
        mov esi, reason_variable
        call append
        pop rsi
        call append
        mov esi, command_script
        call find_script

        ; The new list of arguments is built on the stack, from its end.
        push 0
        mov rcx, [argument_count]
        mov rsi, [arguments]
.next:  jrcxz .start
        dec rcx
        push qword [rsi + 8 * rcx]
        jmp .next
.start: push script
        push node
        push why_alone
        push env
        sys execve, env, rsp, [environment]

        string cannot_start, COMMAND, ": error: cannot start Node.js through /usr/bin/env", 10
        mov esi, cannot_start
        call length_of
        sys write, 2, cannot_start, rcx
        sys exit, 1

LISTENING_DESCRIPTOR    equ 3

; In a new child, becomes the helper, which takes over the listening socket in rbx. It does not return.
become_helper:
        string null_device, "/dev/null"
        string helper_script, "/dist/helper.cjs"
        string unset, "-u"
        string node_options, "NODE_OPTIONS"
        string node_certificates, "NODE_EXTRA_CA_CERTS"

        ; In a session of its own, the helper does not get the terminal's signals. It must keep none of the build's
        ; descriptors, since make and its callers wait until their pipes are closed.
        sys setsid
        sys open, null_device, O_RDWR
        js .failed
        mov ebp, eax
        sys dup2, rbp, 0
        sys dup2, rbp, 1
        sys dup2, rbp, 2
        sys dup2, rbx, LISTENING_DESCRIPTOR
        sys close_range, LISTENING_DESCRIPTOR + 1, 0x7fffffff, 0
        jz .closed
        sys getrlimit, RLIMIT_NOFILE, buffer ; Linux before 5.9 needs them closed one by one.
        mov ebp, 1 << 20
        cmp rbp, [buffer]
        cmova rbp, [buffer]
.close: sys close, rbp
        dec ebp
        cmp ebp, LISTENING_DESCRIPTOR
        ja .close
.closed:
        mov esi, helper_script
        call find_script
        sys execve, env, .arguments, [environment]
.failed:
        sys exit, 1

        [section .rodata]
        align 8, db 0
.arguments:
        dq env, unset, node_options, unset, node_certificates, node, script, address + sockaddr_un.path, 0
        __?SECT?__
