import { VslibError } from "../core/errors.ts";
import { NODE } from "../core/internal.ts";
import type { InterruptInfo, InterruptSource, InterruptState } from "../core/interrupt_source.ts";
import { RootComponent } from "../core/root_component.ts";
import { quote } from "../core/text.ts";
import { refuseAsync } from "../core/vloop.ts";
import { LINE, Line } from "./line.ts";

/** Which handler runs first when several are due together. */
export type InterruptPriority = "high" | "medium" | "low";

/** The three priorities, spelled as in C++ VSlib. */
export const InterruptPriority: { readonly [Priority in InterruptPriority]: Priority } = Object.freeze({
  high: "high",
  medium: "medium",
  low: "low",
});

/** Runs to completion when its interrupt fires. It must not be `async`. */
export type InterruptHandler<Converter> = (converter: Converter) => void;

/** Options of every interrupt. */
export interface InterruptOptions {
  /** Start it just before `init()`, with no call to `start()`. */
  readonly autoStart?: boolean;
}

/** Whether an interrupt starts by itself, for the code that runs the converter. */
export const AUTO_START: unique symbol = Symbol("autoStart");

const RANKS: readonly string[] = Object.keys(InterruptPriority);

/** The base of `TimerInterrupt` and `PeripheralInterrupt`. */
export abstract class Interrupt<Converter extends RootComponent = RootComponent> implements InterruptSource {
  /** @internal */
  readonly [LINE]: Line;
  /** @internal */
  readonly [AUTO_START]: boolean;
  readonly #converter: RootComponent;

  protected constructor(
    name: string,
    converter: Converter,
    priority: InterruptPriority,
    handler: InterruptHandler<Converter>,
    options: InterruptOptions,
  ) {
    if (typeof name !== "string" || name === "") throw new VslibError("An interrupt's name must be non-empty text.");
    if (!(converter instanceof RootComponent)) {
      throw new VslibError(`The interrupt ${quote(name)} must belong to the converter, a RootComponent.`);
    }
    const { tree } = converter[NODE];
    tree.checkOpen(`the interrupt ${quote(name)}`);
    if (tree.interrupts.some((other) => other.getName() === name)) {
      throw new VslibError(`${converter.getName()} already has an interrupt named ${quote(name)}.`);
    }
    if (!RANKS.includes(priority)) {
      throw new VslibError(`The priority of ${quote(name)} must be high, medium or low, not ${String(priority)}.`);
    }
    refuseAsync(handler, `The handler of ${quote(name)}`);
    const untyped = handler as InterruptHandler<RootComponent>;
    this[LINE] = new Line(name, tree.interrupts.length, RANKS.indexOf(priority), tree.clock, untyped);
    this[AUTO_START] = options.autoStart ?? false;
    this.#converter = converter;
    tree.interrupts.push(this);
  }

  /** The name, unique in the converter. */
  getName(): string {
    return this[LINE].name;
  }

  /** Enables the handler. Once the converter has ended, this does nothing. */
  start(): void {
    if (!this.#converter[NODE].tree.vloop?.ended) this[LINE].enable(true);
  }

  /** Disables the handler, and drops an event that is waiting. */
  stop(): void {
    this[LINE].enable(false);
  }

  /** Whether it is armed. */
  state(): InterruptState {
    return this[LINE].enabled ? "running" : "stopped";
  }

  /** Replaces the handler from the next event on. */
  setHandler(handler: InterruptHandler<Converter>): void {
    // A handler may swap handlers at every tick, and the message's text would be garbage.
    if (typeof handler !== "function" || Symbol.toStringTag in handler) {
      refuseAsync(handler, `The handler of ${quote(this.getName())}`);
    }
    this[LINE].handler = handler as InterruptHandler<RootComponent>;
  }

  /** The settings, state and counts as plain data. */
  abstract describe(): InterruptInfo;
}

/** The part of `describe()` that all interrupts share. */
export function describeLine(interrupt: InterruptSource & { readonly [LINE]: Line }): Omit<InterruptInfo, "kind"> {
  const { name, rank, calls, missed } = interrupt[LINE];
  const priority = RANKS[rank] as InterruptPriority;
  return { name, state: interrupt.state(), priority, calls: calls + 0, missed: missed + 0 };
}
