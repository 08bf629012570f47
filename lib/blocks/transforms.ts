import { Component, type IComponent } from "../core/component.ts";
import { Rotation } from "./angle.ts";
import { type Abc, AbcFrame, type AlphaBeta, AlphaBetaFrame, type Dq0, Dq0Frame } from "./frames.ts";
import { select } from "./select.ts";

/**
 * The amplitude-invariant Clarke transform: α = (2a − b − c)/3, β = (b − c)/√3, zero = (a + b + c)/3.
 *
 * @example
 * ```ts
 * import { AbcToAlphaBetaTransform, RootComponent } from "vslib";
 *
 * const clarke = new AbcToAlphaBetaTransform("clarke", new RootComponent());
 * const result = clarke.transform(2, -1, -1);
 * console.log(result.alpha, result.beta, result.zero); // 2 0 0
 * ```
 */
export class AbcToAlphaBetaTransform extends Component {
  readonly #result = new AlphaBetaFrame();

  constructor(name: string, parent: IComponent) {
    super("AbcToAlphaBetaTransform", name, parent);
  }

  /** The result is reused by the next call. */
  transform(a: number, b: number, c: number): AlphaBeta {
    return this.#result.fromAbc(a, b, c);
  }
}

/** The inverse of `AbcToAlphaBetaTransform`. */
export class AlphaBetaToAbcTransform extends Component {
  readonly #result = new AbcFrame();

  constructor(name: string, parent: IComponent) {
    super("AlphaBetaToAbcTransform", name, parent);
  }

  /** The result is reused by the next call. */
  transform(alpha: number, beta: number, zero: number): Abc {
    return this.#result.fromAlphaBeta(alpha, beta, zero);
  }
}

/** Turns into the rotating frame. Aligned: d = α·cos θ + β·sin θ. Otherwise d is 90° behind: d = α·sin θ − β·cos θ. */
export class AlphaBetaToDq0Transform extends Component {
  readonly #rotation = new Rotation();
  readonly #result = new Dq0Frame();

  constructor(name: string, parent: IComponent) {
    super("AlphaBetaToDq0Transform", name, parent);
  }

  /** `theta` is in radians. The result is reused by the next call. */
  transform(alpha: number, beta: number, zero: number, theta: number, aligned = true): Dq0 {
    const rotation = this.#rotation;
    rotation.set(theta);
    const x = select(aligned, rotation.cos, rotation.sin);
    const y = select(aligned, rotation.sin, -rotation.cos);
    return this.#result.fromAlphaBeta(alpha, beta, zero, x, y);
  }
}

/** The inverse of `AlphaBetaToDq0Transform`. */
export class Dq0ToAlphaBetaTransform extends Component {
  readonly #rotation = new Rotation();
  readonly #result = new AlphaBetaFrame();

  constructor(name: string, parent: IComponent) {
    super("Dq0ToAlphaBetaTransform", name, parent);
  }

  /** `theta` is in radians. The result is reused by the next call. */
  transform(d: number, q: number, zero: number, theta: number, aligned = true): AlphaBeta {
    const rotation = this.#rotation;
    rotation.set(theta);
    const x = select(aligned, rotation.cos, rotation.sin);
    const y = select(aligned, rotation.sin, -rotation.cos);
    return this.#result.fromDq0(d, q, zero, x, y);
  }
}

/**
 * The Park transform, not aligned: a balanced set with a = A·sin θ gives d = A and q = 0.
 *
 * @example
 * ```ts
 * import { AbcToDq0Transform, RootComponent } from "vslib";
 *
 * const park = new AbcToDq0Transform("park", new RootComponent());
 * console.log(park.transform(2, -1, -1, Math.PI / 2).d.toFixed(3)); // 2.000
 * ```
 */
export class AbcToDq0Transform extends Component {
  readonly #rotation = new Rotation();
  readonly #stationary = new AlphaBetaFrame();
  readonly #result = new Dq0Frame();

  constructor(name: string, parent: IComponent) {
    super("AbcToDq0Transform", name, parent);
  }

  /** Transforms at `theta + offset` radians. The result is reused by the next call. */
  transform(a: number, b: number, c: number, theta: number, offset = 0): Dq0 {
    const rotation = this.#rotation;
    rotation.set(theta + offset);
    const frame = this.#stationary.fromAbc(a, b, c);
    return this.#result.fromAlphaBeta(frame.alpha, frame.beta, frame.zero, rotation.sin, -rotation.cos);
  }
}

/** The inverse of `AbcToDq0Transform`. */
export class Dq0ToAbcTransform extends Component {
  readonly #rotation = new Rotation();
  readonly #stationary = new AlphaBetaFrame();
  readonly #result = new AbcFrame();

  constructor(name: string, parent: IComponent) {
    super("Dq0ToAbcTransform", name, parent);
  }

  /** Transforms at `theta + offset` radians. The result is reused by the next call. */
  transform(d: number, q: number, zero: number, theta: number, offset = 0): Abc {
    const rotation = this.#rotation;
    rotation.set(theta + offset);
    const frame = this.#stationary.fromDq0(d, q, zero, rotation.sin, -rotation.cos);
    return this.#result.fromAlphaBeta(frame.alpha, frame.beta, frame.zero);
  }
}
