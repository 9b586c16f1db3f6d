import { describe, expect, it } from "vitest";
import { assemble } from "../support/assemble.js";
import { has } from "../support/tools.js";
import { encodes, intel, likeGas, rejects, warns } from "./support.js";

const DATA = "C = 5; .data; .long 0; d: .long 0; .text; ";

describe.skipIf(!has("as"))("as GNU as reads them", () => {
  it.each([
    // Memory or immediate
    "mov eax, [5]; mov eax, ds:5; mov eax, flat:5; mov eax, C; mov eax, [C]; mov eax, C[1]; mov eax, dword ptr C",
    "mov eax, d; mov eax, d+4; mov eax, 4+d; mov eax, [d]+4; mov eax, dword ptr d; lea rax, d; push d; mov eax, $",
    "mov eax, offset d; mov eax, OFFSET FLAT:d+4; mov eax, offset [d]; mov eax, offset ds:d; mov rax, offset d",
    "mov eax, x-y; mov eax, [x-y]; mov eax, dword ptr x-y; x: nop; y: mov eax, y-x",
    "add ebx, offset F; add ebx, F*2; push offset F; mov al, [rbx+F]; shl ebx, offset F; F = 1; add ebx, F",
    "mov eax, ext-.; mov eax, 1f-.; 1:",
    // Addresses
    "mov eax, 8[rsp]; mov eax, -8[rbp+rcx*4]; mov eax, [rax][rbx*2][4]; mov eax, d[0+rax*8]; mov eax, 4[rax]+4",
    "mov eax, [rax+rsp]; mov eax, [rax*2]; mov eax, [rax*1]; mov eax, [rax*1+rbx]; mov eax, [r13]; mov eax, [r12]",
    "mov eax, [(rax+1)*2]; mov eax, [2*2*rax-1]; mov eax, [rax+C*4]; mov eax, [rax+rbx*(C-1)]; mov eax, (ebx)",
    "mov eax, d[rip]; mov eax, [rip+d+4]; mov eax, d[rip+4]; mov eax, [rip+C]; mov eax, [rip]; mov eax, [eip+d]",
    "cmp DWORD PTR d[rip], 1000; mov BYTE PTR ext[rip], 1; lea rax, 1f[rip]; 1: lea rax, [rip+1b]",
    "mov eax, ds:[rax]; mov eax, ds:[rbp]; mov eax, ss:[rsp]; mov rax, QWORD PTR fs:40; mov eax, gs:[eax]; mov al, fs:-8",
    "mov rax, [0x1122334455]; movabs rax, d; movabs [1], al; movabs rax, 1; movabs rax, offset d; addr32 mov eax, [5]",
    "mov %rax, %rbx; lea %rax, [%rip+d]; fld %st(1); MOV EAX, Dword Ptr [RBX]",
    // Choices among encodings
    "mov rax, 1; mov rax, 0xffffffff; mov rax, -1; add eax, 0xffffffff; add eax, 1000; add al, 1; test ebx, ecx",
    "xchg eax, eax; xchg rax, rax; xchg ebx, ecx; mov rax, ds; mov ds, ax; int 3; int 4; shl eax, 1; imul eax, 5",
    "vmovaps xmm0, xmm8; vmovss xmm0, xmm1, xmm9; vmovq xmm0, xmm8; vpextrw ecx, xmm10, 1; movq xmm0, [rax]",
    // Spellings
    "shr eax; sal BYTE PTR [rax]; shld eax, ebx; movsx rax, eax; movsx rax, DWORD PTR [rdi]; cltq; cqto; sysretq",
    "movd xmm0, rax; movd rax, xmm0; vmovd xmm0, rax; movq rax, rbx; movq [rax], 1; movq mm0, [rax]; movzb eax, bl",
    "addq rax, 1; addd [rax], 1; movb [rax], 1; pushq 1; pushw 1; popq rax; callq rax; retq; leaveq; lretq",
    "mov [rax], byte ptr 5; mov [rax], dword ptr 5; add eax, dword ptr 5; push word ptr 5; push [rax]",
    "rep stosq; rep stos QWORD PTR es:[rdi], rax; movs BYTE PTR [rdi], fs:[rsi]; lods al, [esi]; scas WORD PTR [rdi]",
    "rep movsb es:[rdi], [rsi]; repz cmpsb; movsd; cmpsd xmm0, xmm1, 1; outs dx, BYTE PTR [rsi]; xlat BYTE PTR [rbx]",
    "fld st(1); fadd st, st(0); fsub st(2), st; fsubp st(1), st; fdivrp; fxch; fstp TBYTE PTR [rax]; fnstsw; fstsw ax",
    "lgdt [rax]; lfs eax, FWORD PTR [rax]; fnsavew [rax]; cmpxchg16b XMMWORD PTR [rax]; nop DWORD PTR [rax]",
    "wait; fcompi st, st(1); fucompi st, st(2); fxsaveq [rax]; xrstorq [rax]",
    // Prefixes and decorations
    "lock add WORD PTR [rax], 1; lock; inc DWORD PTR [rax]; rep; ret; rep ret; rep bsf eax, ebx; rep nop; cs nop",
    "notrack jmp rax; bnd ret; ds jz 1f; 1: rex.W add eax, 1; rex.b push rax; data16 nop; rex64; xacquire lock incd [rax]",
    "{disp32} jmp 1f; 1: {disp8} mov eax, [rax]; {disp32} mov eax, [rax+1]; {vex} vpdpbusd xmm0, xmm1, xmm2; {evex} vmovd eax, xmm0",
    "vaddps zmm1{k1}{z}, zmm2, DWORD PTR [rax+8]{1to16}; vaddpd ymm1, ymm2, QWORD BCST [rax]; vmovups [rax]{k2}, zmm1",
    "vaddps zmm1, zmm2, zmm3, {rn-sae}; vaddps zmm1, zmm2, zmm3{rz-sae}; vcmpps k1 {k2}, zmm2, zmm3, {sae}, 1",
    "vpgatherdd xmm1, [xmm0+rax], xmm2; vgatherqpd zmm1{k1}, QWORD PTR 8[rax+zmm0*8]; vpgatherdd xmm1, [xmm0], xmm2",
    // Branches
    "jmp short 1f; .zero 200; 1: jmp near ptr 1b; jmp .; jmp $+4; loop 1b; jrcxz 1b; xbegin 1b; jmp offset d; call 5",
    "jmp [d]; jmp qword ptr d; call [QWORD PTR [rax+8]]; jmp [QWORD PTR d[0+rax*8]]; jmp d[rip]; call ds:5",
    "jmp far ptr [rax]; jmp fword ptr [rax]; call dword ptr [rax]; ljmp [rax]; lcall [rax]",
    "call ext; jmp ext; jz ext; call ext+4; call ext@PLT; jmp ext@plt; jmp d; call d@PLT; jecxz ext",
    ".globl g, h; .weak w; .hidden h; g: h: w: l: .irp s, g, h, w, l; jmp \\s; call \\s; jmp \\s@PLT; call \\s@PLT; lea rax, \\s[rip]; .endr",
    ".type i, @gnu_indirect_function; i: jmp i; call i; lea rax, i[rip]",
    '.section .text.a, "axG", @progbits, g, comdat; a: .text; call a; call b; jmp b; call .Lb; .section .text.b, "axG", @progbits, g, comdat; b: .Lb:',
    // Relocations
    "mov rax, x@GOTPCREL[rip]; mov eax, [rip+x@GOTPCREL]; add r8d, x@GOTPCREL[rip]; test x@GOTPCREL[rip], rax",
    "call [rip+x@GOTPCREL]; jmp QWORD PTR d@GOTPCREL[rip]; push x@GOTPCREL[rip]; cmp QWORD PTR x@GOTPCREL[rip], 0; movq xmm0, x@GOTPCREL[rip]",
    "data16 lea rdi, x@tlsgd[rip]; .value 0x6666; rex64; call __tls_get_addr@PLT; data16 rex64 call f@PLT",
    "mov eax, fs:x@tpoff+4; lea rdi, x@tlsld[rip]; mov eax, x@dtpoff[rax]; add rax, x@gottpoff[rip]; add rax, offset x@tpoff",
    "lea rax, x@TLSDESC[rip]; call [QWORD PTR x@TLSCALL[rax]]; mov eax, offset x@SIZE",
    "1: lea rbx, _GLOBAL_OFFSET_TABLE_[rip]; movabs r11, OFFSET FLAT:_GLOBAL_OFFSET_TABLE_-1b",
    "movabs rax, offset d@GOTOFF; movabs rax, offset x@GOT; movabs rax, offset x@PLTOFF",
  ])("%s", (source) => likeGas(DATA + source));

  it.each([
    "add ebx, OFFSET FLAT:_GLOBAL_OFFSET_TABLE_; 1: nop; add eax, offset _GLOBAL_OFFSET_TABLE_+(.-1b)",
    "mov eax, x@GOT[ebx]; call [DWORD PTR x@GOT[ebx]]; push x@GOT[ebx]; lea eax, d@GOTOFF[ebx+ecx*4]; mov eax, x@GOT",
    "lea eax, x@tlsgd[0+ebx*1]; mov eax, gs:x@ntpoff; mov eax, x@gotntpoff[ebx]; mov eax, x@indntpoff; lea eax, x@tlsldm[ebx]",
    "mov eax, d; call ext; call ext@PLT; jmp dword ptr [eax]; jmp 8:0x100; ljmp 8, 0x100; call 8:d; pusha; lgdt FWORD PTR [eax]; lgdtw [eax]",
    "r8: mov eax, DWORD PTR r8",
    ".code16; mov ax, [bx+si+4]; mov eax, [ebx]; jmp dword ptr [bx]; jmp 0:0x7c00; call 1f; 1: pushd 1; lgdtd [bx]",
  ])("in 32 bits: %s", (source) =>
    likeGas(`.data; .long 0; d: .text; ${source.replace("r8:", ".comm r8, 4;")}`, "elf32"),
  );

  it("in x32", () => likeGas("f: .cfi_startproc; lea eax, f[rip]; call g; .cfi_endproc; .data; .long f", "elfx32"));
});

