; A shared library that exports a variable and a function.

default rel
global counter:data 4
global counter_add:function (counter_add.end - counter_add)

section .data
counter: dd 40

section .text
; int counter_add(int step)
counter_add:
        ; The loader may move an exported variable into the program, so its address comes from the GOT.
        mov     rdx, [counter wrt ..got]
        add     [rdx], edi
        mov     eax, [rdx]
        ret
.end:
