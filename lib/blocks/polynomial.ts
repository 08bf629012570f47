import type { Parameter } from "../core/parameter.ts";
import { Warning } from "../core/warning.ts";
import { isStable } from "./stability.ts";

/** A parameter with the coefficients of rising powers of z⁻¹. */
export type Polynomial = Parameter<readonly number[]>;

/** The highest order of a recursive block. The cost of the stability test rises steeply with it. */
export const MAX_RECURSIVE_ORDER = 64;

/** Refuses a first coefficient of 0. */
export function verifyLeading(polynomial: Polynomial): Warning | undefined {
  if (polynomial.toValidate()[0] === 0) return new Warning("the first coefficient must not be 0.", polynomial);
}

/** Refuses a polynomial that `dividends` cannot be divided by: the result would overflow or grow without end. */
export function verifyDivisor(divisor: Polynomial, dividends: readonly Polynomial[]): Warning | undefined {
  const coefficients = divisor.toValidate();
  const leading = verifyLeading(divisor);
  if (leading) return leading;
  if (![1, ...dividends.flatMap((one) => one.toValidate())].every((c) => Number.isFinite(c / coefficients[0]!))) {
    return new Warning(`the first coefficient, ${coefficients[0]}, is too small to divide by.`, divisor);
  }
  // Values in force have passed already, and the test is too slow to repeat whenever a limit changes.
  if (divisor.isInitialized() && !divisor.isPending() && divisor.value() === coefficients) return;
  if (isStable(coefficients)) return;
  return new Warning(
    "has a root outside the unit circle, so it is unstable. Give the coefficients in rising powers of z⁻¹, " +
      "with all their digits.",
    divisor,
  );
}
