/* block NAME PASSES: the twin of subjects/block.ts. Prints nanoseconds per sample and the sum of the outputs. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "blocks.h"

enum { SAMPLES = 2000 };
static double a[SAMPLES], b[SAMPLES], c[SAMPLES], angle[SAMPLES], out[SAMPLES];
static struct fir fir;
static struct iir iir;
static struct pid pid;
static struct rst rst;
static struct pll pll;

/* A block is called once per interrupt, so its state lives in memory between samples, not in registers. */
#define PASS(name, expression) \
  static void name(void) { \
    for (int i = 0; i < SAMPLES; i++) { \
      out[i] = (expression); \
      __asm__ volatile("" ::: "memory"); \
    } \
  }

static inline double sum(struct dq0 frame) { return frame.d + frame.q + frame.zero; }

PASS(fir_pass, fir_filter(&fir, a[i]))
PASS(iir_pass, iir_filter(&iir, a[i]))
PASS(pid_pass, pid_control(&pid, a[i], b[i]))
PASS(rst_pass, rst_control(&rst, a[i], b[i]))
PASS(dq0_pass, sum(abc_to_dq0(a[i], b[i], c[i], angle[i])))
PASS(pll_pass, pll_synchronise(&pll, a[i], b[i], c[i]))

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  for (int i = 0; i < SAMPLES; i++) {
    angle[i] = TAU * (i % 200) / 200;
    a[i] = sin(angle[i] + 1) + 0.1, b[i] = sin(angle[i] + 1 - TAU / 3) + 0.1, c[i] = sin(angle[i] + 1 + TAU / 3) + 0.1;
  }
  fir_init(&fir, strcmp(argv[1], "fir82") == 0 ? 82 : 8);
  iir = (struct iir){.b0 = setting(0.2), .b1 = setting(0.4), .b2 = setting(0.2), .a1 = setting(-0.4), .a2 = setting(0.2)};
  pid_init(&pid, 2, 40, 0.001, 1e-4, 100);
  rst = (struct rst){.r0 = setting(3), .r1 = setting(-2), .r2 = setting(0.5), .s1 = setting(-0.9), .s2 = setting(0.2),
                     .t0 = setting(3), .t1 = setting(-2), .t2 = setting(0.5), .limits = limits_of(100)};
  pll.period = setting(1e-4), pll.rated = setting(TAU * 50);
  pid_init(&pll.pi, 50, 200, 0, 1e-4, 100);

  static const struct { const char *name; void (*pass)(void); } passes[] = {
    {"fir8", fir_pass}, {"fir82", fir_pass}, {"iir", iir_pass}, {"pid", pid_pass},
    {"rst", rst_pass},  {"dq0", dq0_pass},   {"pll", pll_pass},
  };
  for (size_t k = 0; k < sizeof passes / sizeof *passes; k++) {
    if (strcmp(argv[1], passes[k].name) != 0) continue;
    double best = INFINITY, total = 0;
    for (int round = 0; round < atoi(argv[2]); round++) {
      int64_t began = now_ns();
      for (int repeat = 0; repeat < 50; repeat++) passes[k].pass();
      best = fmin(best, (double)(now_ns() - began) / (50 * SAMPLES));
    }
    for (int i = 0; i < SAMPLES; i++) total += fabs(out[i]);
    printf("{\"ns\": %.4f, \"check\": %.17g}\n", best, total);
    return 0;
  }
  return 2;
}
