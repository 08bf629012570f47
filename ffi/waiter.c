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
/* Four steps up after a late wake-up and one down after an early one settle where four in five are on time. */
#define LEAD_STEP 250
#define LONGEST_LEAD 60000

struct vslib_waiter {
  struct pollfd fds[FIRST_SOURCE + VSLIB_WAITER_MAX_SOURCES];
  int sources;
  double armed;      /* The timerfd's deadline, to spare a system call when it stays the same. */
  double lead;       /* How long before a deadline an early sleep ends. */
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

static int spin_until(vslib_waiter *waiter, double deadline, double *now) {
  for (;;) {
    int ready = poll_from(waiter, FIRST_SOURCE, 0);
    vslib_clock_read(now);
    if (ready != 0 || *now >= deadline) return ready;
    if (atomic_load_explicit(&waiter->woken, memory_order_relaxed) && atomic_exchange(&waiter->woken, false)) return 0;
  }
}

int vslib_waiter_wait(vslib_waiter *waiter, struct vslib_wait *wait) {
  double deadline = wait->deadline < NEVER ? wait->deadline : NEVER;
  vslib_clock_read(&wait->now);
  if (wait->spin != 0 || wait->now >= deadline) return spin_until(waiter, deadline, &wait->now);

  /* At least half of the wait is slept, so that a slow machine does not end up spinning all the time. */
  double half = (deadline - wait->now) / 2;
  double alarm = wait->early == 0 || deadline == NEVER ? deadline : deadline - (waiter->lead < half ? waiter->lead : half);
  int ready = sleep_until(waiter, alarm);
  vslib_clock_read(&wait->now);
  if (ready != 0 || wait->early == 0 || wait->now < alarm) return ready;
  if (wait->now - alarm > waiter->lead) waiter->lead += waiter->lead < LONGEST_LEAD ? 4 * LEAD_STEP : 0;
  else if (waiter->lead >= LEAD_STEP) waiter->lead -= LEAD_STEP;
  /* A wake-up that came with the alarm has been consumed, and is answered at the deadline, a few microseconds on. */
  return wait->now < deadline ? spin_until(waiter, deadline, &wait->now) : 0;
}
