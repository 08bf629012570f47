import type { SampleListener } from "../core/link.ts";
import type { Signal } from "../core/signal.ts";
import type { Scheduler, TickHook } from "./scheduler.ts";

const VALUES_PER_BLOCK = 32768;

/** Collects a row per tick into a fixed block, and hands the block on when it is full or flushed. */
export class Sampler implements TickHook {
  readonly #scheduler: Scheduler;
  readonly #signals: readonly Signal[];
  readonly #listener: SampleListener;
  readonly #data: Float64Array;
  readonly #remove: () => void;
  #used = 0;
  #commits: number[] = [];
  readonly #onCommit = () => {
    if (this.#commits.push(this.#scheduler.clock.now / 1e9) >= VALUES_PER_BLOCK) this.flush();
  };

  constructor(scheduler: Scheduler, signals: readonly Signal[], listener: SampleListener) {
    this.#scheduler = scheduler;
    this.#signals = signals;
    this.#listener = listener;
    const width = signals.length + 1;
    this.#data = new Float64Array(Math.ceil(VALUES_PER_BLOCK / width) * width);
    this.#remove = scheduler.addRecorder(this);
    scheduler.vloop.commitListeners.add(this.#onCommit);
  }

  onTick(): void {
    const data = this.#data;
    const signals = this.#signals;
    let used = this.#used;
    data[used++] = this.#scheduler.clock.now / 1e9;
    for (let i = 0; i < signals.length; i++) data[used++] = signals[i]!.value();
    this.#used = used;
    if (used === data.length) this.flush();
  }

  /** Hands on the rows collected so far. */
  flush(): void {
    if (this.#used === 0 && this.#commits.length === 0) return;
    const block = { data: this.#data.subarray(0, this.#used), dropped: 0, commits: this.#commits };
    this.#used = 0;
    this.#commits = [];
    this.#listener(block);
  }

  /** Flushes, and collects no more. */
  stop(): void {
    this.#remove();
    this.#scheduler.vloop.commitListeners.delete(this.#onCommit);
    this.flush();
  }
}
