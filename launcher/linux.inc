; The parts of Linux's x86-64 interface that the launcher uses, and a macro for calling it.

SYS_read                equ 0
SYS_write               equ 1
SYS_open                equ 2
SYS_close               equ 3
SYS_fstat               equ 5
SYS_poll                equ 7
SYS_mmap                equ 9
SYS_rt_sigaction        equ 13
SYS_rt_sigprocmask      equ 14
SYS_ioctl               equ 16
SYS_access              equ 21
SYS_dup2                equ 33
SYS_nanosleep           equ 35
SYS_sendfile            equ 40
SYS_socket              equ 41
SYS_connect             equ 42
SYS_bind                equ 49
SYS_listen              equ 50
SYS_setsockopt          equ 54
SYS_getsockopt          equ 55
SYS_fork                equ 57
SYS_execve              equ 59
SYS_exit                equ 60
SYS_flock               equ 73
SYS_getcwd              equ 79
SYS_rename              equ 82
SYS_mkdir               equ 83
SYS_unlink              equ 87
SYS_readlink            equ 89
SYS_umask               equ 95
SYS_getrlimit           equ 97
SYS_geteuid             equ 107
SYS_setsid              equ 112
SYS_rt_sigpending       equ 127
SYS_time                equ 201
SYS_newfstatat          equ 262
SYS_utimensat           equ 280
SYS_close_range         equ 436

EINTR                   equ 4
EBADF                   equ 9
EAGAIN                  equ 11

O_RDONLY                equ 0
O_WRONLY                equ 1
O_RDWR                  equ 2
O_CREAT                 equ 0o100
O_EXCL                  equ 0o200
O_NONBLOCK              equ 0o4000
O_DIRECTORY             equ 0o200000
O_CLOEXEC               equ 0o2000000
AT_FDCWD                equ -100
AT_SYMLINK_NOFOLLOW     equ 0x100
R_OK                    equ 4
LOCK_EX                 equ 2
LOCK_NB                 equ 4
LOCK_UN                 equ 8
S_IFMT                  equ 0o170000
S_IFDIR                 equ 0o040000
S_IFREG                 equ 0o100000
TCGETS                  equ 0x5401
POLLOUT                 equ 4

AF_UNIX                 equ 1
SOCK_STREAM             equ 1
SOL_SOCKET              equ 1
SO_PEERCRED             equ 17
SO_RCVTIMEO             equ 20
SO_SNDTIMEO             equ 21

SIGHUP                  equ 1
SIGINT                  equ 2
SIGPIPE                 equ 13
SIGTERM                 equ 15
SIGXFSZ                 equ 25
SIG_IGN                 equ 1
SIG_SETMASK             equ 2
SIGSET_SIZE             equ 8

PROT_READ               equ 1
PROT_WRITE              equ 2
MAP_PRIVATE             equ 2
MAP_ANONYMOUS           equ 0x20

RLIMIT_CPU              equ 0
RLIMIT_DATA             equ 2
RLIMIT_NOFILE           equ 7
RLIMIT_AS               equ 9
RLIM_INFINITY           equ -1

PATH_MAX                equ 4096

struc stat
    .device:            resq 1
    .inode:             resq 1
                        resq 1
    .mode:              resd 1
    .owner:             resd 1
                        resq 2
    .size:              resq 1
                        resq 4
    .modified:          resq 1          ; In seconds.
    .modified_ns:       resq 1
                        resq 5
endstruc

struc sockaddr_un
    .family:            resw 1
    .path:              resb 108
endstruc

struc ucred
    .process:           resd 1
    .user:              resd 1
    .group:             resd 1
endstruc

; `sys read, 0, buffer, 10` makes a system call. The arguments are loaded from left to right, so a later one must
; not be in a register that an earlier one goes to. The result is in rax, and the flags are set from it: `js`
; jumps on an error. Besides the registers of the arguments, rcx and r11 are lost.
%macro sys 1-7
  %if %0 > 1
        mov rdi, %2
  %endif
  %if %0 > 2
        mov rsi, %3
  %endif
  %if %0 > 3
        mov rdx, %4
  %endif
  %if %0 > 4
        mov r10, %5
  %endif
  %if %0 > 5
        mov r8, %6
  %endif
  %if %0 > 6
        mov r9, %7
  %endif
        mov eax, SYS_%1
        syscall
        test rax, rax
%endmacro
