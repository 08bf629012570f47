/**
 * The sum of the latest samples, in constant time and without subtraction, so that neither rounding nor a spike leaves
 * a trace. Samples come in blocks of half a window. The window is the present block so far, all of the last one, and
 * the end of the one before, whose sums from the end were built one per sample in the meantime.
 */
export class WindowSum {
  /** Two blocks, each followed by a 0. New samples overwrite the sums that have been used. */
  readonly #cells: Float64Array;
  #half = 0;
  /** 1 when the window is even, and so ends one sample later in the oldest block. */
  #skip = 0;
  #single = false;
  /** Where the present block starts in `#cells`. */
  #base = 0;
  #position = 0;
  #present = NaN;
  #last = NaN;

  constructor(capacity: number) {
    this.#cells = new Float64Array(capacity + 3);
    this.restart(capacity);
  }

  /** Starts again from a window of `size` zeros, at most the capacity. */
  restart(size: number): void {
    this.#cells.fill(0);
    this.#half = Math.max(1, size >> 1);
    this.#skip = 1 - (size & 1);
    this.#single = size === 1;
    this.#base =
      this.#position =
      this.#present =
      this.#last =
        0;
  }

  /** Adds a sample, and returns the sum over the window. */
  add(sample: number): number {
    const cells = this.#cells;
    const half = this.#half;
    const base = this.#base;
    const other = half + 1 - base | 0;
    const position = this.#position;
    const present = this.#present + sample;
    const last = this.#last;
    const sum = cells[base + position + this.#skip | 0]! + last + present;
    cells[base + position | 0] = sample;
    const back = other + half - position | 0;
    cells[back - 1 | 0]! += cells[back]!;
    const next = position + 1 | 0;
    const full = next === half;
    this.#position = full ? 0 : next;
    this.#base = full ? other : base;
    this.#present = full ? 0 : present;
    this.#last = full ? present : last;
    return this.#single ? sample : sum;
  }
}
