// V8 throws compiled code away when it first reaches an operation that has never run. These choose between values that
// are already computed, so a first saturation finds nothing new. In a rare branch use Math.min and Math.max instead:
// V8 inlines no call there, and a number that comes from a call makes the common path allocate too.

/** `condition ? yes : no`, with both sides evaluated. */
export function select(condition: boolean, yes: number, no: number): number {
  return condition ? yes : no;
}

/** The value nearest to `x` from `lower` to `upper`. A NaN `x` stays NaN. */
export function clamp(x: number, lower: number, upper: number): number {
  const raised = x < lower ? lower : x;
  return raised > upper ? upper : raised;
}

/** A block takes its path for saturated samples this often to no effect, so that V8 compiles it before it is needed. */
export const REHEARSALS = 64;
