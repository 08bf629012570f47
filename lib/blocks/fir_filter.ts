import type { IComponent } from "../core/component.ts";
import { MAX_ARRAY_LENGTH } from "../core/limits.ts";
import { Parameter } from "../core/parameter.ts";
import { checkInteger } from "./arguments.ts";
import { checkApplied, isUsable, REJECTED, StatefulBlock } from "./sample.ts";

/**
 * A finite impulse response filter: y[k] = Σ c[i]·x[k−i], for i from 0 to `order`.
 *
 * @example
 * ```ts
 * import { FIRFilter, RootComponent, setParameters } from "vslib";
 *
 * const root = new RootComponent();
 * const fir = new FIRFilter("fir", root, 2);
 * setParameters(root, { "fir.coefficients": [0.25, 0.5, 0.25] });
 * console.log(fir.filter(4), fir.filter(4), fir.filter(4)); // 1 3 4
 * ```
 */
export class FIRFilter extends StatefulBlock {
  /** The `order + 1` weights, that of the newest sample first. */
  readonly coefficients: Parameter<readonly number[]>;
  /** Padded with zeros to a multiple of four, so that the sum takes four at a time. */
  readonly #taps: Float64Array;
  /** Each sample is stored twice, one ring apart, so that the window from `#head` on is never split. */
  readonly #history: Float64Array;
  #head = 0;
  #output = NaN;

  constructor(name: string, parent: IComponent, order: number) {
    checkInteger(`The order of the FIRFilter ${name}`, order, 0, MAX_ARRAY_LENGTH - 1);
    super("FIRFilter", name, parent);
    this.coefficients = Parameter.float64(this, "coefficients", { length: order + 1 });
    this.#taps = new Float64Array((order + 4) & ~3).fill(NaN, 0, 1);
    this.#history = new Float64Array(2 * this.#taps.length);
    this.#output = 0;
  }

  /** Takes one sample and returns the output. An unusable sample is counted, and the last output repeated. */
  filter(input: number): number {
    if (!isUsable(input)) return this.#reject();
    const taps = this.#taps;
    const history = this.#history;
    const size = taps.length;
    const head = (this.#head === 0 ? size : this.#head) - 1;
    history[head] = history[head + size] = input;
    let even = 0;
    let odd = 0;
    for (let i = 0, at = head; i < size; i += 4, at += 4) {
      even += taps[i]! * history[at]! + taps[i + 2]! * history[at + 2]!;
      odd += taps[i + 1]! * history[at + 1]! + taps[i + 3]! * history[at + 3]!;
    }
    const output = even + odd;
    if (!Number.isFinite(output)) return this.#reject();
    this.#head = head;
    return this.#output = output;
  }

  /** Forgets every sample. */
  override reset(): void {
    super.reset();
    this.#history.fill(0);
    this.#output = 0;
  }

  /** Takes over the coefficients, and keeps the history. */
  override applyParameters(): void {
    this.#taps.set(this.coefficients.value());
  }

  #reject(): number {
    checkApplied(this, this.#taps[0]!);
    this[REJECTED]++;
    return this.#output;
  }
}
