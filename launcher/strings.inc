; Routines for strings that end with a zero byte.

; `string NAME, "text"` defines a constant string, from any place in the code.
%macro string 2+
        [section .rodata]
..@%1:  db %2, 0
%1      equ ..@%1
        __?SECT?__
%endmacro

        section .text

; Copies the string at rsi to rdi, and leaves rdi at its zero, ready for the next piece.
append:
        lodsb
        stosb
        test al, al
        jnz append
        dec rdi
        ret

; Writes eax in decimal at rdi, and leaves rdi after it.
append_number:
        xor edx, edx
        mov ecx, 10
        div ecx
        test eax, eax
        jz .digit
        push rdx                        ; The higher digits go first.
        call append_number
        pop rdx
.digit: lea eax, [rdx + '0']
        stosb
        ret

; Gives the length of the string at rsi, in rcx.
length_of:
        mov rcx, -1
.next:  inc rcx
        cmp byte [rsi + rcx], 0
        jne .next
        ret

; If the string at rdi starts with the one at rsi, gives the rest of it in rax. Otherwise gives zero, and sets the
; zero flag. Only rax and rcx are lost.
after_prefix:
        xor ecx, ecx
.next:  mov al, [rsi + rcx]
        test al, al
        jz .found
        cmp al, [rdi + rcx]
        lea rcx, [rcx + 1]
        je .next
        xor eax, eax
        ret
.found: lea rax, [rdi + rcx]
        test rax, rax
        ret

; Gives the value of the variable that rsi names, as in "TMPDIR=", in rax. If the environment has none, it gives
; zero and sets the zero flag.
find_variable:
        mov rdx, [environment]
.next:  mov rax, [rdx]
        test rax, rax
        jz .done
        add rdx, 8
        mov rdi, rax
        call after_prefix
        jz .next
.done:  ret
