// Runs the functions that frame.test.ts has built, on a stack that grows as Windows's does: only by its guard page.
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { PAGE = 4096, STACK_SIZE = 1 << 21 };

// Each calls one function on that stack, and gives the mask of the caller's registers that it changed.
extern struct { long (*run)(char *stack, long *result); } cases[];
static char *lowest_usable;

static void on_fault(int signal, siginfo_t *info, void *context) {
  char *at = info->si_addr;
  if (at < lowest_usable - PAGE || at >= lowest_usable) _exit(write(2, "past the guard page\n", 20));
  lowest_usable -= PAGE;
  mprotect(lowest_usable, PAGE, PROT_READ | PROT_WRITE);
}

#define WEIGH(name, abi) \
  __attribute__((abi)) long name(long a, long b, long c, long d, long e, long f, long g, long h) { \
    if ((uintptr_t)__builtin_frame_address(0) % 16 != 0) return -1; \
    return ((((((a * 10 + b) * 10 + c) * 10 + d) * 10 + e) * 10 + f) * 10 + g) * 10 + h; \
  }

// Without optimisation, the second stores its first four arguments in its shadow space.
WEIGH(weigh_sysv64, sysv_abi)
WEIGH(weigh_win64, ms_abi)

int main(void) {
  sigaltstack(&(stack_t){.ss_sp = malloc(1 << 17), .ss_size = 1 << 17}, NULL);
  sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK}, NULL);
  char *stack = mmap(NULL, STACK_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  for (int i = 0; cases[i].run; i++) {
    long changed = 0, result = 0, first = 0;
    // The function starts at each of several distances from the guard page.
    for (int depth = 0; depth < 256; depth += 16) {
      mprotect(stack, STACK_SIZE, PROT_NONE);
      lowest_usable = stack + STACK_SIZE - PAGE;
      mprotect(lowest_usable, PAGE, PROT_READ | PROT_WRITE);
      changed |= cases[i].run(lowest_usable + depth, &result);
      if (depth == 0) first = result;
      else if (result != first) first = -2;
    }
    printf("%ld %ld\n", changed, first);
  }
}
