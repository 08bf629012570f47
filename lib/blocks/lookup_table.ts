import { Component, type IComponent } from "../core/component.ts";
import { MAX_ARRAY_LENGTH } from "../core/limits.ts";
import { checkInteger } from "./arguments.ts";
import { Interpolator, type TablePoints } from "./interpolator.ts";

/**
 * Interpolates linearly between points, and holds the end values outside them. It takes constant time when the points
 * are evenly spaced or each x is near the one before; otherwise it bisects.
 *
 * @example
 * ```ts
 * import { LookupTable, RootComponent } from "vslib";
 *
 * const table = new LookupTable("table", new RootComponent(), [[0, 0], [2, 10], [4, 0]]);
 * console.log(table.interpolate(1), table.interpolate(9)); // 5 0
 * ```
 */
export class LookupTable extends Component {
  readonly #lines: Interpolator;

  constructor(name: string, parent: IComponent, points: TablePoints) {
    const lines = new Interpolator(`the LookupTable ${name}`, points);
    super("LookupTable", name, parent);
    this.#lines = lines;
  }

  /** The value at x; NaN for NaN. */
  interpolate(x: number): number {
    return this.#lines.held(x);
  }
}

/**
 * A `LookupTable` that repeats. Its period is the distance from the first x to the last.
 *
 * @example
 * ```ts
 * import { PeriodicLookupTable, RootComponent } from "vslib";
 *
 * const triangle = new PeriodicLookupTable("triangle", new RootComponent(), [[0, 0], [2, 10], [4, 0]]);
 * console.log(triangle.interpolate(6), triangle.interpolate(-1)); // 10 5
 * ```
 */
export class PeriodicLookupTable extends Component {
  readonly #lines: Interpolator;

  constructor(name: string, parent: IComponent, points: TablePoints) {
    const lines = new Interpolator(`the PeriodicLookupTable ${name}`, points);
    super("PeriodicLookupTable", name, parent);
    this.#lines = lines;
  }

  /** The value at x, wrapped into the table's span; NaN unless x is finite. */
  interpolate(x: number): number {
    return this.#lines.wrapped(x);
  }
}

/** The sine from a table of `size` points per turn. The error is at most (2π/size)²/8. */
export class SinLookupTable extends Component {
  readonly #lines: Interpolator;

  constructor(name: string, parent: IComponent, size: number) {
    const lines = tabulate(`the SinLookupTable ${name}`, size, Math.sin);
    super("SinLookupTable", name, parent);
    this.#lines = lines;
  }

  /** The sine of an angle in radians. */
  interpolate(angle: number): number {
    return this.#lines.wrapped(angle);
  }
}

/** The cosine from a table of `size` points per turn. The error is at most (2π/size)²/8. */
export class CosLookupTable extends Component {
  readonly #lines: Interpolator;

  constructor(name: string, parent: IComponent, size: number) {
    const lines = tabulate(`the CosLookupTable ${name}`, size, Math.cos);
    super("CosLookupTable", name, parent);
    this.#lines = lines;
  }

  /** The cosine of an angle in radians. */
  interpolate(angle: number): number {
    return this.#lines.wrapped(angle);
  }
}

function tabulate(table: string, size: number, wave: (angle: number) => number): Interpolator {
  checkInteger(`The size of ${table}`, size, 2, MAX_ARRAY_LENGTH);
  const angles = Array.from({ length: size + 1 }, (_, i) => 2 * Math.PI * (i / size));
  return new Interpolator(table, angles.map((angle, i) => [angle, wave(i === size ? 0 : angle)]));
}
