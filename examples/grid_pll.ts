// A PLL locks to a 50 Hz grid that starts 30° ahead of it, and follows a step to 51 Hz at 200 ms.
//   vslib run examples/grid_pll.ts --for 400ms --signals frequency,q --plot
import { RootComponent, Signal, type Simulation, SRFPLL, ThreePhaseGrid, TimerInterrupt } from "vslib";

export default class GridPll extends RootComponent {
  readonly pll = new SRFPLL("pll", this);
  readonly va = new Signal(this, "va", { unit: "V" });
  readonly vb = new Signal(this, "vb", { unit: "V" });
  readonly vc = new Signal(this, "vc", { unit: "V" });
  readonly angle = new Signal(this, "angle", { unit: "rad" });
  readonly frequency = new Signal(this, "frequency", { unit: "Hz" });
  readonly d = new Signal(this, "d", { unit: "V", description: "The grid's amplitude, once locked." });
  readonly q = new Signal(this, "q", { unit: "V", description: "0 once locked." });
  readonly tick = new TimerInterrupt("tick", this, 100, GridPll.track); // microseconds

  constructor() {
    super("grid");
  }

  override init(): void {
    this.tick.start();
  }

  static track(grid: GridPll): void {
    const locked = grid.pll.synchroniseWithDQ(grid.va.value(), grid.vb.value(), grid.vc.value());
    grid.angle.set(locked.angle);
    grid.d.set(locked.d);
    grid.q.set(locked.q);
    grid.frequency.set(grid.pll.getFrequency());
  }
}

/** What the converter is wired to when there is no hardware. */
export function plant(converter: GridPll, sim: Simulation): void {
  const mains = new ThreePhaseGrid({ amplitude: 325, frequency: 50, phase: Math.PI / 6, step: "100us" });
  sim.at("200ms", () => mains.setFrequency(51));
  sim.every("100us", () => {
    const phases = mains.step();
    converter.va.set(phases.a);
    converter.vb.set(phases.b);
    converter.vc.set(phases.c);
  });
}
