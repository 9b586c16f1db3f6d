#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { LONGEST = 1000 };

uint64_t sad_avx2(const uint8_t *a, const uint8_t *b, size_t count);

static uint64_t sad_c(const uint8_t *a, const uint8_t *b, size_t count) {
  uint64_t sum = 0;
  for (size_t i = 0; i < count; i++) sum += abs(a[i] - b[i]);
  return sum;
}

int main(void) {
  if (!__builtin_cpu_supports("avx2")) {
    puts("this processor has no AVX2");
    return 0;
  }
  uint8_t a[LONGEST], b[LONGEST];
  for (size_t i = 0; i < LONGEST; i++) {
    a[i] = rand();
    b[i] = rand();
  }
  for (size_t count = 0; count <= LONGEST; count++) {
    if (sad_avx2(a, b, count) != sad_c(a, b, count)) {
      printf("AVX2 and C differ at length %zu\n", count);
      return 1;
    }
  }
  printf("AVX2 and C agree on every length up to %d\n", LONGEST);
  return 0;
}
