import { VslibError } from "./errors.ts";
import type { FixedArray } from "./fixed_array.ts";
import { MAX_ARRAY_LENGTH } from "./limits.ts";
import { checkOptions } from "./options.ts";
import { type ScalarType, toValue, type Value, type ValueSpec } from "./value.ts";

/** The value of a parameter with elements of type `T`: an array when it has a length `N`. */
export type Shaped<T, N extends number | undefined> = N extends number ? FixedArray<T, N> : T;

/** Options of every parameter. */
export interface ParameterOptions<T, N extends number | undefined = undefined> {
  /** Makes the parameter an array of exactly this many elements. */
  readonly length?: N;
  /** The value until another is set. It is verified like any other. */
  readonly default?: NoInfer<N extends number ? readonly T[] : T>;
  /** Shown beside the value. */
  readonly unit?: string;
  /** A sentence for people. */
  readonly description?: string;
}

/** Options of a numeric parameter. */
export interface NumberOptions<T, N extends number | undefined = undefined> extends ParameterOptions<T, N> {
  /** The least value of each element, inclusive. */
  readonly min?: T;
  /** The greatest value of each element, inclusive. */
  readonly max?: T;
}

/** The options of any factory, with their types forgotten. */
export type LooseOptions = Omit<NumberOptions<number | bigint, number | undefined>, "default"> & { default?: unknown };

/** A parameter's checked declaration. */
export interface ParameterSpec extends ValueSpec {
  readonly default?: Value;
  readonly unit?: string;
  readonly description?: string;
}

const OPTIONS = ["min", "max", "length", "default", "unit", "description"];

/** Checks a declaration. A misspelt or unusable limit would otherwise protect nothing, silently. */
export function toSpec(type: ScalarType, options: LooseOptions, fields?: readonly string[]): ParameterSpec {
  checkOptions(type, options, OPTIONS);
  const { length, unit, description } = options;
  if (length !== undefined && !(Number.isInteger(length) && length >= 1 && length <= MAX_ARRAY_LENGTH)) {
    throw new VslibError(`length must be an integer from 1 to 1,000,000, not ${length}.`);
  }
  if (type === "Enum") checkFields(fields);
  const min = toLimit(type, "min", options.min, -Infinity);
  const max = toLimit(type, "max", options.max, Infinity);
  if (min !== undefined && max !== undefined && min > max) throw new VslibError(`min ${min} is above max ${max}.`);
  const spec = { type, length, min, max, fields: fields && Object.freeze([...fields]), unit, description };
  if (options.default === undefined) return spec;
  return { ...spec, default: explain("default", () => toValue(spec, options.default)) };
}

function toLimit(type: ScalarType, name: string, limit: unknown, none: number): number | bigint | undefined {
  if (limit === undefined || limit === none) return undefined;
  if (!/Int|Float/.test(type)) throw new VslibError(`a ${type} has no ${name}.`);
  return explain(name, () => toValue({ type: type === "Float32" ? "Float64" : type }, limit)) as number | bigint;
}

function checkFields(fields: unknown): void {
  const valid = Array.isArray(fields) && fields.length > 0 && new Set(fields).size === fields.length &&
    fields.every((field) => typeof field === "string" && field !== "");
  if (!valid) throw new VslibError(`an enum's fields must be a list of different names, as in ["off", "on"].`);
}

/** Runs a check, and puts its subject before the message of a refusal. */
export function explain<T>(subject: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof VslibError ? new VslibError(`${subject}: ${error.message}`) : error;
  }
}
