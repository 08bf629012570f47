import { Component, type IComponent } from "../core/component.ts";
import { VslibError } from "../core/errors.ts";
import { NODE } from "../core/internal.ts";
import { list } from "../core/text.ts";
import { pathOf } from "../core/tree.ts";

/** Whether a sample may enter a block's state. Up to 1e150, its square and any realistic multiple stay finite. */
export function isUsable(sample: number): boolean {
  return Math.abs(sample) <= 1e150;
}

/** The error for a block that is used too early. Blocks tell by their derived coefficients, which are NaN until then. */
export function notApplied(block: IComponent): VslibError {
  const unset = [...block[NODE].walk()].flatMap((node) => node.parameters).filter((one) => !one.isInitialized());
  const remedy = unset.length > 0 ? `Set ${list(unset.map(pathOf))}` : "Call setParameters";
  return new VslibError(
    `${block.getFullName()} has no verified values yet. ${remedy}, or use it no earlier than init().`,
  );
}

/** The key of a block's count of rejected samples. */
export const REJECTED: unique symbol = Symbol("rejected");

/** A block that keeps unusable samples out of its state, and counts them. */
export abstract class StatefulBlock extends Component {
  /** @internal */
  [REJECTED] = 0;

  /** How many samples were NaN, infinite or beyond ±1e150, since construction or `reset()`. */
  getRejectedCount(): number {
    return this[REJECTED];
  }

  /** Forgets every sample, as if the block were new. Its parameters stay. */
  reset(): void {
    this[REJECTED] = 0;
  }
}
