// The converter of the tick benchmark: an 8-tap FIR, a PID with limits, a first-order plant and one Signal.

import {
  FIRFilter,
  Parameter,
  PID,
  RLLoad,
  RootComponent,
  setParameters,
  Signal,
  type Simulation,
  TimerInterrupt,
} from "vslib";
import { limits, risingTaps } from "./settings.ts";

export default class Loop extends RootComponent {
  readonly period = Parameter.float64(this, "period", { unit: "µs" });
  readonly reference = Parameter.float64(this, "reference", { default: 50, unit: "A" });
  readonly filter = new FIRFilter("filter", this, 7);
  readonly pid = new PID("pid", this);
  readonly current = new Signal(this, "current", { unit: "A" });
  readonly tick = new TimerInterrupt("tick", this, 100, Loop.regulate);
  voltage = -0;

  constructor() {
    super("loop");
    setParameters(this, {
      "filter.coefficients": risingTaps(8),
      pid: { kp: 4, ki: 200, control_period: 1e-4, ...limits(40) },
    });
  }

  override init(): void {
    this.tick.setDelay(this.period.value());
    this.tick.start();
  }

  static regulate(loop: Loop): void {
    loop.voltage = loop.pid.control(loop.reference.value(), loop.filter.filter(loop.current.value()));
  }
}

export function plant(loop: Loop, sim: Simulation): void {
  const magnet = new RLLoad({ resistance: 0.5, inductance: 0.02, step: "100us" });
  sim.every(loop.period.value() / 1e6, () => loop.current.set(magnet.step(loop.voltage)));
}
