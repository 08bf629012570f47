import type { IComponent } from "./component.ts";
import { VslibError } from "./errors.ts";
import { NODE } from "./internal.ts";
import { findMember, whyNotFound } from "./lookup.ts";
import { Parameter } from "./parameter.ts";
import { quote } from "./text.ts";

/** All the parameters of one converter. Get it from `root.getParameterRegistry()`. */
export class ParameterRegistry implements Iterable<[string, Parameter]> {
  readonly #root: IComponent;

  /** @internal */
  constructor(root: IComponent) {
    this.#root = root;
  }

  /** The parameter of that name, if any. The root's name and an array's own level may be left out. */
  find(name: string): Parameter | undefined {
    const member = findMember(this.#root, name);
    return member instanceof Parameter ? member : undefined;
  }

  /** Like `find`, but a wrong name throws, with a suggestion. */
  get(name: string): Parameter {
    const parameter = this.find(name);
    if (parameter) return parameter;
    throw new VslibError(`${quote(name)}: ${whyNotFound(this.#root, name, ["parameter"])}`);
  }

  /** The parameters that lack a value, in tree order. */
  unset(): Parameter[] {
    if (this.#root.parametersInitialized()) return [];
    return [...this].map(([, parameter]) => parameter).filter((parameter) => !parameter.isInitialized());
  }

  /** Every parameter with its full name, in tree order. */
  *[Symbol.iterator](): Iterator<[string, Parameter]> {
    for (const node of this.#root[NODE].walk()) {
      for (const parameter of node.parameters) yield [parameter.getFullName(), parameter];
    }
  }
}
