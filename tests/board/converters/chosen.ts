// Asks for the devices that its environment names: a window on WINDOW, or the interrupt GIC_ID, perhaps on DEVICE.
import { PeripheralInterrupt, Registers, RootComponent } from "vslib";

const { WINDOW, GIC_ID, DEVICE } = Deno.env.toObject();

export default class Chosen extends RootComponent {
  readonly window = WINDOW &&
    new Registers("window", this, { device: WINDOW, size: 4, fields: { on: { offset: 0 } }, safe: { on: 0 } });

  constructor() {
    super("chosen");
    if (GIC_ID) new PeripheralInterrupt("line", this, Number(GIC_ID), "high", () => {}, { device: DEVICE });
  }

  override init(): void {
    if (this.window) this.window.fields.on.write(1);
    console.log("init() ran");
  }
}
