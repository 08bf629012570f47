import type { IComponent } from "../core/component.ts";
import { MAX_ARRAY_LENGTH } from "../core/limits.ts";
import { Parameter } from "../core/parameter.ts";
import { checkInteger } from "./arguments.ts";
import { isUsable, notApplied, REJECTED, StatefulBlock } from "./sample.ts";
import { WindowSum } from "./window_sum.ts";

/**
 * Watches the sum of the latest samples.
 *
 * @example
 * ```ts
 * import { LimitIntegral, RootComponent, setParameters } from "vslib";
 *
 * const root = new RootComponent();
 * const charge = new LimitIntegral("charge", root);
 * setParameters(root, { charge: { integral_limit: 10, integral_limit_time_window: 2 } });
 * console.log(charge.limit(6), charge.limit(6), charge.limit(1)); // true false true
 * ```
 */
export class LimitIntegral extends StatefulBlock {
  /** The greatest sum that passes. */
  readonly integral_limit: Parameter<number> = Parameter.float64(this, "integral_limit");
  /** How many samples are summed, from 1 to `maxWindow`. */
  readonly integral_limit_time_window: Parameter<number>;
  readonly #window: WindowSum;
  /** The last `maxWindow` samples, from which a window of another size is filled. */
  readonly #history: Float64Array;
  #head = 0;
  #size = 1;
  #most = NaN;

  constructor(name: string, parent: IComponent, maxWindow = 16) {
    checkInteger(`The maxWindow of the LimitIntegral ${name}`, maxWindow, 1, MAX_ARRAY_LENGTH);
    super("LimitIntegral", name, parent);
    this.integral_limit_time_window = Parameter.uint32(this, "integral_limit_time_window", {
      min: 1,
      max: maxWindow,
      unit: "samples",
    });
    this.#history = new Float64Array(maxWindow);
    this.#window = new WindowSum(maxWindow);
    this.#window.restart(this.#size);
  }

  /** Takes one sample, and tells whether the sum is at most the limit. An unusable sample gives false. */
  limit(input: number): boolean {
    if (Number.isNaN(this.#most)) throw notApplied(this);
    if (!isUsable(input)) {
      this[REJECTED]++;
      return false;
    }
    this.#history[this.#head] = input;
    const next = this.#head + 1;
    this.#head = next === this.#history.length ? 0 : next;
    return this.#window.add(+input) <= this.#most;
  }

  /** Forgets every sample. */
  override reset(): void {
    super.reset();
    this.#history.fill(0);
    this.#window.restart(this.#size);
  }

  /** Takes over the limit. A longer window reaches back to samples from before the change. */
  override applyParameters(): void {
    this.#most = this.integral_limit.value();
    const size = this.integral_limit_time_window.value();
    if (size === this.#size) return;
    this.#window.restart(this.#size = size);
    for (let age = size; age > 0; age--) this.#window.add(this.#history.at(this.#head - age)!);
  }
}
