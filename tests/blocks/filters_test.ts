import assert from "node:assert/strict";
import { BoxFilter, FIRFilter, IIRFilter } from "vslib";
import { assertAllClose } from "../support/close.ts";
import { assertRefused, build, convolve, series, wobble } from "./build.ts";

const input = series(90, wobble);

Deno.test("FIRFilter is a convolution at every order", () => {
  for (let order = 0; order <= 21; order++) {
    const coefficients = series(order + 1, (i) => wobble(i + 7));
    const { block } = build(FIRFilter, { coefficients }, order);
    assertAllClose(input.map((x) => block.filter(x)), convolve(input, coefficients).slice(0, input.length));
  }
});

Deno.test("new coefficients act on the samples from before the change", () => {
  const { block, set } = build(FIRFilter, { coefficients: [1, 0, 0] }, 2);
  [1, 10].forEach((x) => block.filter(x));
  set({ coefficients: [1, 2, 3] });
  assert.equal(block.filter(100), 123);
});

Deno.test("an FIR's overflow is held and counted, and passes with the sample", () => {
  const { block } = build(FIRFilter, { coefficients: [1, 1e200] }, 1);
  assert.deepEqual([1e140, 0, 0].map((x) => block.filter(x)), [1e140, 1e140, 0]);
  assert.equal(block.getRejectedCount(), 1);
});

Deno.test("an IIRFilter of order 0 is a gain, and one with a pole at 1 a sum", () => {
  assert.equal(
    build(IIRFilter, { numerator_coefficients: [3], denominator_coefficients: [-2] }, 0).block.filter(4),
    -6,
  );
  const { block, set } = build(IIRFilter, { numerator_coefficients: [1, 0], denominator_coefficients: [1, -1] }, 1);
  assert.deepEqual([1, 2, 3].map((x) => block.filter(x)), [1, 3, 6]);
  assertRefused(() => set({ denominator_coefficients: [1, -1.001] }), "denominator_coefficients", /unstable/);
  assertRefused(() => set({ denominator_coefficients: [0, 1] }), "denominator_coefficients", /must not be 0/);
});

Deno.test("an unstable denominator that was held while pending is refused when the numerator arrives", () => {
  const { set } = build(IIRFilter, { denominator_coefficients: [1, -2] }, 1);
  assertRefused(() => set({ numerator_coefficients: [1, 0] }), "denominator_coefficients");
});

Deno.test("BoxFilter is the mean of its window at every order", () => {
  for (let order = 0; order <= 21; order++) {
    const { block } = build(BoxFilter, {}, order);
    const means = convolve(input, series(order + 1, () => 1 / (order + 1)));
    assertAllClose(input.map((x) => block.filter(x)), means.slice(0, input.length));
  }
});

Deno.test("a spike leaves no trace in a BoxFilter from the sample at which it has left", () => {
  for (let order = 0; order <= 9; order++) {
    for (let at = 0; at <= 12; at++) {
      const [hit, spared] = series(2, () => build(BoxFilter, {}, order).block);
      const outputs = input.map((x, k) => hit.filter(k === at ? 1e100 : x));
      assert.deepEqual(outputs.slice(at + order + 1), input.map((x) => spared.filter(x)).slice(at + order + 1));
    }
  }
});

Deno.test("a BoxFilter returns to exactly 0 after a million samples", () => {
  const { block } = build(BoxFilter, {}, 99);
  for (let k = 0; k < 1e6; k++) block.filter(1e6 * wobble(k));
  assert.equal(series(100, () => block.filter(0)).at(-1), 0);
});
