import assert from "node:assert/strict";
import { type IComponent, RootComponent, setParameters, SettingsError } from "vslib";

export type Values = Record<string, unknown>;

/** Builds a block named `block` under its own root, and sets values whose names are relative to it. */
export function build<Block, Args extends unknown[]>(
  Class: new (name: string, parent: IComponent, ...args: Args) => Block,
  values: Values = {},
  ...args: Args
) {
  const root = new RootComponent();
  const block = new Class("block", root, ...args);
  const set = (changes: Values) => void setParameters(root, Object.keys(changes).length ? { block: changes } : {});
  set(values);
  return { block, set };
}

/** The values of a controller's `actuation_limits`. */
export function limits(lower = -1e9, upper = 1e9): Values {
  return { "actuation_limits.lower_threshold": lower, "actuation_limits.upper_threshold": upper };
}

/** Asserts that a batch is refused, with one warning that points at this parameter. */
export function assertRefused(action: () => unknown, parameter: string, message = /./): void {
  assert.throws(action, (error) => {
    assert.ok(error instanceof SettingsError);
    assert.deepEqual(error.warnings.map(({ name }) => name), [`root.block.${parameter}`]);
    assert.match(error.message, message);
    return true;
  });
}

/** `length` values of a function of the index. */
export function series<T>(length: number, at: (k: number) => T): T[] {
  return Array.from({ length }, (_, k) => at(k));
}

/** An irregular signal within ±1. */
export function wobble(k: number): number {
  return 0.6 * Math.sin(0.37 * k + 1) + 0.4 * Math.cos(0.011 * k * k);
}

/** The product of polynomials. */
export function convolve(...factors: number[][]): number[] {
  return factors.reduce((a, b) =>
    series(a.length + b.length - 1, (k) => a.reduce((sum, value, i) => sum + value * (b[k - i] ?? 0), 0))
  );
}
