import type { IComponent } from "../core/component.ts";
import { MAX_ARRAY_LENGTH } from "../core/limits.ts";
import { Parameter } from "../core/parameter.ts";
import { checkInteger } from "./arguments.ts";
import { isUsable, notApplied, REJECTED, StatefulBlock } from "./sample.ts";

/** Up to this many taps, a sum that is written out costs less than a loop. */
const SHORT = 8;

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
  /** Padded with zeros to `SHORT`, or beyond that to a multiple of four. */
  readonly #taps: Float64Array;
  /** A short filter shifts its samples. A long one stores each twice, one ring apart, so its window is never split. */
  readonly #history: Float64Array;
  #head = 0;
  #output = NaN;

  constructor(name: string, parent: IComponent, order: number) {
    checkInteger(`The order of the FIRFilter ${name}`, order, 0, MAX_ARRAY_LENGTH - 1);
    super("FIRFilter", name, parent);
    this.coefficients = Parameter.float64(this, "coefficients", { length: order + 1 });
    this.#taps = new Float64Array(Math.max(SHORT, (order + 4) & ~3)).fill(NaN, 0, 1);
    this.#history = new Float64Array(2 * this.#taps.length);
    this.#output = 0;
  }

  /** Takes one sample and returns the output. An unusable sample is counted, and the last output repeated. */
  filter(input: number): number {
    if (!isUsable(input)) {
      this.#reject();
      return this.#output;
    }
    const taps = this.#taps;
    const history = this.#history;
    const size = taps.length | 0;
    let output = 0;
    // Both forms are in this one method, since V8 would not inline the rarer of two calls.
    if (size === SHORT) {
      const x7 = history[6]!, x6 = history[5]!, x5 = history[4]!, x4 = history[3]!;
      const x3 = history[2]!, x2 = history[1]!, x1 = history[0]!;
      output = taps[7]! * x7 + taps[6]! * x6 + taps[5]! * x5 + taps[4]! * x4 +
        (taps[3]! * x3 + taps[2]! * x2 + taps[1]! * x1 + taps[0]! * input);
      history[6] = x6;
      history[5] = x5;
      history[4] = x4;
      history[3] = x3;
      history[2] = x2;
      history[1] = x1;
      history[0] = input;
    } else {
      const head = this.#head = (this.#head === 0 ? size : this.#head) - 1;
      history[head] = history[head + size] = input;
      for (let i = 0, at = head; i < size; i += 4, at += 4) {
        output += taps[i]! * history[at]! + taps[i + 1]! * history[at + 1]! +
          (taps[i + 2]! * history[at + 2]! + taps[i + 3]! * history[at + 3]!);
      }
    }
    if (Number.isFinite(output)) this.#output = output;
    else this.#reject();
    return this.#output;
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

  #reject(): void {
    this[REJECTED]++;
    if (!Number.isNaN(this.#taps[0])) return;
    this.reset();
    throw notApplied(this);
  }
}
