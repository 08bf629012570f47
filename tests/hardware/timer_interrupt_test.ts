import assert from "node:assert/strict";
import { RootComponent, Simulation, type TimerDelay, TimerInterrupt, type TimerOptions } from "vslib";
import { refuses } from "../core/refusals.ts";

/** A running timer that notes the nanosecond of each tick. `at` and `until` take and give microseconds. */
function bench(delay: TimerDelay, options: TimerOptions = {}, onTick?: (timer: TimerInterrupt, tick: number) => void) {
  const root = new RootComponent();
  const ticks: number[] = [];
  const timer: TimerInterrupt = new TimerInterrupt("tick", root, delay, () => {
    ticks.push(Math.round(sim.now() * 1e9));
    onTick?.(timer, ticks.length);
  }, { autoStart: true, ...options });
  const sim = new Simulation(root);
  const at = (time: number, action: () => void) => sim.at(`${time}us`, action);
  const until = (time: number) => {
    sim.run(`${time * 1000 - Math.round(sim.now() * 1e9)}ns`);
    return ticks.map((tick) => tick / 1000);
  };
  return { root, timer, sim, ticks, at, until };
}

Deno.test("a timer waits for start(), first fires one delay later, and ends at stop()", () => {
  const { timer, at, until } = bench(100, { autoStart: false });
  assert.equal(timer.state(), "stopped");
  at(230, () => timer.start());
  at(530, () => timer.stop());
  assert.deepEqual(until(1000), [330, 430]);
});

Deno.test("start() on a running timer begins a full delay again", () => {
  const { timer, at, until } = bench(100);
  at(150, () => timer.start());
  assert.deepEqual(until(350), [100, 250, 350]);
});

Deno.test("a fractional delay does not drift: every tick is on the nanosecond nearest to its exact time", () => {
  const third = 100 / 3;
  const benches = [
    bench(third),
    bench({ counts: 1000, clock: 30e6 }),
    bench(third, {}, (timer) => timer.setDelay(third)),
    bench(third, { mode: "dynamic" }, (timer) => timer.setDelay(third)),
  ];
  for (const { sim, ticks } of benches) {
    sim.run("10s");
    assert.equal(ticks.length, 300_000);
    assert.equal(ticks.findIndex((tick, i) => tick !== Math.round((i + 1) * 100_000 / 3)), -1);
  }
});

Deno.test("a one-shot timer fires once and is then stopped, unless its handler starts it again", () => {
  const { timer, until } = bench(100, { mode: "oneShot" }, (timer, tick) => tick === 2 && timer.start());
  assert.deepEqual([until(500), timer.state()], [[100], "stopped"]);
  timer.start();
  assert.deepEqual(until(2000), [100, 600, 700]);
});

Deno.test("in dynamic mode the handler sets the time to the very next tick, and the last delay holds", () => {
  const { until } = bench(100, { mode: "dynamic" }, (timer, tick) => tick < 3 && timer.setDelay(10 * tick));
  assert.deepEqual(until(170), [100, 110, 130, 150, 170]);
});

Deno.test("setDelay() takes over at the next reload by default", () => {
  const { timer, at, until } = bench(100);
  at(130, () => timer.setDelay(20));
  assert.deepEqual([until(240), timer.getDelay()], [[100, 200, 220, 240], 20]);
  assert.deepEqual(bench(100, {}, (timer) => timer.setDelay(20)).until(240), [100, 200, 220, 240]);
});

Deno.test("an immediate setDelay() keeps the elapsed time, and fires at once when that is already longer", () => {
  for (const [delay, expected] of [[50, [100, 150, 200]], [20, [100, 130, 150, 170, 190]], [500, [100]]] as const) {
    const { timer, at, until } = bench(100);
    at(130, () => timer.setDelay(delay, { immediate: true }));
    assert.deepEqual(until(200), expected);
  }
});

Deno.test("a delay set while stopped holds from start(), and does not start the timer", () => {
  const { timer, at, until } = bench(100, { autoStart: false });
  timer.setDelay(30, { immediate: true });
  at(200, () => timer.start());
  assert.deepEqual(until(260), [230, 260]);
});

Deno.test("pause() and resume() keep the phase, and repeating either changes nothing", () => {
  const { timer, at, until } = bench(100);
  for (const time of [130, 170]) at(time, () => timer.pause());
  for (const time of [500, 520]) at(time, () => timer.resume());
  assert.deepEqual([until(400), timer.state(), timer.getElapsed()], [[100], "paused", 30]);
  assert.deepEqual([until(700), timer.state()], [[100, 570, 670], "running"]);
});

