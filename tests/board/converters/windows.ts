// Reaches one device in three ways and with each width, and reads a second map that does not begin on a page.
import { Registers, RootComponent } from "vslib";

export default class Windows extends RootComponent {
  readonly named = new Registers("named", this, { device: "scratch", size: 4 });
  readonly addressed = new Registers("addressed", this, { device: 0xa0020000, offset: 0x10, size: 4 });
  readonly linked = new Registers("linked", this, { device: "/dev/stable-name", offset: 0x20, size: 4 });
  readonly numbered = new Registers("numbered", this, { device: "gpio", map: 1, size: 0x20 });
  readonly unaligned = new Registers("unaligned", this, { device: 0x9030fe0, size: 0x20 });

  override init(): void {
    this.named.write32(0, 0xdeadbeef);
    this.addressed.write16(2, 0x1234);
    this.linked.write8(1, 0x56);
    const ids = [this.numbered, this.unaligned].map((window) =>
      [0x10, 0x14, 0x18, 0x1c].map((at) => window.read32(at))
    );
    console.log(JSON.stringify({ ids, narrow: [this.named.read16(2), this.named.read8(0)] }));
  }
}
