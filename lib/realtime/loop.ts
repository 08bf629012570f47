import { type Native, NativeError } from "../../ffi/native.ts";
import type { InputFeed } from "../simulation/input_feed.ts";
import type { Scheduler } from "../simulation/scheduler.ts";
import type { ThreadOptions } from "./messages.ts";
import type { Monitor } from "./monitor.ts";
import type { Publisher } from "./publisher.ts";
import { Activity, Flag, Gauge, type SharedState } from "./shared_state.ts";
import type { UioLines } from "./uio_lines.ts";

/** The fields of `struct vslib_wait`. */
const DEADLINE = 0;
const SPIN = 1;
const NOW = 2;

// In nanoseconds.
/** A little under a millisecond, so that a 1 kHz timer's every tick is followed by the chores, jitter or not. */
const CHORE_PERIOD = 0.9e6;
/** Chores and batches wait for a tick that is this near, and run in the spare time after it. */
const NEAR = 1.1e6;
/** Sleeping costs tens of microseconds, so periods up to this are spun for. */
const LONGEST_SPUN_PERIOD = 50e3;

/** The most plant steps caught up with at one wake-up. */
const MOST_PLANT_INSTANTS = 10_000;

/** What a `Loop` works with. */
export interface LoopParts {
  readonly native: Native;
  readonly waiter: bigint;
  readonly options: ThreadOptions;
  readonly scheduler: Scheduler;
  readonly state: SharedState;
  readonly monitor: Monitor;
  readonly uio: UioLines;
  readonly publisher: Publisher;
  readonly feeds: readonly InputFeed[];
}

/** Drives the scheduler from the monotonic clock and UIO. Nothing here allocates. */
export class Loop {
  /** How many messages the owner has taken. */
  mailTaken = 0;
  readonly #parts: LoopParts;
  readonly #waiter: Deno.PointerValue;
  readonly #wait = new Float64Array(new ArrayBuffer(24));
  readonly #waitPointer = Deno.UnsafePointer.of(this.#wait);
  #choresDue = -0;

  constructor(parts: LoopParts) {
    this.#parts = parts;
    this.#waiter = Deno.UnsafePointer.create(parts.waiter);
  }

  /** Whether the main thread has posted a message that has not been taken. */
  hasMail(): boolean {
    return Atomics.load(this.#parts.state.flags, Flag.mail) !== this.mailTaken;
  }

  /** Whether the run is over: it was asked to stop, or its time is up. */
  isOver(): boolean {
    const { state, scheduler } = this.#parts;
    return Atomics.load(state.flags, Flag.stop) !== 0 || scheduler.vloop.ended || scheduler.clock.now >= scheduler.end;
  }

  /** Sleeps until the main thread wakes it, as a converter does that still lacks values. */
  idle(): void {
    this.#wait[DEADLINE] = Infinity;
    this.#wait[SPIN] = 0;
    this.#parts.uio.raise(this.#block());
  }

  /** Waits for the next event and runs what is due. Returns whether now is a good moment for a batch. */
  turn(): boolean {
    const { scheduler, monitor, state } = this.#parts;
    const wait = this.#wait;
    scheduler.findNext();
    const next = Math.min(scheduler.next, scheduler.end);
    const choresFirst = next >= this.#choresDue + NEAR;
    wait[DEADLINE] = monitor.origin + Math.min(next, this.#choresDue + (choresFirst ? 0 : NEAR));
    const ready = this.#block();
    const now = Math.min(wait[NOW]! - monitor.origin, scheduler.end);
    // After a stop request no handler runs, so nothing is switched on again just before shutdown().
    if (Atomics.load(state.flags, Flag.stop) !== 0) return false;
    state.gauges[Gauge.busySince] = wait[NOW]!;
    Atomics.store(state.flags, Flag.activity, Activity.plant);
    scheduler.clock.now = now;
    if (!scheduler.catchUp(MOST_PLANT_INSTANTS)) state.gauges[Gauge.plantSkips]!++;
    this.#parts.uio.raise(ready);
    scheduler.runHandlers();
    const spare = (+(now >= next) | +choresFirst | ready) !== 0;
    if (now >= this.#choresDue && spare) this.doChores();
    return spare;
  }

  /** What happens about once a millisecond. */
  doChores(): void {
    const { scheduler, monitor, state, options, feeds, publisher } = this.#parts;
    this.#choresDue = scheduler.clock.now + CHORE_PERIOD;
    if (scheduler.hasBackgroundTask && !scheduler.vloop.ended) {
      monitor.begin(Activity.background);
      scheduler.root.backgroundTask();
    }
    publisher.publish();
    let underruns = 0;
    for (let i = 0; i < feeds.length; i++) underruns += feeds[i]!.underruns;
    state.gauges[Gauge.inputUnderruns] = underruns;
    const spin = options.wait === "auto" ? scheduler.hasPeriodWithin(LONGEST_SPUN_PERIOD) : options.wait === "spin";
    this.#wait[SPIN] = state.flags[Flag.spinning] = +spin;
  }

  #block(): number {
    const { native, state } = this.#parts;
    Atomics.store(state.flags, Flag.activity, Activity.waiting);
    const ready = native.vslib_waiter_wait(this.#waiter, this.#waitPointer);
    if (ready < 0) throw new NativeError(native, "wait for an interrupt", ready);
    return ready;
  }
}
