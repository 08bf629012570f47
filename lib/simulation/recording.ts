import type { SignalDescription } from "../core/description.ts";
import { VslibError } from "../core/errors.ts";
import type { SampleBlock } from "../core/link.ts";
import { shortName } from "../core/lookup.ts";
import { list, quote } from "../core/text.ts";
import { RowColumns } from "./row_columns.ts";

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
  readonly #rows: RowColumns;

  constructor(readonly rootName: string, readonly signals: readonly SignalDescription[]) {
    this.names = signals.map((signal) => signal.path);
    this.#rows = new RowColumns(signals.length + 1);
  }

  get length(): number {
    this.source?.flush();
    return this.#rows.length;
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
    this.#rows.append(data);
    this.dropped += dropped;
  }

  #column(index: number): Float64Array {
    this.source?.flush();
    return this.#rows.column(index);
  }
}
