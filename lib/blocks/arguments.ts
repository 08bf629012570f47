import { VslibError } from "../core/errors.ts";
import { quote } from "../core/text.ts";

/** Throws unless the value is an integer from `least` to `most`. */
export function checkInteger(what: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw badArgument(what, `an integer from ${least} to ${most}`, value);
}

/** Throws unless the value is a finite number. */
export function checkFinite(what: string, value: number): void {
  if (!Number.isFinite(value)) throw badArgument(what, "a finite number", value);
}

/** Throws unless the value is a finite number above 0. */
export function checkPositive(what: string, value: number): void {
  if (!(Number.isFinite(value) && value > 0)) throw badArgument(what, "a finite number above 0", value);
}

/** Throws unless the value is a finite number of at least 0. */
export function checkNotNegative(what: string, value: number): void {
  if (!(Number.isFinite(value) && value >= 0)) throw badArgument(what, "a finite number of at least 0", value);
}

/** The error for an argument that is not what it must be. */
export function badArgument(what: string, wanted: string, found: unknown): VslibError {
  return new VslibError(`${what} must be ${wanted}, not ${typeof found === "string" ? quote(found) : String(found)}.`);
}
