/** Lists of registers with consecutive DWARF numbers, each keyed by its first number. They follow the System V ABIs. */
type Numbering = Readonly<Record<number, string>>;

const series = (prefix: string, start: number, end: number): string =>
  Array.from({ length: end - start }, (_, i) => `${prefix}${start + i}`).join(" ");

const amd64 = (): Numbering => ({
  0: `rax rdx rcx rbx rsi rdi rbp rsp ${series("r", 8, 16)} rip`,
  17: `${series("xmm", 0, 16)} ${series("st", 0, 8)} ${series("mm", 0, 8)} rflags es cs ss ds fs gs`,
  58: "fs.base gs.base",
  62: `tr ldtr mxcsr fcw fsw ${series("xmm", 16, 32)}`,
  118: series("k", 0, 8),
  130: series("r", 16, 32),
});

const i386 = (): Numbering => ({
  0: "eax ecx edx ebx esp ebp esi edi eip eflags",
  11: series("st", 0, 8),
  21: `${series("xmm", 0, 8)} ${series("mm", 0, 8)} fcw fsw mxcsr es cs ss ds fs gs`,
  48: "tr ldtr",
  93: series("k", 0, 8),
});

export function dwarfRegisters(is64: boolean): Map<string, number> {
  const numbers = new Map<string, number>();
  for (const [first, names] of Object.entries(is64 ? amd64() : i386())) {
    for (const [i, name] of names.split(" ").entries()) numbers.set(name, Number(first) + i);
  }
  return numbers;
}
