import { clamp, select } from "./select.ts";

const TURN = 2 * Math.PI;
const STEPS = 256;
const STEP = TURN / STEPS;
// The step in two parts: multiples of the short one are exact, and the other also has the digits that Math.PI lacks.
const STEP_HIGH = Math.fround(STEP);
const STEP_LOW = STEP - STEP_HIGH + 2 * Math.sin(Math.PI) / STEPS;
const SINES = Float64Array.from({ length: STEPS + STEPS / 4 }, (_, i) => {
  const [high, low] = [i * STEP_HIGH, i * STEP_LOW];
  return Math.sin(high) * Math.cos(low) + Math.cos(high) * Math.sin(low);
});

/**
 * The sine and cosine of one angle, from a table and a short series. V8 has no call that gives both, and its two calls
 * take twice as long as C's one. The error is below 1e-15, or the spacing of doubles at an angle above 1e7.
 */
export class Rotation {
  sin = NaN;
  cos = NaN;

  /** Computes `sin` and `cos`, which are NaN unless the angle is finite. */
  set(angle: number): void {
    const steps = Math.floor(angle * (1 / STEP) + 0.5);
    const rest = clamp(angle - steps * STEP_HIGH - steps * STEP_LOW, -STEP, STEP);
    const square = rest * rest;
    const sinRest = rest + rest * square * (square * (1 / 120) - 1 / 6);
    const cosRestLessOne = square * (square * (1 / 24 - square * (1 / 720)) - 0.5);
    const index = steps & (STEPS - 1);
    const sin = SINES[index]!;
    const cos = SINES[index + STEPS / 4]!;
    this.sin = sin + (sin * cosRestLessOne + cos * sinRest);
    this.cos = cos + (cos * cosRestLessOne - sin * sinRest);
  }
}

/** The same angle in [0, 2π). */
export function wrapAngle(angle: number): number {
  const wrapped = angle - TURN * Math.floor(angle * (1 / TURN));
  // Rounding can leave it a hair outside, where 0 is as near as anything.
  const inside = select(wrapped < TURN, select(wrapped > 0, wrapped, 0), 0);
  return select(angle < TURN, select(angle >= 0, angle, inside), inside);
}
