import { Component, type IComponent } from "./component.ts";
import { VslibError } from "./errors.ts";
import type { FixedIndices } from "./fixed_array.ts";
import { MAX_ARRAY_LENGTH } from "./limits.ts";
import { ARRAY_TYPE } from "./tree.ts";

/** A fixed number of like components, named `name[0]`, `name[1]` and so on. */
export type ComponentArray<T extends IComponent = Component, N extends number = number> =
  & Component
  & Iterable<T>
  & FixedIndices<T, N>
  & { readonly length: N; readonly [index: number]: T };

/** A class that is built as `new Class(name, parent, ...args)`. */
export type ComponentClass<T, Args extends unknown[]> = new (name: string, parent: IComponent, ...args: Args) => T;

/** The signature of `new ComponentArray(…)`. A plain class could not type `array[2]` by the array's length. */
export interface ComponentArrayConstructor {
  /** Builds `length` elements, each with the same `args`. */
  new <T extends IComponent, N extends number, Args extends unknown[]>(
    name: string,
    parent: IComponent,
    Class: ComponentClass<T, Args>,
    length: N,
    ...args: Args
  ): ComponentArray<T, N>;
}

/**
 * Builds a fixed number of like components.
 *
 * @example
 * ```ts
 * import { ComponentArray, FIRFilter, RootComponent } from "vslib";
 *
 * const filters = new ComponentArray("filters", new RootComponent(), FIRFilter, 4, 2);
 * console.log(filters[2].getFullName()); // root.filters.filters[2]
 * ```
 */
export const ComponentArray: ComponentArrayConstructor = class ComponentArray extends Component {
  [index: number]: IComponent;
  readonly length: number;
  readonly #elements: IComponent[] = [];

  constructor(
    name: string,
    parent: IComponent,
    Class: ComponentClass<IComponent, unknown[]>,
    length: number,
    ...args: unknown[]
  ) {
    if (!Number.isInteger(length) || length < 0 || length > MAX_ARRAY_LENGTH) {
      throw new VslibError(`The length of the array ${name} must be an integer from 0 to 1,000,000, not ${length}.`);
    }
    super(ARRAY_TYPE, name, parent);
    this.length = length;
    for (let index = 0; index < length; index++) {
      this.#elements.push(this[index] = new Class(`${name}[${index}]`, this, ...args));
    }
  }

  // A real array's iterator, unlike a generator, is one that V8 can optimise away in a handler.
  [Symbol.iterator](): Iterator<IComponent> {
    return this.#elements.values();
  }
} as unknown as ComponentArrayConstructor;
