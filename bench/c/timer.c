/* timer sleep|spin PERIOD_US SECONDS PRIORITY: the loop of tick.c on a timerfd, or spinning on the clock. */
#define _GNU_SOURCE
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "magnet.h"

static int by_size(const void *a, const void *b) {
  int64_t first = *(const int64_t *)a, second = *(const int64_t *)b;
  return (first > second) - (first < second);
}

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  int spin = strcmp(argv[1], "spin") == 0;
  int64_t period = 1000LL * atoi(argv[2]), ticks = 1000000000LL * atoi(argv[3]) / period, calls = 0, tick = 0;
  struct sched_param priority = {.sched_priority = atoi(argv[4])};
  if (priority.sched_priority > 0 && sched_setscheduler(0, SCHED_FIFO, &priority) < 0) return 1;
  int64_t *lateness = malloc((size_t)ticks * sizeof *lateness);
  if (!lateness) return 1;
  memset(lateness, 1, (size_t)ticks * sizeof *lateness);
  magnet_init();

  int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  int64_t first = now_ns() + period;
  struct itimerspec schedule = {{period / 1000000000, period % 1000000000}, {first / 1000000000, first % 1000000000}};
  if (!spin && timerfd_settime(timer, TFD_TIMER_ABSTIME, &schedule, NULL) < 0) return 1;
  while (tick < ticks) {
    int64_t due = first + tick * period, now;
    uint64_t expirations;
    if (spin) {
      do now = now_ns(); while (now < due);
      expirations = (uint64_t)((now - due) / period + 1);
    } else {
      if (read(timer, &expirations, sizeof expirations) < 0) return 1;
      now = now_ns();
    }
    lateness[calls++] = now - due;
    tick += (int64_t)expirations;
    while (expirations-- > 0) magnet_step();
    magnet_regulate(50);
  }

  qsort(lateness, (size_t)calls, sizeof *lateness, by_size);
  printf("{\"median\": %.3f, \"p99\": %.3f, \"missed\": %.4f, \"check\": %.17g}\n", (double)lateness[calls / 2] / 1000,
         (double)lateness[calls * 99 / 100] / 1000, 100.0 * (double)(tick - calls) / (double)tick, current);
  free(lateness);
  return 0;
}
