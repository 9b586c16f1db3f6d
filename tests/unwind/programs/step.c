// Runs `subject(n)` for each n below COUNT, one instruction at a time. After every instruction it has the platform's
// own unwinder walk up to `stepped`, and compares the registers that it finds with those that `stepped` had set.
#include <stdint.h>
#include <stdio.h>

#define COUNT 12
#define MAGIC 0x5a5a000000000000
#define TRAP_FLAG 0x100

void stepped(uint64_t n);
extern char stepped_return[];
uint64_t stepped_stack;
static int steps, failures;

// The subjects call this, so that they are also unwound from within a call.
__attribute__((noinline)) uint64_t callback(uint64_t n) {
  __asm__ volatile("mov $-1, %%rcx; mov $-1, %%rdx; mov $-1, %%r8; mov $-1, %%r9; mov $-1, %%r10; mov $-1, %%r11"
                   ::: "rcx", "rdx", "r8", "r9", "r10", "r11");
  return n * 3 + 1;
}

static void judge(const char *wrong, uint64_t address) {
  steps++;
  if (wrong && failures++ < 10) printf("%s is wrong at %llx\n", wrong, (unsigned long long)address);
}

#ifdef _WIN32
#include <windows.h>

static const char *check(CONTEXT context) {
  for (int depth = 0; context.Rip != (uint64_t)stepped_return; depth++) {
    DWORD64 base, frame;
    void *data;
    RUNTIME_FUNCTION *entry = RtlLookupFunctionEntry(context.Rip, &base, NULL);
    if (depth == 50 || (!entry && depth > 0)) return "the return address";
    if (entry) RtlVirtualUnwind(0, base, context.Rip, entry, &context, &data, &frame, NULL);
    else context.Rip = *(uint64_t *)context.Rsp, context.Rsp += 8;
  }
  if (context.Rsp != stepped_stack) return "rsp";
  for (int i = 0; i < 16; i++) {
    if (0xf0e8 >> i & 1 && (&context.Rax)[i] != MAGIC + i) return "a general register";
    M128A vector = (&context.Xmm0)[i];
    if (i >= 6 && (vector.Low != MAGIC + 16 + i || vector.High != vector.Low)) return "a vector register";
  }
  return NULL;
}

static LONG CALLBACK on_step(EXCEPTION_POINTERS *exception) {
  CONTEXT *context = exception->ContextRecord;
  if (exception->ExceptionRecord->ExceptionCode != EXCEPTION_SINGLE_STEP) {
    printf("crashed after %d steps\n", steps);
    fflush(stdout);
    ExitProcess(1);
  }
  if (context->Rip == (uint64_t)stepped_return) context->EFlags &= ~TRAP_FLAG;
  else {
    context->EFlags |= TRAP_FLAG;
    judge(check(*context), context->Rip);
  }
  return EXCEPTION_CONTINUE_EXECUTION;
}

static void listen_for_steps(void) { AddVectoredExceptionHandler(1, on_step); }
#define VECTORS(line) ".irp n, 6,7,8,9,10,11,12,13,14,15\n" line "\n.endr\n"
#define WINDOWS_ONLY(lines) lines

#else
#include <signal.h>
#include <ucontext.h>
#include <unwind.h>

static _Unwind_Reason_Code visit(struct _Unwind_Context *context, void *result) {
  // DWARF numbers rbp as 6, where its encoding has 5.
  static const int columns[] = {3, 6, 12, 13, 14, 15};
  const char **wrong = result;
  if (_Unwind_GetIP(context) != (uint64_t)stepped_return) return _URC_NO_REASON;
  *wrong = _Unwind_GetCFA(context) == stepped_stack ? NULL : "rsp";
  for (int i = 0; i < 6; i++)
    if (_Unwind_GetGR(context, columns[i]) != MAGIC + (columns[i] == 6 ? 5 : columns[i])) *wrong = "a general register";
  return _URC_END_OF_STACK;
}

static void on_step(int signal, siginfo_t *info, void *saved) {
  greg_t *registers = ((ucontext_t *)saved)->uc_mcontext.gregs;
  const char *wrong = "the return address";
  if (registers[REG_RIP] == (greg_t)stepped_return) registers[REG_EFL] &= ~TRAP_FLAG;
  else {
    _Unwind_Backtrace(visit, &wrong);
    judge(wrong, registers[REG_RIP]);
  }
}

static void listen_for_steps(void) {
  sigaction(SIGTRAP, &(struct sigaction){.sa_sigaction = on_step, .sa_flags = SA_SIGINFO}, NULL);
}
#define VECTORS(line)
#define WINDOWS_ONLY(lines)
#endif

// The first step ends after the instruction that follows `popfq`, and so at the subject's first instruction.
__asm__(".intel_syntax noprefix\n.text\n.globl stepped\nstepped:\n"
        ".irp r, rbx,rbp,rsi,rdi,r12,r13,r14,r15\n push \\r\n.endr\n sub rsp, 200\n"
        VECTORS("movups [rsp + 16 * \\n - 64], xmm\\n")
        VECTORS("mov rax, 0x5a5a000000000010 + \\n\n movq xmm\\n, rax\n punpcklqdq xmm\\n, xmm\\n")
        "mov rbx, 0x5a5a000000000003\n mov rbp, 0x5a5a000000000005\n"
        WINDOWS_ONLY("mov rsi, 0x5a5a000000000006\n mov rdi, 0x5a5a000000000007\n")
        ".irp n, 12,13,14,15\n mov r\\n, 0x5a5a000000000000 + \\n\n.endr\n"
        "mov [rip + stepped_stack], rsp\n pushfq\n or dword ptr [rsp], 0x100\n popfq\n call subject\n"
        "stepped_return:\n"
        VECTORS("movups xmm\\n, [rsp + 16 * \\n - 64]")
        "add rsp, 200\n.irp r, r15,r14,r13,r12,rdi,rsi,rbp,rbx\n pop \\r\n.endr\n ret\n.att_syntax");

int main(void) {
  setvbuf(stdout, NULL, _IONBF, 0);
  listen_for_steps();
  for (int n = 0; n < COUNT; n++) stepped(n);
  printf("%d steps, %d wrong\n", steps, failures);
}
