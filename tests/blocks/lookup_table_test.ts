import assert from "node:assert/strict";
import fc from "fast-check";
import { CosLookupTable, LookupTable, PeriodicLookupTable, SinLookupTable } from "vslib";
import { assertClose } from "../support/close.ts";
import { build, series, wobble } from "./build.ts";

Deno.test("LookupTable agrees with a linear search, for any spacing and order of calls", () => {
  const gaps = fc.constantFrom([0.1], [0.9, 1, 1.1], [0.01, 1, 30]).chain((sizes) =>
    fc.array(fc.constantFrom(...sizes), { minLength: 2, maxLength: 40, size: "max" })
  );
  const property = fc.property(gaps, (gaps) => {
    let x = -3;
    const points = gaps.map((gap, i) => [x += gap, wobble(i)]);
    const { block } = build(LookupTable, {}, points);
    const [first, last] = [points[0][0], x];
    for (const part of [...series(100, (k) => k / 90 - 0.05), ...series(100, (k) => 0.5 + 0.6 * wobble(k * k))]) {
      const asked = first + part * (last - first);
      const at = Math.min(last, Math.max(first, asked));
      const i = Math.max(1, points.findIndex(([x]) => x >= at));
      const [[x0, y0], [x1, y1]] = [points[i - 1], points[i]];
      assertClose(block.interpolate(asked), y0 + (y1 - y0) * (at - x0) / (x1 - x0));
    }
    for (const [x, y] of points) assert.equal(block.interpolate(x), y);
  });
  fc.assert(property, { seed: 5 });
});

Deno.test("LookupTable holds its ends to infinity, and gives NaN for NaN", () => {
  const { block } = build(LookupTable, {}, [[0, 1], [1, 2], [2, 0], [50, 3]]);
  assert.deepEqual([NaN, -Infinity, Infinity, NaN, 0.5].map((x) => block.interpolate(x)), [NaN, 1, 3, NaN, 1.5]);
});

Deno.test("PeriodicLookupTable wraps in both directions, from any first x", () => {
  const { block } = build(PeriodicLookupTable, {}, [[-3, 0], [1, 8]]);
  const inputs = [-3, 0, 1, 2, -4, -7, 4e9 + 0.5, Infinity];
  assert.deepEqual(inputs.map((x) => block.interpolate(x)), [0, 6, 0, 2, 6, 0, 7, NaN]);
});

Deno.test("the sine and cosine tables are within (2π/size)²/8, for negative angles too", () => {
  for (const size of [4, 101, 10_000]) {
    const [sin, cos] = [build(SinLookupTable, {}, size).block, build(CosLookupTable, {}, size).block];
    for (const angle of [-1e-20, 2 * Math.PI, ...series(2000, (k) => 30 * wobble(k))]) {
      assertClose(sin.interpolate(angle), Math.sin(angle), (2 * Math.PI / size) ** 2 / 8);
      assertClose(cos.interpolate(angle), Math.cos(angle), (2 * Math.PI / size) ** 2 / 8);
    }
  }
});

Deno.test("bad points are refused by their index", () => {
  const refuses = (points: unknown, message: RegExp) =>
    assert.throws(() => build(LookupTable, {}, points as never), message);
  refuses(undefined, /at least two/);
  refuses([[0, 0]], /at least two/);
  refuses([0, 1], /Point \[0\] of the LookupTable block/);
  refuses([[0, 0], [1, NaN]], /Point \[1\]/);
  refuses([[0, 0], [1, 1, 1]], /Point \[1\]/);
  refuses([[0, 0], [2, 1], [2, 3]], /must rise, but point \[2\] has 2 after 2/);
  refuses([[0, 0], [1e-300, 1e300]], /too steep/);
  refuses([[-1e308, 0], [0, 0], [1e308, 0]], /too far apart/);
});
