// A current loop around a magnet. The step to 50 A saturates the 40 V source on the way.
//   vslib run examples/magnet_supply.ts --for 200ms --plot
import { Parameter, PID, RLLoad, RootComponent, Signal, type Simulation, TimerInterrupt } from "vslib";

export default class MagnetSupply extends RootComponent {
  readonly reference = Parameter.float64(this, "reference", { min: -100, max: 100, unit: "A" });
  readonly pid = new PID("pid", this);
  readonly current = new Signal(this, "current", { unit: "A" });
  readonly voltage = new Signal(this, "voltage", { unit: "V" });
  readonly tick = new TimerInterrupt("tick", this, 100, MagnetSupply.regulate); // microseconds

  constructor() {
    super("magnet");
  }

  override init(): void {
    this.tick.start();
  }

  override shutdown(): void {
    this.voltage.set(0);
  }

  static regulate(supply: MagnetSupply): void {
    supply.voltage.set(supply.pid.control(supply.reference.value(), supply.current.value()));
  }
}

/** What the converter is wired to when there is no hardware. */
export function plant(supply: MagnetSupply, sim: Simulation): void {
  const magnet = new RLLoad({ resistance: 0.5, inductance: 0.02, step: "100us" });
  sim.every("100us", () => supply.current.set(magnet.step(supply.voltage.value())));
}
