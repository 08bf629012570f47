import { Component, type IComponent } from "../core/component.ts";
import { Parameter } from "../core/parameter.ts";

/** Active and reactive power. The block that returned it overwrites it at its next call. */
export interface Power {
  readonly p: number;
  readonly q: number;
}

class PowerResult implements Power {
  p = NaN;
  q = NaN;
}

const PER_ROOT_3 = 1 / Math.sqrt(3);

/**
 * Three-phase power: p = va·ia + vb·ib + vc·ic and q = (ia·vbc + ib·vca + ic·vab)/√3, each times its gain.
 *
 * @example
 * ```ts
 * import { InstantaneousPowerThreePhase, RootComponent } from "vslib";
 *
 * const power = new InstantaneousPowerThreePhase("power", new RootComponent());
 * console.log(power.calculate(200, -100, -100, 2, -1, -1).p); // 600
 * ```
 */
export class InstantaneousPowerThreePhase extends Component {
  /** The factor on the active power. */
  readonly p_gain: Parameter<number> = Parameter.float64(this, "p_gain", { default: 1 });
  /** The factor on the reactive power. */
  readonly q_gain: Parameter<number> = Parameter.float64(this, "q_gain", { default: 1 });
  readonly #result = new PowerResult();

  constructor(name: string, parent: IComponent) {
    super("InstantaneousPowerThreePhase", name, parent);
  }

  /** Takes phase voltages and currents. q is positive when the current lags. The result is reused by the next call. */
  calculate(va: number, vb: number, vc: number, ia: number, ib: number, ic: number): Power {
    const result = this.#result;
    result.p = this.p_gain.value() * (va * ia + vb * ib + vc * ic);
    result.q = this.q_gain.value() * PER_ROOT_3 * (ia * (vb - vc) + ib * (vc - va) + ic * (va - vb));
    return result;
  }
}
