import { VslibError } from "../core/errors.ts";
import { checkOptions } from "../core/options.ts";
import { quote } from "../core/text.ts";

/** A timer's period in counts of a clock, as a hardware timer is programmed: counts × prescaler ÷ clock seconds. */
export interface TimerCounts {
  readonly counts: number;
  /** The clock's frequency in Hz. */
  readonly clock: number;
  /** What the clock is divided by; 1 when left out. */
  readonly prescaler?: number;
  /** The counter's width. When given, more counts than it can hold are refused. */
  readonly bits?: 16 | 32;
}

/** A timer's period: microseconds, which may be fractional, or counts of a clock. */
export type TimerDelay = number | TimerCounts;

/** With the two that a result of `solveTimer` carries along. */
const COUNTS_KEYS: readonly string[] = ["counts", "clock", "prescaler", "bits", "interval", "error"];

/** The length of one count in nanoseconds. A delay in microseconds counts microseconds. */
export function nanosecondsPerCount(delay: TimerDelay): number {
  return typeof delay === "number" ? 1000 : (delay.prescaler ?? 1) * 1e9 / delay.clock;
}

/** A delay in nanoseconds. An impossible one throws. */
export function periodOf(timer: string, delay: TimerDelay): number {
  if (typeof delay !== "number") checkCounts(timer, delay);
  const period = (typeof delay === "number" ? delay : delay.counts) * nanosecondsPerCount(delay);
  if (period >= 1 && period <= Number.MAX_SAFE_INTEGER) return period;
  throw impossible(timer, `it must be from 0.001 µs to 104 days, not ${period / 1000} µs`);
}

function checkCounts(timer: string, delay: TimerCounts): void {
  if (typeof delay !== "object" || delay === null) {
    throw impossible(timer, `it must be a number of microseconds or { counts, clock }, not ${quote(String(delay))}`);
  }
  checkOptions(timer, delay, COUNTS_KEYS);
  const { counts, clock, prescaler = 1, bits } = delay;
  if (!(clock > 0 && clock < Infinity)) throw impossible(timer, `the clock must be above 0 Hz, not ${clock}`);
  if (!Number.isInteger(counts) || counts < 1) {
    throw impossible(timer, `counts must be a positive integer, not ${counts}`);
  }
  if (!Number.isInteger(prescaler) || prescaler < 1) {
    throw impossible(timer, `the prescaler must be a positive integer, not ${prescaler}`);
  }
  if (bits !== undefined && !(counts <= 2 ** bits)) {
    throw impossible(timer, `${counts} counts do not fit a ${bits}-bit counter. Raise the prescaler`);
  }
}

function impossible(timer: string, reason: string): VslibError {
  return new VslibError(`The delay of the timer ${quote(timer)} is impossible: ${reason}.`);
}
