import { messageOf, VslibError } from "./errors.ts";
import { MAX_NESTING } from "./limits.ts";

/** JSON's source-text access, which TypeScript's library does not describe yet. */
const ExactJson = JSON as unknown as {
  rawJSON(text: string): unknown;
  parse(text: string, reviver: (key: string, value: unknown, context: { source?: string }) => unknown): unknown;
};

/** Reads a decimal literal. Whole numbers that a double would round come back as bigint. */
export function parseNumber(literal: string): number | bigint {
  const value = Number(literal);
  if (Number.isSafeInteger(value) || !Number.isInteger(value)) return value;
  if (/^[-+]?\d+$/.test(literal)) return BigInt(literal);
  // Forms like 1e18 name a 64-bit integer when the double is exactly that number.
  const [, whole, fraction = "", exponent = "0"] = /^([-+]?\d*)(?:\.(\d*))?(?:e([-+]?\d+))?$/i.exec(literal) ?? [];
  const zeros = Number(exponent) - fraction.length;
  const exact = whole !== undefined && zeros >= 0 && BigInt(whole + fraction + "0".repeat(zeros)) === BigInt(value);
  return exact ? BigInt(value) : value;
}

/** `JSON.parse` that keeps 64-bit integers exact and bounds the nesting. */
export function parseJson(text: string): unknown {
  checkNesting(text);
  try {
    // A reviver is several times slower, and only long or exponential literals need one.
    if (!/\d{16}|\de\+?\d\d/i.test(text)) return JSON.parse(text);
    return ExactJson.parse(text, (_, value, { source }) => typeof value === "number" ? parseNumber(source!) : value);
  } catch (error) {
    throw new VslibError(`Not valid JSON: ${messageOf(error)}`);
  }
}

function checkNesting(text: string): void {
  let depth = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (inString) {
      if (character === "\\") i++;
      else if (character === '"') inString = false;
    } else if (character === '"') inString = true;
    else if (character === "]" || character === "}") depth--;
    else if ((character === "[" || character === "{") && ++depth > MAX_NESTING) {
      throw new VslibError(`The JSON is nested deeper than the limit of ${MAX_NESTING} levels.`);
    }
  }
}

/** `JSON.stringify` that writes bigint as a plain integer and keeps the sign of zero. */
export function stringifyJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, (_, item) => exactForJson(item), indent);
}

/** Wraps a bigint or -0 so that `JSON.stringify` writes it exactly; anything else passes through. */
export function exactForJson(value: unknown): unknown {
  if (typeof value === "bigint") return ExactJson.rawJSON(String(value));
  return Object.is(value, -0) ? ExactJson.rawJSON("-0") : value;
}

/** Whether a value is a plain `{ … }` object. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}
