// Throws through each hand-written function that makes a call, while values are live in the preserved registers.
#include <cstdint>
#include <cstdio>
#include <stdexcept>

extern "C" void subject(uint64_t n);
extern "C" uint64_t callback(uint64_t) { throw std::runtime_error("thrown"); }

int main(int count, char **) {
  uint64_t a = count, b = count + 1, c = count + 2, d = count + 3;
  int caught = 0;
  for (int n = 0; n < 10; n++) {
    try {
      subject(n);
    } catch (const std::runtime_error &) {
      caught++;
    }
    a += b, b += c, c += d, d += 1;
  }
  std::printf("%d caught, %d %d %d %d\n", caught, int(a), int(b), int(c), int(d));
}
