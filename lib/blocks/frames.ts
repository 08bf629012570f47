// Results are instances of classes, since V8 gives object literals with the same keys one layout: a user's
// { a: "text", b, c } would make every store into ours allocate.

/** Three phase values. The block that returned it overwrites it at its next call. */
export interface Abc {
  readonly a: number;
  readonly b: number;
  readonly c: number;
}

/** Values in the stationary frame. The block that returned it overwrites it at its next call. */
export interface AlphaBeta {
  readonly alpha: number;
  readonly beta: number;
  readonly zero: number;
}

/** Values in the rotating frame. The block that returned it overwrites it at its next call. */
export interface Dq0 {
  readonly d: number;
  readonly q: number;
  readonly zero: number;
}

const HALF_ROOT_3 = Math.sqrt(3) / 2;
const PER_ROOT_3 = 1 / Math.sqrt(3);

/** A writable `Abc`. */
export class AbcFrame implements Abc {
  a = NaN;
  b = NaN;
  c = NaN;

  /** The inverse Clarke transform. */
  fromAlphaBeta(alpha: number, beta: number, zero: number): this {
    const common = zero - 0.5 * alpha;
    this.a = alpha + zero;
    this.b = common + HALF_ROOT_3 * beta;
    this.c = common - HALF_ROOT_3 * beta;
    return this;
  }
}

/** A writable `AlphaBeta`. */
export class AlphaBetaFrame implements AlphaBeta {
  alpha = NaN;
  beta = NaN;
  zero = NaN;

  /** The amplitude-invariant Clarke transform. */
  fromAbc(a: number, b: number, c: number): this {
    const zero = (a + b + c) * (1 / 3);
    this.alpha = a - zero;
    this.beta = (b - c) * PER_ROOT_3;
    this.zero = zero;
    return this;
  }

  /** Turns back from a d axis that points along (x, y). */
  fromDq0(d: number, q: number, zero: number, x: number, y: number): this {
    this.alpha = d * x - q * y;
    this.beta = d * y + q * x;
    this.zero = zero;
    return this;
  }
}

/** A writable `Dq0`. */
export class Dq0Frame implements Dq0 {
  d = NaN;
  q = NaN;
  zero = NaN;

  /** Projects onto a d axis that points along (x, y). */
  fromAlphaBeta(alpha: number, beta: number, zero: number, x: number, y: number): this {
    this.d = alpha * x + beta * y;
    this.q = beta * x - alpha * y;
    this.zero = zero;
    return this;
  }
}
