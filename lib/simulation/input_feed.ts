import { VslibError } from "../core/errors.ts";
import type { Signal } from "../core/signal.ts";
import type { Scheduler, TickHook } from "./scheduler.ts";

/** A stream of samples for one signal. */
export interface InputSource {
  /** Whether the samples have times. Without them each tick takes the next one. */
  readonly timed: boolean;
  /**
   * Fills `pairs` with time and value, sample after sample. Times are whole nanoseconds since the first sample, and
   * never fall. Returns the number of samples: 0 at the end of the data, -1 when none is ready yet.
   */
  read(pairs: Float64Array): number;
}

const SAMPLES_PER_READ = 1024;

/** Sets a signal from a source just before the handlers of each tick. After the last sample it holds the value. */
export class InputFeed implements TickHook {
  /** Whether the last sample has been fed. */
  ended = false;
  /** Ticks at which the source had nothing ready. */
  underruns = 0;
  /** Samples fed so far, and ticks that came after the last one. Doubles from the start (-0), as they may grow large. */
  taken = -0;
  held = -0;
  readonly #scheduler: Scheduler;
  readonly #signal: Signal;
  readonly #source: InputSource;
  readonly #endsRun: boolean;
  readonly #pairs = new Float64Array(2 * SAMPLES_PER_READ);
  #at = 0;
  #filled = 0;
  #firstTick = NaN;
  #value = NaN;

  /** With `endsRun`, the tick that takes the last sample is the run's last. */
  constructor(scheduler: Scheduler, signal: Signal, source: InputSource, endsRun: boolean) {
    this.#scheduler = scheduler;
    this.#signal = signal;
    this.#source = source;
    this.#endsRun = endsRun;
    this.#value = signal.value();
    scheduler.addInput(this);
  }

  onTick(): void {
    const now = this.#scheduler.clock.now;
    if (Number.isNaN(this.#firstTick)) this.#firstTick = now;
    this.held += +this.ended;
    if (this.#source.timed) {
      // Ticks and samples are each rounded to nanoseconds, so the same instant may differ by one.
      while (this.#hasSample() && this.#pairs[this.#at]! <= now - this.#firstTick + 1) this.#take();
    } else if (this.#hasSample()) this.#take();
    // Every tick, since the plant may have written the signal meanwhile and the file has the last word.
    this.#signal.set(this.#value);
    if (this.#hasSample()) return;
    if (!this.ended) this.underruns++;
    else if (this.#endsRun) this.#scheduler.cutShort();
  }

  #take(): void {
    this.#value = this.#pairs[this.#at + 1]!;
    this.#at += 2;
    this.taken++;
  }

  #hasSample(): boolean {
    if (this.#at < this.#filled) return true;
    if (this.ended) return false;
    const samples = this.#source.read(this.#pairs);
    this.#at = 0;
    this.#filled = 2 * samples;
    this.ended = samples === 0;
    return samples > 0;
  }
}

/** A converter whose interrupts have been silent for this many seconds, with none due, is taken to have stopped ticking. */
export const LONGEST_SILENCE = 60;

/** Input is taken at ticks, so without them a run that ends with its data would never end. */
export function checkStillTicking({ lines, clock }: Scheduler): void {
  const silentFor = (clock.now - Math.max(0, ...lines.map(({ firedAt }) => firedAt || 0))) / 1e9;
  if (silentFor < LONGEST_SILENCE || lines.some(({ due }) => due < Infinity)) return;
  throw new VslibError("No interrupt fires, so nothing takes the input. Start one in init(), or give --for.");
}
