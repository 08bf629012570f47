import assert from "node:assert/strict";
import fc from "fast-check";
import { isStable } from "../../lib/blocks/stability.ts";
import { convolve, series } from "./build.ts";

const pair = (radius: number, angle: number) => [1, -2 * radius * Math.cos(angle), radius * radius];
const power = (factor: number[], times: number) => convolve(...series(times, () => factor));

Deno.test("roots inside or on the circle pass, repeated or rounded", () => {
  const stable = [
    [5],
    [1, 0, 0],
    [1, 2.7, 2.43, 0.729],
    [-1, 0.5],
    [1, -2, 1],
    [1, -1.9, 0.9],
    [1.001, -2, 0.999],
    [1, -2.9, 2.8, -0.9],
    [1, -3.9, 5.7, -3.7, 0.9],
    [1e-200, 1e-200],
    [1, 1e-300, 1e-320],
    power([1, -1], 8),
    power([1, 0, 1], 4),
    power(pair(1, 0.3), 2),
    convolve([1, -1], pair(1, 0.0314), pair(1, 0.157), [1, -0.3]),
    [1, ...series(63, () => 0), -1],
  ];
  assert.deepEqual(stable.filter((polynomial) => !isStable(polynomial)), []);
});

Deno.test("a root outside is refused, however near and whatever hides it", () => {
  const unstable = [
    [1, 0, 4],
    [1, 0.5, 2],
    [1, -2.5, 1],
    [1, -1 - 1e-12],
    [1, 0, 1 + 1e-12],
    [1e-300, 1e300],
    convolve([1, -1], [1, -1.00001]),
    convolve([1, -0.99999], [1, -1.00001]),
    convolve([1, -2, 1], [1, -1.001]),
    convolve(pair(1, 1), pair(1.00001, 1)),
    // Stable on paper, but rounding its coefficients scatters the roots by about 0.01.
    power([1, -0.999], 8),
  ];
  assert.deepEqual(unstable.filter(isStable), []);
});

Deno.test("the verdict agrees with the roots that a polynomial was built from", () => {
  const radius = fc.constantFrom(0.1, 0.5, 0.9, 0.999, 1, 1, 1.000001, 1.001, 3);
  const roots = fc.uniqueArray(fc.tuple(radius, fc.integer({ min: 0, max: 8 })), {
    selector: ([, eighths]) => eighths,
    maxLength: 6,
  });
  const property = fc.property(roots, fc.constantFrom(1, -0.3, 1e9), (roots, gain) => {
    const factors = roots.map(([r, eighths]) => eighths % 8 ? pair(r, eighths * Math.PI / 8) : [1, eighths ? r : -r]);
    assert.equal(isStable(convolve([gain], ...factors)), roots.every(([r]) => r <= 1));
  });
  fc.assert(property, { seed: 2, numRuns: 1500 });
});

Deno.test("one or two integrators pass beside any decimal poles", () => {
  const poles = fc.array(fc.integer({ min: -95, max: 95 }), { maxLength: 3 });
  const property = fc.property(poles, fc.constantFrom(1, 2), (poles, integrators) => {
    const exact = convolve(power([1, -1], integrators), ...poles.map((pole) => [1, -pole / 100]));
    assert.ok(isStable(exact) && isStable(exact.map((c) => +c.toFixed(6))));
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});
