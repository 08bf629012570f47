import { Component, type IComponent } from "../core/component.ts";
import { VslibError } from "../core/errors.ts";
import { checkOptions } from "../core/options.ts";
import { Signal } from "../core/signal.ts";
import { list, printable, quote } from "../core/text.ts";
import { refuseAsync } from "../core/vloop.ts";
import { badArgument } from "./arguments.ts";

/** One state's actions, and the ways out of it. */
export interface StateDefinition<State extends string> {
  /** Runs when the state is entered. */
  readonly onEntry?: () => void;
  /** Runs at the end of each `update()` that leaves the machine in this state. */
  readonly onUpdate?: () => void;
  /** Runs when the state is left. */
  readonly onExit?: () => void;
  /** Tried in order; the first whose guard holds is taken. */
  readonly transitions?: readonly { readonly to: State; readonly when: () => boolean }[];
}

/** The states of a `StateMachine`. */
export interface StateMachineOptions<State extends string> {
  /** The state that the first `update()` enters. */
  readonly initial: NoInfer<State>;
  /** The states by name. In recordings they are numbered from 0, in this order. */
  readonly states: { readonly [Name in State]: StateDefinition<NoInfer<State>> };
}

interface CheckedState {
  readonly onEntry: () => void;
  readonly onUpdate: () => void;
  readonly onExit: () => void;
  readonly guards: readonly (() => boolean)[];
  readonly targets: readonly number[];
}

/** How many transitions one update may take beyond a visit to every state: actions can make a detour legitimate. */
const SPARE_TRANSITIONS = 100;

/**
 * A converter's own states, with actions and guarded transitions.
 *
 * @example
 * ```ts
 * import { RootComponent, Signal, StateMachine } from "vslib";
 *
 * const root = new RootComponent();
 * const voltage = new Signal(root, "voltage");
 * const sequence = new StateMachine("sequence", root, {
 *   initial: "precharge",
 *   states: {
 *     precharge: { transitions: [{ to: "on", when: () => voltage.value() > 380 }] },
 *     on: { onEntry: () => console.log("contactor closed") },
 *   },
 * });
 * console.log(sequence.update()); // precharge
 * voltage.set(400);
 * console.log(sequence.update()); // contactor closed, then: on
 * ```
 */
export class StateMachine<State extends string = string> extends Component {
  /** Shows the state in `tree` and in recordings. Writing to it does not move the machine. */
  readonly state: Signal;
  readonly #names: readonly State[];
  readonly #states: readonly CheckedState[];
  readonly #initial: number;
  #index = -1;
  #entered = false;
  #updating = false;

  constructor(name: string, parent: IComponent, options: StateMachineOptions<State>) {
    const machine = `the StateMachine ${name}`;
    checkOptions(name, options, ["initial", "states"]);
    const names = Object.keys(options.states ?? {}) as State[];
    if (names.length === 0) throw new VslibError(`Give ${machine} its states, as in { states: { off: {}, on: {} } }.`);
    const initial = indexOf(`The initial state of ${machine}`, options.initial, names);
    const states = names.map((one) => checkState(`${name}.${one}`, options.states[one], names));
    super("StateMachine", name, parent);
    this.state = new Signal(this, "state", { labels: names });
    this.#names = names;
    this.#states = states;
    this.#initial = initial;
    this.#moveTo(initial);
  }

  /**
   * Takes transitions until no guard holds, then runs `onUpdate` of the state it rests in, and returns that state. So a
   * state whose fault guard holds is left before it acts again. A cascade that does not end throws.
   */
  update(): State {
    this.#checkIdle("update");
    this.#updating = true;
    try {
      if (!this.#entered) {
        this.#entered = true;
        this.#states[this.#index]!.onEntry();
      }
      for (let taken = 0, next = this.#next(); next >= 0; next = this.#next()) {
        if (++taken > this.#states.length + SPARE_TRANSITIONS) throw this.#endless(next);
        this.#states[this.#index]!.onExit();
        this.#moveTo(next);
        this.#states[next]!.onEntry();
      }
      this.state.set(this.#index);
      this.#states[this.#index]!.onUpdate();
    } finally {
      this.#updating = false;
    }
    return this.getState();
  }

  /** The present state. */
  getState(): State {
    return this.#names[this.#index]!;
  }

  /** Leaves the present state through its `onExit`. The next `update()` enters the initial state, as at first. */
  reset(): void {
    this.#checkIdle("reset");
    const leaving = this.#entered;
    this.#entered = false;
    try {
      if (leaving) this.#states[this.#index]!.onExit();
    } finally {
      this.#moveTo(this.#initial);
    }
  }

  /** The target of the first transition whose guard holds, or −1. */
  #next(): number {
    const state = this.#states[this.#index]!;
    for (let i = 0; i < state.guards.length; i++) {
      const target = state.targets[i]!;
      if (state.guards[i]!()) return target;
    }
    return -1;
  }

  #moveTo(index: number): void {
    this.#index = index;
    this.state.set(index);
  }

  #checkIdle(method: string): void {
    if (!this.#updating) return;
    throw new VslibError(
      `Cannot call ${this.getFullName()}.${method}() from its own action or guard. Use a transition.`,
    );
  }

  #endless(next: number): VslibError {
    const step = printable(`${this.getState()} → ${this.#names[next]}`);
    return new VslibError(
      `${this.getFullName()} never comes to rest: its transitions form an endless cascade through ${step}. ` +
        "Make the guards of that loop exclude each other.",
    );
  }
}

function checkState(path: string, definition: StateDefinition<string>, names: readonly string[]): CheckedState {
  const state = `the state ${quote(path)}`;
  checkOptions(path, definition, ["onEntry", "onUpdate", "onExit", "transitions"]);
  const { onEntry = nothing, onUpdate = nothing, onExit = nothing, transitions = [] } = definition;
  for (const [key, action] of Object.entries({ onEntry, onUpdate, onExit })) refuseAsync(action, `${key} of ${state}`);
  if (!Array.isArray(transitions)) throw badArgument(`The transitions of ${state}`, "a list", typeof transitions);
  for (const transition of transitions) {
    checkOptions(`${path}.transitions`, transition, ["to", "when"]);
    refuseAsync(transition.when, `The guard "when" of a transition from ${state}`);
  }
  const targets = transitions.map(({ to }) => indexOf(`The target of a transition from ${state}`, to, names));
  return { onEntry, onUpdate, onExit, guards: transitions.map(({ when }) => when), targets };
}

function indexOf(what: string, name: string, names: readonly string[]): number {
  if (!names.includes(name)) throw badArgument(what, `one of ${list(names)}`, name);
  return names.indexOf(name);
}

function nothing(): void {}
