import type { SignalDescription } from "../core/description.ts";
import { VslibError } from "../core/errors.ts";
import type { SampleBlock } from "../core/link.ts";
import { shortName } from "../core/lookup.ts";
import { list, quote } from "../core/text.ts";

/** Signals' values in memory, one row per instant at which a handler ran. It grows as the converter runs. */
export interface Recording {
  /** The signals' names without the root's, in the order of their columns. */
  readonly names: readonly string[];
  /** The number of rows so far. */
  readonly length: number;
  /** Each row's time in seconds. */
  readonly time: Float64Array;
  /** One signal's value in each row. */
  get(name: string): Float64Array;
  /** Records no more. The rows stay. */
  stop(): void;
}

/** Where a `MemoryRecording` gets its rows. */
export interface RowSource {
  /** Delivers the rows that are under way. */
  flush(): void;
  stop(): void;
}

/** A `Recording` that is filled by `append`. */
export class MemoryRecording implements Recording {
  readonly names: readonly string[];
  /** Rows that were lost on the way. */
  dropped = 0;
  source: RowSource | undefined = undefined;
  #columns: Float64Array[];
  #length = 0;

  constructor(readonly rootName: string, readonly signals: readonly SignalDescription[]) {
    this.names = signals.map((signal) => signal.path);
    this.#columns = Array.from({ length: signals.length + 1 }, () => new Float64Array(0));
  }

  get length(): number {
    this.source?.flush();
    return this.#length;
  }

  get time(): Float64Array {
    return this.#column(0);
  }

  get(name: string): Float64Array {
    for (const prefix of ["", `${this.rootName}.`]) {
      const index = this.names.findIndex((path) => name === prefix + path || name === prefix + shortName(path));
      if (index >= 0) return this.#column(index + 1);
    }
    throw new VslibError(`${quote(name)} was not recorded. The recording has ${list(this.names)}.`);
  }

  stop(): void {
    this.source?.stop();
  }

  /** Adds a block's rows. */
  append({ data, dropped }: SampleBlock): void {
    const width = this.#columns.length;
    const length = this.#length + data.length / width;
    this.#columns = this.#columns.map((old, index) => {
      const column = length > old.length ? new Float64Array(Math.max(length, 2 * old.length)) : old;
      if (column !== old) column.set(old);
      for (let row = this.#length, at = index; row < length; row++, at += width) column[row] = data[at]!;
      return column;
    });
    this.#length = length;
    this.dropped += dropped;
  }

  #column(index: number): Float64Array {
    const length = this.length;
    return this.#columns[index]!.subarray(0, length);
  }
}
