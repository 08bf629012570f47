import type { RegisterBus } from "./register_bus.ts";
import { type FieldLayout, valueError, writeField } from "./register_layout.ts";

/** A named bit field of a `Registers` window. */
export class RegisterField {
  /** The least value it holds. */
  readonly min: number;
  /** The greatest value it holds. */
  readonly max: number;
  readonly #window: { readonly bus: RegisterBus };
  readonly #layout: FieldLayout;

  /** @internal Declare fields in the options of `Registers`. */
  constructor(window: { readonly bus: RegisterBus }, layout: FieldLayout) {
    this.#window = window;
    this.#layout = layout;
    this.min = layout.signed ? -(2 ** (layout.bits - 1)) : 0;
    this.max = this.min + 2 ** layout.bits - 1;
  }

  /** Reads the register once, and returns the field. */
  read(): number {
    const layout = this.#layout;
    const top = this.#window.bus.read(layout.offset, layout.bytes) << (32 - layout.bit - layout.bits);
    return layout.signed ? top >> (32 - layout.bits) : top >>> (32 - layout.bits);
  }

  /** Writes the field and keeps the register's other bits. A value that does not fit throws. */
  write(value: number): void {
    if (!(Number.isInteger(value) && value >= this.min && value <= this.max)) {
      throw valueError(this.#layout.name, value, this.min, this.max);
    }
    writeField(this.#window.bus, this.#layout, value | 0);
  }
}
