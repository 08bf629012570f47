import assert from "node:assert/strict";
import fc from "fast-check";
import { LimitIntegral, LimitRange, LimitRate, LimitRms } from "vslib";
import { assertRefused, build, series } from "./build.ts";

const range = (lower_threshold: number, upper_threshold: number, dead_zone = [0, 0]) =>
  build(LimitRange, { lower_threshold, upper_threshold, dead_zone }).block;

Deno.test("LimitRange leaves the zone by its nearer edge, the lower on a tie, and then clamps", () => {
  const block = range(-10, 10, [1, 3]);
  const inputs = [-Infinity, -11, 0.5, 1, 1.9, 2, 2.1, 3, 4, 11, Infinity];
  assert.deepEqual(inputs.map((x) => block.limit(x)), [-10, -10, 0.5, 1, 1, 1, 3, 3, 4, 10, 10]);
  assert.deepEqual([-Infinity, Infinity].map((x) => range(-1, 1).limit(x)), [-1, 1]);
});

Deno.test("LimitRange turns NaN into the allowed value nearest 0", () => {
  const blocks = [range(-1, 1), range(2, 5), range(-5, -2), range(-9, 9, [-3, 1]), range(4, 4)];
  assert.deepEqual(blocks.map((block) => block.limit(NaN)), [0, 2, -2, 1, 4]);
});

Deno.test("LimitRange refuses thresholds or edges in the wrong order", () => {
  assertRefused(() => range(2, 1), "lower_threshold");
  assertRefused(() => range(0, 9, [3, 1]), "dead_zone", /write \[1, 3\]/);
});

Deno.test("LimitRate moves by rate·dt, stops at its input, and holds unless time passes", () => {
  const { block } = build(LimitRate, { change_rate: 4 });
  const calls = [[-7, 0], [0, 0.5], [0, 0], [0, -1], [0, NaN], [0, 1], [0, 1], [-9, 0.25]];
  assert.deepEqual(calls.map(([x, dt]) => block.limit(x, dt)), [-7, -5, -5, -5, -5, -1, 0, -1]);
});

Deno.test("LimitRms passes a constant from and until the samples that the closed form gives", () => {
  const { block } = build(LimitRms, { rms_limit_min: 3, rms_limit_max: 8, rms_time_constant: 0.1 }, 1e-3);
  const samplesTo = (rms: number) => Math.log(1 - (rms / 10) ** 2) / Math.log(1 - 1e-3 / 0.1005);
  assert.deepEqual(
    series(200, () => block.limit(-10)),
    series(200, (k) => k + 1 >= samplesTo(3) && k + 1 <= samplesTo(8)),
  );
});

Deno.test("LimitRms refuses a time constant below half the period, and limits in the wrong order", () => {
  const { set } = build(LimitRms, { rms_limit_max: 1, rms_time_constant: 2.5e-6 });
  assertRefused(() => set({ rms_time_constant: 2.4e-6 }), "rms_time_constant");
  assertRefused(() => set({ rms_limit_min: 2 }), "rms_limit_min");
});

Deno.test("the limits that judge give false for a non-finite sample, and true again afterwards", () => {
  const rms = build(LimitRms, { rms_limit_max: 5, rms_time_constant: 1 }).block;
  const sum = build(LimitIntegral, { integral_limit: 5, integral_limit_time_window: 2 }).block;
  for (const block of [rms, sum]) {
    assert.deepEqual([1, NaN, Infinity, -Infinity, 1].map((x) => block.limit(x)), [true, false, false, false, true]);
  }
});

Deno.test("LimitIntegral judges the sum of the latest samples, while its window changes", () => {
  const steps = fc.array(
    fc.tuple(fc.integer({ min: -5, max: 9 }), fc.option(fc.integer({ min: 1, max: 7 }), { freq: 2 })),
    {
      minLength: 30,
    },
  );
  const property = fc.property(steps, (steps) => {
    const { block, set } = build(LimitIntegral, { integral_limit: 8, integral_limit_time_window: 7 }, 7);
    const seen: number[] = [];
    for (const [sample, window] of steps) {
      if (window) set({ integral_limit_time_window: window });
      seen.push(sample);
      const sum = seen.slice(-block.integral_limit_time_window.value()).reduce((a, b) => a + b);
      assert.equal(block.limit(sample), sum <= 8);
    }
  });
  fc.assert(property, { seed: 4 });
});