describe("what GNU as misreads in silence", () => {
  it.each(["mov eax, dword [rdi+8]", "inc byte [rdi]", "mov eax, dword fs:[rdi]", "push qword 5", "mov al, byte x"])(
    "%s",
    (source) => void rejects(source, "gnu-missing-ptr"),
  );

  it("a number that is defined after its use", () => {
    rejects('mov edx, len / .data / text: .ascii "abc" / len = . - text', "gnu-late-constant");
    warns("mov edx, len / len = 3", "gnu-late-constant", { strict: false });
    encodes("mov edx, offset len / len = 3", "ba 03 00 00 00");
  });

  it("brackets that make no memory operand", () => void rejects("mov eax, [1]+2", "gnu-bad-operand"));
  it("a register without its `%`", () => void rejects(".intel_syntax / push rax", "gnu-bad-operand"));
  it("a symbol with a register's name", () => void warns("si: ret", "gnu-reserved-name"));
  it("AT&T's operands", () => {
    for (const source of ["movq %rax, %rbx", "pushq $1", "push $1", "addq %rax, %rbx"])
      rejects(source, "gnu-att-syntax");
  });
});

it.each([
  "mov eax, rax+1",
  "mov eax, [rax*3]",
  "mov eax, [rax-rbx]",
  "mov eax, [rax+rbx+rcx]",
  "mov eax, [rax*2+rbx*2]",
  "mov eax, [rax*rbx]",
  "mov eax, [rip+rax]",
  "mov eax, [rax << 1]",
  "mov eax, offset [rax]",
  "mov eax, byte ptr dword ptr [rax]",
  "mov eax, fword ptr [rax]",
  "mov eax, rax:[rbx]",
  "mov eax, fs:gs:[rbx]",
  "add eax, byte ptr 5",
  "addq eax, 1",
  "fld st(8)",
  "movs BYTE PTR [rsi], [rdi]",
  "movs [rdi], [rsi]",
  "stos BYTE PTR fs:[rdi]",
  "stosb [rdi], eax",
  "vaddps zmm0{k0}, zmm1, zmm2",
  "vaddps zmm0, zmm1{k1}, zmm2",
  "ljmp somewhere",
  "jmp far ptr somewhere",
  "sysret",
])("refuses %s", (source) => void rejects(source, "gnu-bad-operand"));

it("reads a function that is named like an operator", () => encodes("mod: call mod", "e8 fb ff ff ff"));

describe("a repeated line", () => {
  it("follows the mode", () => encodes("push 1 / mov eax, 1 / .code16 / mov eax, 1", "6a01 b801000000 66b801000000"));
  it("follows a symbol", () => encodes("n = 1 / push n / n = 2 / push n", "6a01 6a02"));
  it("follows a name for a register", () =>
    encodes("r = rax / push r / r = rbx / push r / r = 1 / push r", "50 53 6a01"));
  it("is reported each time", () => {
    const source = intel(".byte 256 / .byte 256 / mov al, 256 / mov al, 256");
    expect(assemble(source, { strict: false }).diagnostics).toHaveLength(4);
  });
  it("follows a macro", () => encodes("nop / .macro nop / ret / .endm / nop / .purgem nop / nop", "90 c3 90"));
  it("is placed anew if it branches", () => encodes("1: / jmp 1b / jmp 1b / jmp $ / jmp $", "ebfe ebfc ebfe ebfe"));
});
