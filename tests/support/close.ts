import assert from "node:assert/strict";

/** Asserts |actual − expected| ≤ tolerance. A NaN on either side fails. */
export function assertClose(actual: number, expected: number, tolerance = 1e-12, what = "the value"): void {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} is ${actual}, not within ${tolerance} of ${expected}`);
}

/** `assertClose` for each element of two arrays of the same length. */
export function assertAllClose(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance = 1e-12,
  what = "element",
): void {
  assert.equal(actual.length, expected.length, "the lengths differ");
  for (let i = 0; i < expected.length; i++) assertClose(actual[i]!, expected[i]!, tolerance, `${what} [${i}]`);
}
