import { IComponent } from "./component.ts";
import { VslibError } from "./errors.ts";
import { NODE } from "./internal.ts";
import type { InterruptSource } from "./interrupt_source.ts";
import { ParameterRegistry } from "./parameter_registry.ts";
import { quote } from "./text.ts";
import type { VloopState } from "./vloop.ts";

/** The top of a tree of components. A converter is a subclass that overrides the three life-cycle methods. */
export class RootComponent extends IComponent {
  readonly #registry: ParameterRegistry = new ParameterRegistry(this);

  constructor(name = "root") {
    if (typeof name !== "string" || name === "" || name.includes(".")) {
      throw new VslibError(`A root's name must be non-empty text without a dot, not ${quote(String(name))}.`);
    }
    super("Root", name, undefined);
  }

  /** Runs once, when every parameter has a verified value. Start interrupts here. */
  init(): void {}

  /** Runs in spare time between handlers; in a simulation, once per simulated millisecond. */
  backgroundTask(): void {}

  /** Runs exactly once after `init()`, with interrupts stopped, however the run ends. Turn outputs off here. */
  shutdown(): void {}

  /** All the parameters of this tree, by name. */
  getParameterRegistry(): ParameterRegistry {
    return this.#registry;
  }

  /** The interrupts in order of declaration. */
  getInterrupts(): InterruptSource[] {
    return [...this[NODE].tree.interrupts];
  }

  /** The vloop's state. It is `initialization` until something runs this converter. */
  getState(): VloopState {
    return this[NODE].tree.vloop?.state ?? "initialization";
  }
}
