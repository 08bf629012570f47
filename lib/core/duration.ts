import { VslibError } from "./errors.ts";
import { quote } from "./text.ts";

/** Text with a unit (`"100us"`, `"2.5 ms"`, `"1s"`, `"2min"`), or a number of seconds. */
export type Duration = string | number;

const NANOSECONDS_PER = new Map([
  ["ns", 1],
  ["us", 1e3],
  ["\u00b5s", 1e3],
  ["\u03bcs", 1e3],
  ["ms", 1e6],
  ["s", 1e9],
  ["min", 60e9],
  ["h", 3600e9],
]);

/** A duration in nanoseconds. Periods may be fractional, so rounding is left to the caller. */
export function toNanoseconds(duration: Duration): number {
  const nanoseconds = typeof duration === "number" ? duration * 1e9 : parse(String(duration));
  if (!(nanoseconds >= 0 && nanoseconds <= Number.MAX_SAFE_INTEGER)) {
    throw new VslibError(`A duration must be between 0 and 104 days, not ${duration}.`);
  }
  // Removes the noise of the multiplication: 1.1 ms is 1100000 ns, not 1100000.0000000002.
  return Number(nanoseconds.toPrecision(15));
}

/** A duration in seconds. */
export function toSeconds(duration: Duration): number {
  return toNanoseconds(duration) / 1e9;
}

function parse(text: string): number {
  const [, amount, unit] = /^\s*([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)\s*(\S*)\s*$/i.exec(text) ?? [];
  if (unit === "") throw new VslibError(`The duration ${quote(text)} needs a unit, as in ${amount}s or ${amount}ms.`);
  const scale = NANOSECONDS_PER.get(unit ?? "");
  if (scale === undefined) {
    throw new VslibError(`${quote(text)} is not a duration. Write a number and ns, us, ms, s, min or h, as in 2.5ms.`);
  }
  return Number(amount) * scale;
}

/** Seconds in the unit that reads best, such as `100 µs`. */
export function formatDuration(seconds: number, digits = 4): string {
  const size = Math.abs(Number(seconds.toPrecision(digits)));
  const [scale, unit] = size === 0 || !(size < 1)
    ? [1, "s"]
    : size >= 1e-3
    ? [1e3, "ms"]
    : size >= 1e-6
    ? [1e6, "µs"]
    : [1e9, "ns"];
  return `${Number((seconds * scale).toPrecision(digits))} ${unit}`;
}
