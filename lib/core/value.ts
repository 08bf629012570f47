import { VslibError } from "./errors.ts";
import { parseNumber } from "./json.ts";
import { MAX_ARRAY_LENGTH } from "./limits.ts";
import { count, didYouMean, list, quote } from "./text.ts";

/** One element of a parameter's value. */
export type Scalar = number | bigint | boolean | string;

/** Any parameter's value. */
export type Value = Scalar | readonly Scalar[];

/** The type of a parameter's elements, spelled as in the parameter map. */
export type ScalarType = "Bool" | "String" | "Enum" | `Float${32 | 64}` | `${"Int" | "UInt"}${8 | 16 | 32 | 64}`;

/** What a parameter accepts. */
export interface ValueSpec {
  readonly type: ScalarType;
  /** Present for arrays. */
  readonly length?: number;
  readonly min?: number | bigint;
  readonly max?: number | bigint;
  readonly fields?: readonly string[];
}

/** The value as the parameter stores it. Throws when that would lose information or break a limit. */
export function toValue(spec: ValueSpec, given: unknown): Value {
  if (spec.length === undefined) return toScalar(spec, given);
  if (!Array.isArray(given) && !(ArrayBuffer.isView(given) && "length" in given)) {
    throw new VslibError(`needs an array of ${count(spec.length, "element")}, not ${show(given)}.`);
  }
  const elements = given as ArrayLike<unknown>;
  if (elements.length > MAX_ARRAY_LENGTH) {
    throw new VslibError(`${elements.length} elements exceed the limit of 1,000,000 elements per array.`);
  }
  if (elements.length !== spec.length) {
    throw new VslibError(`has length ${spec.length}, but got ${count(elements.length, "element")}.`);
  }
  return Object.freeze(Array.from(elements, (element, index) => {
    try {
      return toScalar(spec, element);
    } catch (error) {
      throw error instanceof VslibError ? new VslibError(`element [${index}]: ${error.message}`) : error;
    }
  }));
}

function toScalar(spec: ValueSpec, given: unknown): Scalar {
  switch (spec.type) {
    case "Bool":
      if (typeof given === "boolean") return given;
      throw new VslibError(`needs a Bool (true or false), not ${show(given)}.`);
    case "String":
      if (typeof given === "string") return given;
      throw new VslibError(`needs a String, not ${show(given)}.`);
    case "Enum": {
      const fields = spec.fields ?? [];
      if (typeof given === "string" && fields.includes(given)) return given;
      const hint = typeof given === "string" ? didYouMean(given, fields) : "";
      throw new VslibError(`needs one of ${list(fields, 30)}, not ${show(given)}.${hint}`);
    }
    default:
      return withinLimits(spec, toNumber(spec.type, given));
  }
}

function toNumber(type: ScalarType, given: unknown): number | bigint {
  if (typeof given !== "number" && typeof given !== "bigint") {
    throw new VslibError(`needs a number (${type}), not ${show(given)}.`);
  }
  if (typeof given === "number" && !Number.isFinite(given)) {
    throw new VslibError(`needs a finite number, not ${given}.`);
  }
  return type === "Float64" || type === "Float32" ? toFloat(type, given) : toInteger(type, given);
}

function toFloat(type: ScalarType, given: number | bigint): number {
  const value = type === "Float32" ? Math.fround(Number(given)) : Number(given);
  if (!Number.isFinite(value) || (value === 0 && Number(given) !== 0)) {
    throw new VslibError(`${given} is outside the range of ${type}.`);
  }
  // Fractions round to the nearest float, as everywhere. An integer must survive, exactly or as it is printed.
  if (typeof given === "bigint" || (type === "Float32" && Number.isSafeInteger(given))) {
    const printed = type === "Float32" ? shortestFloat32(value) : value;
    if (BigInt(value) !== BigInt(given) && BigInt(parseNumber(String(printed))) !== BigInt(given)) {
      throw new VslibError(`${type} cannot hold ${given} exactly; the nearest value is ${BigInt(value)}.`);
    }
  }
  return value;
}

function toInteger(type: ScalarType, given: number | bigint): number | bigint {
  if (typeof given === "number" && !Number.isInteger(given)) {
    throw new VslibError(`needs an integer (${type}), not ${given}.`);
  }
  const bits = BigInt(type.slice(type.indexOf("t") + 1));
  const [least, most] = type[0] === "U" ? [0n, 2n ** bits - 1n] : [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
  if (given < least || given > most) {
    throw new VslibError(`${given} is outside the range of ${type}, ${least} to ${most}.`);
  }
  if (typeof given === "number" && !Number.isSafeInteger(given)) {
    throw new VslibError(`${given} may have been rounded already. Give it as a bigint, or in plain digits.`);
  }
  return bits === 64n ? BigInt(given) : Number(BigInt(given));
}

function withinLimits({ type, min, max }: ValueSpec, value: number | bigint): number | bigint {
  // A Float32 limit of 0.1 must admit the Float32 nearest to 0.1.
  const stored = (limit: number | bigint) => type === "Float32" ? Math.fround(Number(limit)) : limit;
  if (min !== undefined && value < stored(min)) {
    throw new VslibError(`${toPortable(type, value)} is below the minimum of ${min}.`);
  }
  if (max !== undefined && value > stored(max)) {
    throw new VslibError(`${toPortable(type, value)} is above the maximum of ${max}.`);
  }
  return value;
}

/** A stored value as it is shown and saved: a Float32 becomes the shortest decimal that reads back the same. */
export function toPortable(type: ScalarType, value: Value): Value {
  if (type !== "Float32") return value;
  return typeof value === "object" ? (value as number[]).map(shortestFloat32) : shortestFloat32(value as number);
}

function shortestFloat32(value: number): number {
  for (let digits = 1; digits <= 9 && value !== 0; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

/** Whether two values are the same, element by element. */
export function sameValue(a: Value | undefined, b: Value | undefined): boolean {
  if (typeof a !== "object" || typeof b !== "object") return Object.is(a, b);
  return a.length === b.length && a.every((element, index) => Object.is(element, b[index]));
}

function show(given: unknown): string {
  if (typeof given === "string") return `the text ${quote(given)}`;
  if (typeof given === "function") return "a function";
  if (typeof given === "object" && given !== null) return Array.isArray(given) ? "an array" : "an object";
  return String(given);
}
