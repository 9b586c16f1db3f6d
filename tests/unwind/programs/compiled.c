// Functions for which compilers make each kind of frame.
#include <stdarg.h>
#include <stdint.h>

#define KEPT __attribute__((noinline))
#define ESCAPE(pointer) __asm__ volatile("" : : "r"(pointer) : "memory")

uint64_t callback(uint64_t n);

KEPT uint64_t many_registers(uint64_t n) {
  uint64_t a = callback(n), b = callback(a), c = callback(b), d = callback(c), e = callback(d), f = callback(e);
  return callback(a * b) + (c ^ d) * e - f * n + a;
}

KEPT static uint64_t recursive(uint64_t n) { return n < 2 ? callback(n) : recursive(n - 1) * 3 ^ recursive(n - 2); }

KEPT uint64_t variable_frame(uint64_t n) {
  uint64_t sum = 0;
  for (uint64_t round = 1; round < 3; round++) {
    uint64_t items[n + round];
    items[n] = callback(round);
    ESCAPE(items);
    sum += items[n] + callback(sum);
  }
  return sum;
}

KEPT uint64_t realigned(uint64_t n) {
  _Alignas(64) uint64_t block[8];
  block[n & 7] = callback(n);
  ESCAPE(block);
  return block[n & 7] + callback(n) + n;
}

// With both a variable and a realigned frame, gcc reaches the caller's frame through a pointer in memory.
KEPT uint64_t both(uint64_t n, int a, int b, int c, int d, int e, int on_stack) {
  _Alignas(64) uint64_t block[8];
  char *more = __builtin_alloca(n * 8 + 8);
  ESCAPE(block);
  ESCAPE(more);
  return callback(n) + a + b + c + d + e + on_stack;
}

KEPT static uint64_t variadic(int count, ...) {
  va_list items;
  va_start(items, count);
  uint64_t sum = 0;
  while (count-- > 0) sum += callback(va_arg(items, uint64_t));
  va_end(items);
  return sum;
}

__attribute__((cold, noinline)) uint64_t rare(uint64_t n) { return callback(n) + 1; }

KEPT uint64_t with_cold_part(uint64_t n) {
  uint64_t first = callback(n);
  if (n == 5) first += rare(first) * rare(n);
  return callback(first) + n;
}

KEPT uint64_t early_exit(uint64_t n) {
  if (n & 1) return n;
  return callback(n) * callback(n + 1) + n;
}

KEPT uint64_t large_frame(uint64_t n) {
  char buffer[20000];
  ESCAPE(buffer);
  return callback(n) + 1;
}

KEPT static uint64_t through_pointer(uint64_t n) { return callback(n) + callback(n + 2); }
uint64_t (*volatile pointer)(uint64_t) = through_pointer;

KEPT uint64_t tail_calls(uint64_t n) {
  uint64_t first = callback(n);
  return first & 2 ? pointer(first + n) : early_exit(first ^ n);
}

uint64_t subject(uint64_t n) {
  uint64_t first = with_cold_part(n) + tail_calls(n);
  switch (n) {
  case 0: return first + many_registers(n);
  case 1: return first * recursive(4);
  case 2: return first - variable_frame(n);
  case 3: return first ^ realigned(n);
  case 4: return first | both(n, 1, 2, 3, 4, 5, 6);
  case 5: return first & variadic(7, n, n, n, n, n, n, n);
  case 6: return first + 2 * large_frame(n);
  case 7: return early_exit(first);
  default: return first;
  }
}
