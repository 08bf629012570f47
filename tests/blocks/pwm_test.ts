import assert from "node:assert/strict";
import { Pwm } from "vslib";
import { assertRefused, build, series, type Values } from "./build.ts";

const pwm = (values: Values) => build(Pwm, { carrier: "up", period: 100, safe_duty: 0, ...values }).block;
const rising = series(100, (k) => k);
const carriers = { up: rising, down: rising.toReversed(), centre: [...rising, ...rising.toReversed()] };

Deno.test("a counter that is compared with the count is high for the duty, and no pulse is too short", () => {
  for (const [carrier, counter] of Object.entries(carriers)) {
    for (const high_when of ["below", "above"]) {
      for (const [dead_time, minimum_pulse] of [[0, 0], [3, 0], [4, 7]]) {
        const block = pwm({ carrier, high_when, dead_time, minimum_pulse });
        const highFor = (count: number) => counter.filter((value) => value < count === (high_when === "below")).length;
        const fits = (width: number) => width === 0 || width >= dead_time + minimum_pulse;
        const possible = series(101, highFor).filter((high) => fits(high) && fits(counter.length - high));
        for (const duty of series(334, (k) => k / 333)) {
          const high = highFor(block.compare(duty));
          const miss = (width: number) => Math.abs(width - duty * counter.length);
          assert.ok(possible.includes(high) && miss(high) <= Math.min(...possible.map(miss)) + 1e-9);
        }
      }
    }
  }
});

Deno.test("a duty out of range is clamped, and one that is not finite gives the safe duty", () => {
  const block = pwm({ safe_duty: 0.5, dead_time: 2 });
  const duties = [-1e308, -0.1, 1.1, 1e308, NaN, Infinity, -Infinity];
  assert.deepEqual(duties.map((duty) => block.compare(duty)), [0, 0, 100, 100, 50, 50, 50]);
});

Deno.test("a 32-bit period is reached exactly", () => {
  assert.equal(pwm({ period: 2 ** 32 - 1 }).compare(1), 2 ** 32 - 1);
});

Deno.test("Pwm refuses a period with no room for two pulses", () => {
  assert.equal(pwm({ dead_time: 20, minimum_pulse: 30 }).compare(0.4), 50);
  assertRefused(() => pwm({ dead_time: 21, minimum_pulse: 30 }), "period", /Raise it to 102/);
});
