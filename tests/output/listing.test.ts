import { expect, it } from "vitest";
import { assemble, type Options } from "../support/assemble.js";

const listing = (source: string, options: Options = {}) =>
  new TextDecoder().decode(assemble(source, { listing: true, ...options }).listing);

it("shows offsets, bytes and relocated fields beside every line", () => {
  const source = `extern e
; café
start: mov ebx, 1
  call e
  mov rax, v+2
  align 16
section .data
  db "more than nine bytes"
v: times 1000 db 7
section .bss
  resb 100
`;
  expect(listing(source)).toBe(`\
     1                                  extern e
     2                                  ; café
     3 00000000 BB01000000              start: mov ebx, 1
     4 00000005 E8(00000000)              call e
     5 0000000A 48B8-                     mov rax, v+2
     5 0000000C [1600000000000000]
     6 00000014 90<rep Ch>                align 16
     7                                  section .data
     8 00000000 6D6F7265207468616E-       db "more than nine bytes"
     8 00000009 206E696E6520627974-
     8 00000012 6573
     9 00000014 07<rep 3E8h>            v: times 1000 db 7
    10                                  section .bss
    11 00000000 <res 64h>                 resb 100
`);
});

it("follows includes, macros and repeats", () => {
  const files = { "m.inc": "%macro m 1 /   inc %1 /   ret / %endmacro", "s.inc": "; before / nop / ; after" };
  expect(listing('%include "m.inc" / m eax / %include "s.inc" / %rep 2 / cld / %endrep', { files })).toBe(`\
     1                                  %include "m.inc"
     1                              <1> %macro m 1
     2                              <1>   inc %1
     3                              <1>   ret
     4                              <1> %endmacro
     2                                  m eax
     2 00000000 FFC0                <1>   inc eax
     3 00000002 C3                  <1>   ret
     3                                  %include "s.inc"
     1                              <1> ; before
     2 00000003 90                  <1> nop
     3                              <1> ; after
     4                                  %rep 2
     5 00000004 FC                      cld
     5 00000005 FC                      cld
     6                                  %endrep
`);
});

it("cuts a long run of data short", () => {
  const rows = listing("times 100000 dw 0x1234").trimEnd().split("\n");
  expect(rows.length).toBeLessThan(120);
  expect(rows.at(-1)).toContain(`<${(200_000 - 1024).toString(16).toUpperCase()}h more>`);
});