Deno.test("a pause at the very instant of a tick neither loses nor repeats it", () => {
  const before = bench(100);
  before.at(100, () => before.timer.pause());
  before.at(250, () => before.timer.resume());
  assert.deepEqual(before.until(350), [250, 350]);
  const during = bench(100, {}, (timer, tick) => tick === 1 && timer.pause());
  during.at(250, () => during.timer.resume());
  assert.deepEqual(during.until(350), [100, 350]);
});

Deno.test("stop() forgets a pause, and a delay set during one waits for the reload", () => {
  const { timer, at, until } = bench(100);
  at(30, () => timer.pause());
  at(40, () => timer.setDelay(10));
  at(50, () => timer.resume());
  at(135, () => [timer.pause(), timer.stop(), timer.resume()]);
  assert.deepEqual([until(500), timer.state(), timer.getElapsed()], [[120, 130], "stopped", 0]);
});

Deno.test("the elapsed time can be read, and setting it shifts the phase", () => {
  const { timer, until } = bench(100);
  until(125);
  assert.deepEqual([timer.getElapsed(), timer.getCount()], [25, 25]);
  timer.setElapsed(90);
  assert.deepEqual(until(235), [100, 135, 235]);
  for (const wrong of [-1, 100, NaN]) refuses(() => timer.setElapsed(wrong), /from 0 to below 100 µs/);
  timer.stop();
  refuses(() => timer.setCount(1), /Start the timer/);
});

Deno.test("in its own handler a timer has just begun its period, also a fractional one", () => {
  const seen = new Set<string>();
  bench(100 / 3, {}, (timer) => seen.add(Deno.inspect([timer.getElapsed(), timer.getCount()]))).until(1000);
  assert.deepEqual([...seen], ["[ 0, 0 ]"]);
});

Deno.test("a period in counts is counts × prescaler ÷ clock, and the count runs at the prescaled clock", () => {
  const { timer, until } = bench({ counts: 2000, prescaler: 4, clock: 80e6, bits: 16 });
  assert.deepEqual([timer.getDelay(), until(110), timer.getCount()], [100, [100], 200]);
  timer.setCount(1000);
  assert.deepEqual(until(160), [100, 160]);
});

Deno.test("an impossible period is a clear error, and leaves a running timer as it was", () => {
  const { timer, root, until } = bench(100);
  const clock = 1e6;
  const wrong = [0, -1, NaN, Infinity, 1e-4, "100us", null, { counts: 0, clock }, { counts: 1.5, clock }, {
    counts: 1,
  }];
  for (const delay of [...wrong, { counts: 1, clock, prescaler: 0 }, { counts: 70_000, clock, bits: 16 }]) {
    refuses(() => timer.setDelay(delay as never), /"tick" is impossible/);
    refuses(() => new TimerInterrupt("new", new RootComponent(), delay as never, () => {}), /"new" is impossible/);
  }
  assert.deepEqual([until(200), root.getInterrupts().length], [[100, 200], 1]);
});

Deno.test("a misspelt option or mode is refused rather than left to change the rate", () => {
  refuses(() => bench({ counts: 100, clock: 1e6, prescalar: 8 } as never), /Did you mean "prescaler"/);
  refuses(() => bench(100).timer.setDelay(5, { imediate: true } as never), /Did you mean "immediate"/);
  refuses(() => bench(100, { autostart: true } as never), /Did you mean "autoStart"/);
  refuses(() => bench(100, { mode: "once" } as never), /continuous, oneShot or dynamic/);
});

Deno.test("setHandler() takes over from the next tick, and refuses an async handler", () => {
  let calls = 0;
  const { timer, until } = bench(100, {}, (timer) => timer.setHandler(() => calls++));
  refuses(() => timer.setHandler(async () => {}), /async/);
  assert.deepEqual([until(300), calls], [[100], 2]);
});

Deno.test("a locked timer refuses new settings but can still be stopped", () => {
  const { timer, until } = bench(100);
  timer.lock();
  for (const change of [() => timer.setDelay(5), () => timer.setCount(5), () => timer.setHandler(() => {})]) {
    refuses(change, /locked/);
  }
  assert.deepEqual([until(200), timer.isLocked()], [[100, 200], true]);
  timer.stop();
  timer.unlock();
  timer.setDelay(5);
  assert.deepEqual([timer.state(), timer.getDelay()], ["stopped", 5]);
});

Deno.test("the root lists a timer with its settings, state and calls", () => {
  const { root, until } = bench(100);
  until(300);
  assert.deepEqual(root.getInterrupts().map((interrupt) => interrupt.describe()), [
    {
      name: "tick",
      kind: "timer",
      state: "running",
      priority: "medium",
      mode: "continuous",
      delay: 100,
      calls: 3,
      missed: 0,
    },
  ]);
});
