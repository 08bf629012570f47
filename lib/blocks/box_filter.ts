import type { IComponent } from "../core/component.ts";
import { MAX_ARRAY_LENGTH } from "../core/limits.ts";
import { checkInteger } from "./arguments.ts";
import { isUsable, REJECTED, StatefulBlock } from "./sample.ts";
import { WindowSum } from "./window_sum.ts";

/**
 * The mean of the last `order + 1` samples, in constant time. It does not drift, and a spike leaves no trace.
 *
 * @example
 * ```ts
 * import { BoxFilter, RootComponent } from "vslib";
 *
 * const box = new BoxFilter("box", new RootComponent(), 1);
 * console.log(box.filter(2), box.filter(4), box.filter(8)); // 1 3 6
 * ```
 */
export class BoxFilter extends StatefulBlock {
  readonly #size: number;
  readonly #window: WindowSum;
  #output = NaN;

  constructor(name: string, parent: IComponent, order: number) {
    checkInteger(`The order of the BoxFilter ${name}`, order, 0, MAX_ARRAY_LENGTH - 1);
    super("BoxFilter", name, parent);
    this.#size = order + 1;
    this.#window = new WindowSum(order + 1);
    this.#output = 0;
  }

  /** Takes one sample and returns the mean. An unusable sample is counted, and the last output repeated. */
  filter(input: number): number {
    if (isUsable(input)) this.#output = this.#window.add(+input) / this.#size;
    else this[REJECTED]++;
    return this.#output;
  }

  /** Forgets every sample. */
  override reset(): void {
    super.reset();
    this.#window.restart(this.#size);
    this.#output = 0;
  }
}
