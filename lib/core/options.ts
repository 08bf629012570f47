import { VslibError } from "./errors.ts";
import { didYouMean, quote } from "./text.ts";

/** Throws for a misspelt option, which would otherwise be ignored: converters run without a type check. */
export function checkOptions(name: string, options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new VslibError(`The options of ${quote(name)} must be an object, as in { ${known[0]}: … }.`);
  }
  // Not Object.keys, which allocates: handlers get here through setDelay().
  for (const key in options) {
    if (known.includes(key)) continue;
    throw new VslibError(`${quote(key)} is not an option of ${quote(name)}.${didYouMean(key, known)}`);
  }
}
