// Acknowledges a level interrupt. It raises the line itself `burst` times, each time once the last has been handled.
// Its shutdown() leaves the output on, so only the safe value can switch that off.
import { Parameter, PeripheralInterrupt, RootComponent, Signal } from "vslib";
import { Gpio } from "./gpio.ts";

export default class Level extends RootComponent {
  readonly burst = Parameter.uint32(this, "burst", { default: 0 });
  readonly hang = Parameter.bool(this, "hang", { default: false });
  readonly handled = new Signal(this, "handled");
  readonly gpio = new Gpio(this);
  readonly line = new PeripheralInterrupt("line", this, 39, "high", (self) => self.#handle());
  #raised = 0;

  constructor() {
    super("level");
  }

  override init(): void {
    this.gpio.switchOn();
    this.line.start();
    console.log("init() ran");
  }

  override backgroundTask(): void {
    if (this.#raised >= this.burst.value() || this.#raised > this.handled.value()) return;
    this.#raised++;
    this.gpio.fields.request.write(1);
  }

  override shutdown(): void {
    console.log("shutdown() ran");
  }

  #handle(): void {
    if (this.gpio.fields.request.read() === 0) throw new Error("The handler ran with the line low.");
    while (this.hang.value()) this.gpio.fields.output.write(1);
    this.gpio.acknowledge();
    this.handled.set(this.handled.value() + 1);
    if (this.handled.value() >= this.burst.value()) console.log(`handled ${this.handled.value()}`);
  }
}

export function plant(): void {
  console.log("plant() ran");
}
