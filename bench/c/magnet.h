/* The converter and plant of subjects/loop.ts. */
#ifndef MAGNET_H
#define MAGNET_H

#include "blocks.h"

static struct fir fir;
static struct pid pid;
static double resistance, gain, current, voltage;

static inline void magnet_init(void) {
  fir_init(&fir, 8);
  pid_init(&pid, 4, 200, 0, 1e-4, 40);
  resistance = setting(0.5);
  gain = -expm1(-resistance * 1e-4 / 0.02) / resistance;
}

static inline void magnet_step(void) { current += gain * (voltage - resistance * current); }

static inline void magnet_regulate(double reference) { voltage = pid_control(&pid, reference, fir_filter(&fir, current)); }

#endif
