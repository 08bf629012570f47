import assert from "node:assert/strict";
import { formatDuration, toNanoseconds } from "../../lib/core/duration.ts";
import { refuses } from "./refusals.ts";

Deno.test("a duration is text with a unit or a number of seconds, read exactly", () => {
  const given = ["100us", "100µs", "100μs", "2.5 ms", "1.1ms", "1s", "2min", "1e3ns", 0.07, 0];
  assert.deepEqual(given.map(toNanoseconds), [1e5, 1e5, 1e5, 2.5e6, 1.1e6, 1e9, 1.2e11, 1000, 7e7, 0]);
});

Deno.test("text without a unit gets a hint, and what is no duration is refused", () => {
  refuses(() => toNanoseconds("200"), /200s or 200ms/);
  for (const wrong of ["", "ms", "1m", "1,5ms", "1s 2ms", "-1s", "1e30s", NaN, -1, Infinity, undefined as never]) {
    refuses(() => toNanoseconds(wrong), /duration/);
  }
});

Deno.test("a duration is written in the unit that reads best", () => {
  const written = [0, 1e-4, 0.0025, 0.99999, 90, 5e-9].map((seconds) => formatDuration(seconds));
  assert.deepEqual(written, ["0 s", "100 µs", "2.5 ms", "1 s", "90 s", "5 ns"]);
});
