// A large converter: twelve current loops, each an 8-tap FIR and a PID, and a PLL, in one 10 kHz handler.

import {
  Component,
  ComponentArray,
  FIRFilter,
  type IComponent,
  Parameter,
  PID,
  RLLoad,
  RootComponent,
  setParameters,
  Signal,
  type Simulation,
  SRFPLL,
  TimerInterrupt,
} from "vslib";
import { limits, risingTaps } from "./settings.ts";

class Channel extends Component {
  readonly filter = new FIRFilter("filter", this, 7);
  readonly pid = new PID("pid", this);
  readonly current = new Signal(this, "current", { unit: "A" });
  readonly voltage = new Signal(this, "voltage", { unit: "V" });

  constructor(name: string, parent: IComponent) {
    super("Channel", name, parent);
  }
}

export default class Channels extends RootComponent {
  readonly period = Parameter.float64(this, "period", { default: 100, unit: "µs" });
  /** Above 10 A a step saturates the loops. */
  readonly reference = Parameter.float64(this, "reference", { default: 1, unit: "A" });
  /** Makes the handler allocate, to show that the count of garbage collections can rise. */
  readonly litter = Parameter.bool(this, "litter", { default: false });
  readonly channels = new ComponentArray("channel", this, Channel, 12);
  readonly pll = new SRFPLL("pll", this);
  readonly phases = new Float64Array(3);
  readonly angle = new Signal(this, "angle", { unit: "rad" });
  readonly tick = new TimerInterrupt("tick", this, 100, Channels.regulate);
  garbage: number[] = [];

  constructor() {
    super("channels");
    const channel = {
      "filter.coefficients": risingTaps(8),
      pid: { kp: 4, ki: 200, control_period: 1e-4, ...limits(40) },
    };
    setParameters(this, {
      ...Object.fromEntries([...this.channels].map((one) => [one.getName(), channel])),
      pll: { f_rated: 50, pi: { kp: 50, ki: 200, control_period: 1e-4, ...limits(100) } },
    });
  }

  override init(): void {
    this.tick.setDelay(this.period.value());
    this.tick.start();
  }

  static regulate(self: Channels): void {
    const { phases, channels } = self;
    self.angle.set(self.pll.synchronise(phases[0]!, phases[1]!, phases[2]!));
    for (let i = 0; i < channels.length; i++) {
      const { filter, pid, current, voltage } = channels[i]!;
      voltage.set(pid.control(self.reference.value(), filter.filter(current.value())));
    }
    if (self.litter.value()) self.garbage = new Array(100).fill(0.5);
  }
}

export function plant(self: Channels, sim: Simulation): void {
  const magnets = [...self.channels].map(() => new RLLoad({ resistance: 0.5, inductance: 0.02, step: "100us" }));
  sim.every(self.period.value() / 1e6, () => {
    for (let i = 0; i < magnets.length; i++) {
      const { current, voltage } = self.channels[i]!;
      current.set(magnets[i]!.step(voltage.value()));
    }
    for (let i = 0; i < 3; i++) self.phases[i] = Math.sin(2 * Math.PI * (50 * sim.now() - i / 3));
  });
}
