// Three lines, declared lowest first, and a handler that keeps the thread busy until a register lets it go.
import { PeripheralInterrupt, Registers, RootComponent, TimerInterrupt } from "vslib";

export default class Priorities extends RootComponent {
  readonly scratch = new Registers("scratch", this, { device: "scratch", size: 4 });
  readonly low = new PeripheralInterrupt("low", this, 136, "low", () => console.log("ran low"));
  readonly high = new PeripheralInterrupt("high", this, 138, "high", () => console.log("ran high"));
  readonly medium = new PeripheralInterrupt("medium", this, 137, "medium", () => console.log("ran medium"));
  readonly gate = new TimerInterrupt("gate", this, 1000, (self) => self.#hold(), { mode: "oneShot" });

  override init(): void {
    for (const interrupt of this.getInterrupts()) interrupt.start();
  }

  #hold(): void {
    console.log("holding");
    while (this.scratch.read32(0) === 0);
  }
}
