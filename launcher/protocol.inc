; What the launcher and the helper say to each other. src/resident/protocol.ts describes the same messages.

; The launcher speaks first. The strings are the command's name, the working folder, the arguments and the
; environment, each with a closing zero.
struc greeting
    .length:            resd 1          ; This counts the bytes of the strings.
    .argument_count:    resd 1
    .terminals:         resd 1          ; Bit N is set if descriptor N is a terminal.
    .strings:
endstruc

; Each message from the helper is its length in 32 bits, and then one or more orders.
struc order
    .action:            resd 1          ; This is an index into the table `actions`.
    .number:            resd 1          ; This is a descriptor, an exit status or flags.
    .temporary:         resd 1          ; These three are offsets from the start of the order.
    .data:              resd 1
    .end:               resd 1
    .name:
endstruc

; The launcher answers the orders that ask about a file.
struc answer
    .result:            resq 1          ; This is zero, or an error's number with a minus sign.
    .status:            resb stat_size
endstruc
