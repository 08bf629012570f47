import { checkSize, type Columns } from "./measure.ts";

/**
 * The rows of one point at a time. Its memory serves the next point too: new arrays for each cost more than the
 * simulation itself, in page faults and garbage collections, and threads slow each other down over them.
 */
export class PointColumns implements Columns {
  readonly names: readonly string[];
  readonly #columns: Float64Array[];
  #length = 0;

  constructor(names: readonly string[]) {
    this.names = names;
    this.#columns = Array.from({ length: names.length + 1 }, () => new Float64Array(0));
  }

  get time(): Float64Array {
    return this.#columns[0]!.subarray(0, this.#length);
  }

  get(name: string): Float64Array {
    return this.#columns[1 + this.names.indexOf(name)]!.subarray(0, this.#length);
  }

  /** Forgets the rows. */
  clear(): void {
    this.#length = 0;
  }

  /** Adds rows, each the time and then one value per signal. */
  append(data: Float64Array): void {
    const [width, first] = [this.#columns.length, this.#length];
    const end = first + data.length / width;
    checkSize(end * width);
    for (let index = 0; index < width; index++) {
      const old = this.#columns[index]!;
      const column = this.#columns[index] = end > old.length ? new Float64Array(2 * end) : old;
      if (column !== old) column.set(old);
      for (let row = first, at = index; row < end; row++, at += width) column[row] = data[at]!;
    }
    this.#length = end;
  }
}
