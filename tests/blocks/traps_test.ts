import assert from "node:assert/strict";
import { IIRFilter, LimitIntegral, LimitRange, LimitRate, LookupTable, PID, SRFPLL } from "vslib";
import { assertClose } from "../support/close.ts";
import { build, limits } from "./build.ts";

// One test for each row of the table of differences in docs/porting.md.

Deno.test("LimitRate follows a falling input downwards", () => {
  const { block } = build(LimitRate, { change_rate: 1 });
  assert.deepEqual([10, 0, 0].map((x) => block.limit(x, 1)), [10, 9, 8]);
});

Deno.test("IIRFilter divides by a[0]", () => {
  const { block } = build(IIRFilter, { numerator_coefficients: [1, 0], denominator_coefficients: [2, -1] }, 1);
  assert.deepEqual([1, 0, 0].map((x) => block.filter(x)), [0.5, 0.25, 0.125]);
});

Deno.test("a PID with only kp is a proportional controller", () => {
  const { block } = build(PID, { kp: 3, control_period: 1e-3, ...limits() });
  assert.deepEqual([block.control(5, 1), block.control(2, 4), block.control(2, 4)], [12, -6, -6]);
});

Deno.test("LimitIntegral recovers once the large sample has left the window", () => {
  const { block } = build(LimitIntegral, { integral_limit: 100, integral_limit_time_window: 3 });
  assert.deepEqual([5, 10, 100, 1, 1, 1].map((x) => block.limit(x)), [true, true, false, false, false, true]);
});

Deno.test("a dead zone cannot take LimitRange past a threshold", () => {
  const { block } = build(LimitRange, { lower_threshold: 0, upper_threshold: 10, dead_zone: [8, 20] });
  assert.equal(block.limit(15), 10);
});

Deno.test("LookupTable uses the segment that x is in", () => {
  assert.equal(build(LookupTable, {}, [[0, 0], [2, 10], [4, 0], [6, 10]]).block.interpolate(1), 5);
});

Deno.test("SRFPLL uses a period that is set in the same batch", () => {
  const { block, set } = build(SRFPLL, { f_rated: 50, pi: { kp: 1, control_period: 1e-4, ...limits() } });
  set({ f_rated: 60, "pi.control_period": 1e-3 });
  block.synchronise(0, 0, 0);
  assertClose(block.synchronise(0, 0, 0), 2 * Math.PI * 60 * 1e-3);
});
