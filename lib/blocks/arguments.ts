import { VslibError } from "../core/errors.ts";
import { didYouMean, list, quote } from "../core/text.ts";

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

/** Throws for a misspelt option, which would otherwise be ignored silently. */
export function checkKeys(owner: string, options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw badArgument(`The options of ${owner}`, `an object with ${list(known)}`, options);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known) || ` It has ${list(known)}.`;
  throw new VslibError(`${quote(unknown)} is not an option of ${owner}.${hint}`);
}

/** The error for an argument that is not what it must be. */
export function badArgument(what: string, wanted: string, found: unknown): VslibError {
  return new VslibError(`${what} must be ${wanted}, not ${typeof found === "string" ? quote(found) : String(found)}.`);
}
