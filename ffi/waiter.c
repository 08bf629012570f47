#include "internal.h"

#include <errno.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

enum { TIMER, WAKE, FIRST_SOURCE };

/* Later than any deadline that fits an int64_t. */
#define NEVER 9e18

struct vslib_waiter {
  struct pollfd fds[FIRST_SOURCE + VSLIB_WAITER_MAX_SOURCES];
  int sources;
  double armed;      /* The timerfd's deadline, to spare a system call when it stays the same. */
  atomic_bool woken; /* Lets a spinning thread see a wake-up without a system call. */
};

void vslib_clock_read(double *now) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  *now = (double)((int64_t)time.tv_sec * 1000000000 + time.tv_nsec);
}

int vslib_waiter_open(vslib_waiter **out) {
  vslib_waiter *waiter = calloc(1, sizeof *waiter);
  if (!waiter) return -ENOMEM;
  int timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
  int wake = timer < 0 ? -1 : eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  int status = wake < 0 ? -errno : 0;
  waiter->fds[TIMER] = (struct pollfd){timer, POLLIN, 0};
  waiter->fds[WAKE] = (struct pollfd){wake, POLLIN, 0};
  waiter->armed = NEVER;
  if (status < 0) vslib_waiter_close(waiter);
  else *out = waiter;
  return status;
}

void vslib_waiter_close(vslib_waiter *waiter) {
  if (!waiter) return;
  if (waiter->fds[TIMER].fd >= 0) close(waiter->fds[TIMER].fd);
  if (waiter->fds[WAKE].fd >= 0) close(waiter->fds[WAKE].fd);
  free(waiter);
}

int vslib_waiter_add(vslib_waiter *waiter, const vslib_uio *uio) {
  if (waiter->sources == VSLIB_WAITER_MAX_SOURCES) return -ENOSPC;
  waiter->fds[FIRST_SOURCE + waiter->sources] = (struct pollfd){uio->fd, POLLIN, 0};
  return waiter->sources++;
}

int vslib_waiter_wake(vslib_waiter *waiter) {
  atomic_store(&waiter->woken, true);
  return eventfd_write(waiter->fds[WAKE].fd, 1) < 0 ? -errno : 0;
}

/* Polls from the descriptor `first` on, and returns the sources that are ready. */
static int poll_from(vslib_waiter *waiter, int first, int timeout) {
  int count = FIRST_SOURCE + waiter->sources - first;
  if (count == 0) return 0;
  if (poll(waiter->fds + first, (nfds_t)count, timeout) < 0) return errno == EINTR ? 0 : -errno;
  int ready = 0;
  for (int i = 0; i < waiter->sources; i++) ready |= (waiter->fds[FIRST_SOURCE + i].revents != 0) << i;
  return ready;
}

/* Arming also clears an expiry, so the timerfd is never read: the caller counts missed ticks from the clock. */
static int arm(vslib_waiter *waiter, double deadline) {
  if (deadline == waiter->armed) return 0;
  struct itimerspec setting = {{0, 0}, {0, 0}};
  if (deadline < NEVER) {
    setting.it_value = (struct timespec){(int64_t)deadline / 1000000000, (int64_t)deadline % 1000000000};
  }
  if (timerfd_settime(waiter->fds[TIMER].fd, TFD_TIMER_ABSTIME, &setting, NULL) < 0) return -errno;
  waiter->armed = deadline;
  return 0;
}

static int sleep_until(vslib_waiter *waiter, double deadline) {
  int status = arm(waiter, deadline);
  if (status < 0) return status;
  waiter->fds[WAKE].revents = 0;
  int ready = poll_from(waiter, TIMER, -1);
  if (waiter->fds[WAKE].revents) {
    eventfd_t wakes;
    eventfd_read(waiter->fds[WAKE].fd, &wakes);
    atomic_store(&waiter->woken, false);
  }
  return ready;
}

int vslib_waiter_wait(vslib_waiter *waiter, struct vslib_wait *wait) {
  double deadline = wait->deadline < NEVER ? wait->deadline : NEVER;
  if (wait->spin == 0) {
    vslib_clock_read(&wait->now);
    int ready = wait->now < deadline ? sleep_until(waiter, deadline) : poll_from(waiter, FIRST_SOURCE, 0);
    vslib_clock_read(&wait->now);
    return ready;
  }
  for (;;) {
    int ready = poll_from(waiter, FIRST_SOURCE, 0);
    vslib_clock_read(&wait->now);
    if (ready != 0 || wait->now >= deadline) return ready;
    if (atomic_load_explicit(&waiter->woken, memory_order_relaxed) && atomic_exchange(&waiter->woken, false)) return 0;
  }
}
