import { type IComponent, Registers } from "vslib";

/** QEMU's PL061. Pin 0 feeds its own level-high interrupt, and pin 1 stands for the power stage. */
export class Gpio extends Registers<"request" | "output" | "direction" | "level" | "high" | "enable" | "clear"> {
  constructor(parent: IComponent) {
    super("gpio", parent, {
      device: "gpio",
      size: 0x420,
      fields: {
        request: { offset: 0x004, bit: 0 },
        output: { offset: 0x008, bit: 1 },
        direction: { offset: 0x400, bits: 2 },
        level: { offset: 0x404, bit: 0 },
        high: { offset: 0x40c, bit: 0 },
        enable: { offset: 0x410, bit: 0 },
        clear: { offset: 0x41c, bit: 0, strobe: true },
      },
      safe: { output: 0 },
    });
  }

  switchOn(): void {
    this.fields.direction.write(0b11);
    this.fields.high.write(1);
    this.fields.level.write(1);
    this.fields.clear.write(1);
    this.fields.enable.write(1);
    this.fields.output.write(1);
  }

  acknowledge(): void {
    this.fields.request.write(0);
    this.fields.clear.write(1);
  }
}
