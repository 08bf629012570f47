type Tuple<T, N extends number, Built extends readonly T[] = readonly []> = Built["length"] extends N ? Built
  : Built["length"] extends 128 ? readonly T[]
  : Tuple<T, N, readonly [...Built, T]>;

/** A read-only array: a tuple when its length is a literal up to 128, so that indices are checked. */
export type FixedArray<T, N extends number> = number extends N ? readonly T[] : Tuple<T, N>;

/** The indices of a `FixedArray` as properties. */
export type FixedIndices<T, N extends number> = {
  readonly [Index in Extract<keyof FixedArray<T, N>, `${number}`>]: T;
};
