// A current loop. The same file runs in a simulation, in real time and on the board.
import { Parameter, PID, RLLoad, RootComponent, Signal, type Simulation, TimerInterrupt } from "vslib";

/** The control period in microseconds. `pid.control_period` in the settings is the same time in seconds. */
const PERIOD = 100;

export default class Supply extends RootComponent {
  // Parameters get their values from supply.settings.json, and can be changed while it runs.
  readonly output = Parameter.enum(this, "output", ["off", "on"], { default: "off" });
  readonly reference = Parameter.float64(this, "reference", { min: -20, max: 20, unit: "A" });
  readonly pid = new PID("pid", this);

  // Signals can be watched, recorded and plotted.
  readonly current = new Signal(this, "current", { unit: "A" });
  readonly voltage = new Signal(this, "voltage", { unit: "V" });

  readonly tick = new TimerInterrupt("tick", this, PERIOD, (supply: Supply) => supply.regulate());

  constructor() {
    super("supply");
  }

  /** Runs once, when every parameter has a value. */
  override init(): void {
    this.tick.start();
  }

  /** Runs however the run ends. Leave the outputs safe here. */
  override shutdown(): void {
    this.voltage.set(0);
  }

  regulate(): void {
    if (this.output.value() === "on") {
      this.voltage.set(this.pid.control(this.reference.value(), this.current.value()));
    } else {
      this.pid.reset();
      this.voltage.set(0);
    }
  }
}

/** The load, for when there is no hardware. */
export function plant({ current, voltage }: Supply, sim: Simulation): void {
  const step = `${PERIOD}us`;
  const coil = new RLLoad({ resistance: 0.2, inductance: 0.005, step });
  sim.every(step, () => current.set(coil.step(voltage.value())));
}
