/* tick ROUNDS: the twin of subjects/tick.ts, as a bare loop with no scheduler. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>

#include "magnet.h"

static void run(double reference, int ticks) {
  for (int tick = 0; tick < ticks; tick++) {
    magnet_step();
    magnet_regulate(reference);
  }
}

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  magnet_init();
  double best = INFINITY;
  for (int round = 0; round < atoi(argv[1]); round++) {
    int64_t began = now_ns();
    run(setting(round % 2 == 0 ? 50 : -50), 100000);
    best = fmin(best, (double)(now_ns() - began) / 100000);
  }
  run(setting(10), 200);
  printf("{\"ns\": %.4f, \"check\": %.17g}\n", best, current);
  return 0;
}
