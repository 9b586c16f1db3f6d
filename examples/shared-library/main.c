#include <stdio.h>

extern int counter;
int counter_add(int step);

int main(void) {
  int returned = counter_add(2);
  printf("the library says %d, and the program sees %d\n", returned, counter);
  return 0;
}
