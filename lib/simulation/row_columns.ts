/** Rows that arrive one after another, kept as growing columns. */
export class RowColumns {
  /** The number of rows. Setting it to 0 forgets them and keeps the memory. */
  length = 0;
  readonly #columns: Float64Array[];

  constructor(width: number) {
    this.#columns = Array.from({ length: width }, () => new Float64Array(0));
  }

  /** Adds rows that lie one after the other. */
  append(data: Float64Array): void {
    const [width, first] = [this.#columns.length, this.length];
    const end = first + data.length / width;
    for (let index = 0; index < width; index++) {
      const old = this.#columns[index]!;
      const column = this.#columns[index] = end > old.length ? new Float64Array(2 * end) : old;
      if (column !== old) column.set(old);
      for (let row = first, at = index; row < end; row++, at += width) column[row] = data[at]!;
    }
    this.length = end;
  }

  column(index: number): Float64Array {
    return this.#columns[index]!.subarray(0, this.length);
  }
}
