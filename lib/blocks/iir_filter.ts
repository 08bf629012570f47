import type { IComponent } from "../core/component.ts";
import { Parameter } from "../core/parameter.ts";
import type { Warning } from "../core/warning.ts";
import { checkInteger } from "./arguments.ts";
import { MAX_RECURSIVE_ORDER, verifyDivisor } from "./polynomial.ts";
import { isUsable, notApplied, REJECTED, StatefulBlock } from "./sample.ts";

/**
 * An infinite impulse response filter: a[0]·y[k] = Σ b[i]·x[k−i] − Σ a[i]·y[k−i], the second sum from i = 1.
 *
 * It is in direct form I, whose state is the past samples themselves, so that it stays true when coefficients change.
 *
 * @example
 * ```ts
 * import { IIRFilter, RootComponent, setParameters } from "vslib";
 *
 * const root = new RootComponent();
 * const iir = new IIRFilter("iir", root, 1);
 * setParameters(root, { iir: { numerator_coefficients: [1, 0], denominator_coefficients: [2, -1] } });
 * console.log(iir.filter(1), iir.filter(0), iir.filter(0)); // 0.5 0.25 0.125
 * ```
 */
export class IIRFilter extends StatefulBlock {
  /** b, in rising powers of z⁻¹. */
  readonly numerator_coefficients: Parameter<readonly number[]>;
  /** a, in rising powers of z⁻¹. */
  readonly denominator_coefficients: Parameter<readonly number[]>;
  // The first two delays, all that most filters have, are fields: they need no loop and no bounds checks.
  #b0 = NaN;
  #b1 = NaN;
  #b2 = NaN;
  #a1 = NaN;
  #a2 = NaN;
  #x1 = NaN;
  #x2 = NaN;
  #y1 = NaN;
  #y2 = NaN;
  /** b[i], a[i], x[k−i] and y[k−i] for each further delay. */
  readonly #tail: Float64Array;

  constructor(name: string, parent: IComponent, order: number) {
    checkInteger(`The order of the IIRFilter ${name}`, order, 0, MAX_RECURSIVE_ORDER);
    super("IIRFilter", name, parent);
    this.numerator_coefficients = Parameter.float64(this, "numerator_coefficients", { length: order + 1 });
    this.denominator_coefficients = Parameter.float64(this, "denominator_coefficients", { length: order + 1 });
    this.#tail = new Float64Array(4 * Math.max(0, order - 2));
    this.#x1 =
      this.#x2 =
      this.#y1 =
      this.#y2 =
        0;
  }

  /** Takes one sample and returns the output. An unusable sample is counted, and the last output repeated. */
  filter(input: number): number {
    const tail = this.#tail;
    const size = tail.length | 0;
    let x = this.#x2;
    let y = this.#y2;
    let sum = this.#b0 * input + this.#b1 * this.#x1 + this.#b2 * x - this.#a2 * y;
    for (let i = 0; i < size; i += 4) sum += tail[i]! * tail[i + 2]! - tail[i + 1]! * tail[i + 3]!;
    const output = sum - this.#a1 * this.#y1;
    if (!isUsable(input) || !Number.isFinite(output)) {
      if (Number.isNaN(this.#b0)) throw notApplied(this);
      this[REJECTED]++;
      return this.#y1;
    }
    for (let i = 0; i < size; i += 4) {
      const olderX = tail[i + 2]!;
      const olderY = tail[i + 3]!;
      tail[i + 2] = x;
      tail[i + 3] = y;
      x = olderX;
      y = olderY;
    }
    this.#x2 = this.#x1;
    this.#y2 = this.#y1;
    this.#x1 = input;
    return this.#y1 = output;
  }

  /** Forgets every sample. */
  override reset(): void {
    super.reset();
    this.#x1 =
      this.#x2 =
      this.#y1 =
      this.#y2 =
        0;
    for (let i = 0; i < this.#tail.length; i += 4) this.#tail.fill(0, i + 2, i + 4);
  }

  /** Refuses an a[0] of 0 and poles outside the unit circle. */
  override verifyParameters(): Warning | undefined {
    return verifyDivisor(this.denominator_coefficients, [this.numerator_coefficients]);
  }

  /** Takes over the coefficients, and keeps the history. */
  override applyParameters(): void {
    const denominator = this.denominator_coefficients.value();
    const a = denominator.map((c) => c / denominator[0]!);
    const b = this.numerator_coefficients.value().map((c) => c / denominator[0]!);
    [this.#b0, this.#b1, this.#b2] = [b[0]!, b[1] ?? 0, b[2] ?? 0];
    [this.#a1, this.#a2] = [a[1] ?? 0, a[2] ?? 0];
    for (let i = 3; i < a.length; i++) this.#tail.set([b[i]!, a[i]!], 4 * (i - 3));
  }
}
