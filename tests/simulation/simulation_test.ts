import assert from "node:assert/strict";
import { Parameter, RootComponent, Signal, Simulation, TimerInterrupt } from "vslib";
import { InputFeed, type InputSource } from "../../lib/simulation/input_feed.ts";
import { SCHEDULER } from "../../lib/simulation/simulation.ts";
import { SimulationRunner } from "../../lib/simulation/simulation_runner.ts";
import { refuses } from "../core/refusals.ts";

class Amplifier extends RootComponent {
  readonly gain = Parameter.float64(this, "gain", { default: 1 });
  readonly input = new Signal(this, "input");
  readonly output = new Signal(this, "output");
  readonly tick = new TimerInterrupt("tick", this, 100, Amplifier.amplify, { autoStart: true });
  static amplify(self: Amplifier) {
    self.output.set(self.gain.value() * self.input.value());
  }
}

/** Feeds `input` with one read per entry: `[ns, value, ns, value…]`, or nothing for a source that is not ready. */
function feed(sim: Simulation<Amplifier>, reads: (number[] | undefined)[], { timed = false, endsRun = false } = {}) {
  const source: InputSource = {
    timed,
    read(pairs) {
      if (reads.length === 0) return 0;
      const read = reads.shift();
      if (read) pairs.set(read);
      return read ? read.length / 2 : -1;
    },
  };
  return new InputFeed(sim[SCHEDULER], sim.converter.input, source, endsRun);
}

function outputs(sim: Simulation<Amplifier>, duration: string) {
  const recording = sim.record("output");
  sim.run(duration);
  return [...recording.get("output")];
}

Deno.test("run() includes its last instant and goes on from there", () => {
  const sim = new Simulation(new Amplifier());
  const recording = sim.record();
  assert.equal(sim.now(), 0);
  sim.run("1ms");
  assert.deepEqual([recording.length, sim.now()], [10, 0.001]);
  sim.run(0.00025);
  assert.deepEqual([[...recording.time.slice(9)], sim.now()], [[0.001, 0.0011, 0.0012], 0.00125]);
});

Deno.test("at one instant come changes, the plant, inputs, handlers and then the row", () => {
  const sim = new Simulation(new Amplifier());
  const { input, gain } = sim.converter;
  const seen: number[][] = [];
  feed(sim, [[0, 7]]);
  sim.every("100us", () => [seen.push([gain.value(), input.value()]), input.set(-1)]);
  sim.at("100us", () => sim.set({ gain: 2 }));
  assert.deepEqual([outputs(sim, "100us"), seen], [[14], [[2, 0]]]);
});

Deno.test("changes run in order of time, then of scheduling, also those added on the way", () => {
  const [sim, order] = [new Simulation(new RootComponent()), [] as string[]];
  sim.at("2ms", () => order.push("d"));
  sim.at("1ms", () => [order.push("b"), sim.at("1ms", () => order.push("c2"))]);
  sim.at("1ms", () => order.push("c1"));
  sim.at(0, () => order.push("a"));
  sim.at("3ms", () => order.push("too late"));
  sim.run("2ms");
  assert.deepEqual(order, ["a", "b", "c1", "c2", "d"]);
  refuses(() => sim.at("1ms", () => {}), /already 2 ms/);
});

Deno.test("every() counts from now without drift, until it is cancelled", () => {
  const sim = new Simulation(new RootComponent());
  let [steps, last] = [0, NaN];
  sim.run("1s");
  const cancel = sim.every(1 / 30_000, () => [steps++, last = sim.now()]);
  sim.run("10s");
  cancel();
  sim.run("1s");
  assert.deepEqual([steps, last], [300_000, 11]);
});

Deno.test("misuse of a simulation is refused with a sentence", () => {
  const sim = new Simulation(new Amplifier());
  refuses(() => new Simulation(Amplifier as never), /needs an instance/);
  refuses(() => new Simulation(new Amplifier(), { setting: { gain: 2 } } as never), /Did you mean "settings"/);
  refuses(() => sim.every(0, () => {}), /at least 1 ns/);
  refuses(() => sim.every("1ms", async () => {}), /async/);
  refuses(() => sim.at("1ms", async () => {}), /async/);
  refuses(() => sim.run("10"), /needs a unit/);
  refuses(() => sim.record(["outptu"]), /Did you mean "output"/);
  refuses(() => sim.record(["gain"]), /a parameter, not a signal/);
  refuses(() => sim.record(["input"]).get("output"), /not recorded/);
  refuses(() => new Simulation(new Amplifier(), { plant: (_, sim) => sim.run("1ms") }), /before init\(\)/);
  sim.at("1ms", () => sim.run("1ms"));
  refuses(() => sim.run("1ms"), /is running/);
});

Deno.test("a recording has one row per instant with a handler, and none for plant steps", () => {
  const amplifier = new Amplifier();
  new TimerInterrupt("slow", amplifier, 150, () => {}, { autoStart: true });
  const sim = new Simulation(amplifier);
  sim.every("10us", () => {});
  const recording = sim.record(["output", "*put"]);
  sim.run("300us");
  recording.stop();
  sim.run("1ms");
  assert.deepEqual([recording.names, [...recording.time]], [["output", "input"], [1e-4, 1.5e-4, 2e-4, 3e-4]]);
});

Deno.test("a long recording loses no row, and keeps those before a fault", () => {
  const sim = new Simulation(new Amplifier());
  const { input } = sim.converter;
  sim.every("100us", () => input.set(input.value() + 1));
  sim.at("5.00005s", () => assert.fail("broken"));
  const recording = sim.record();
  assert.throws(() => sim.run("6s"), /broken/);
  assert.deepEqual(recording.get("root.output"), Float64Array.from({ length: 50_000 }, (_, i) => i + 1));
});

Deno.test("without times each tick takes the next sample, and the last one holds", () => {
  const sim = new Simulation(new Amplifier());
  feed(sim, [[0, 1, 0, 2], [0, 3]]);
  assert.deepEqual(outputs(sim, "500us"), [1, 2, 3, 3, 3]);
});

Deno.test("with times the first sample falls on the first tick, and values are held by time", () => {
  const sim = new Simulation(new Amplifier());
  feed(sim, [[0, 1, 200_000, 2, 210_000, 3], [290_000, 4, 400_002, 5]], { timed: true });
  assert.deepEqual(outputs(sim, "700us"), [1, 1, 2, 4, 4, 5, 5]);
});

Deno.test("a file sampled at a timer's own fractional rate gives each tick its own sample", () => {
  const sim = new Simulation(new Amplifier());
  sim.converter.tick.setDelay(1e6 / 15_000, { immediate: true });
  const samples = [0, 1, 2, 3, 4, 5];
  feed(sim, [samples.flatMap((i) => [Math.round(i * 1e9 / 15_000), i])], { timed: true });
  assert.deepEqual(outputs(sim, "400us"), samples);
});

Deno.test("an input that ends the run does so on the tick that takes its last sample", () => {
  for (const timed of [false, true]) {
    const sim = new Simulation(new Amplifier());
    const input = feed(sim, [[0, 1, 1e5, 2], [2e5, 3]], { timed, endsRun: true });
    assert.deepEqual([outputs(sim, "1s"), sim.now(), input.ended], [[1, 2, 3], 0.0003, true]);
  }
});

Deno.test("a source that is not ready holds the value, loses no sample and is counted", () => {
  const sim = new Simulation(new Amplifier());
  const input = feed(sim, [[0, 1], undefined, undefined, undefined, [0, 2, 0, 3]]);
  assert.deepEqual(outputs(sim, "400us"), [1, 1, 2, 3]);
  assert(input.underruns > 0);
});

Deno.test("catchUp() runs late changes and plant steps at their own times; late ticks are missed, not repeated", () => {
  const sim = new Simulation(new Amplifier());
  const [scheduler, times] = [sim[SCHEDULER], [] as number[]];
  sim.every("100us", () => times.push(sim.now()));
  sim.at("150us", () => times.push(-sim.now()));
  scheduler.clock.now = 350_000;
  assert.deepEqual([scheduler.catchUp(4), times, sim.now()], [true, [1e-4, -1.5e-4, 2e-4, 3e-4], 3.5e-4]);
  scheduler.runHandlers();
  scheduler.findNext();
  const { calls, missed } = sim.converter.tick.describe();
  assert.deepEqual([calls, missed, scheduler.next], [1, 2, 400_000]);
});

Deno.test("catchUp() drops the plant steps beyond its budget, but keeps their phase and every change", () => {
  const sim = new Simulation(new Amplifier());
  const [scheduler, times] = [sim[SCHEDULER], [] as number[]];
  sim.every("100us", () => times.push(sim.now()));
  sim.at("900us", () => sim.set({ gain: 2 }));
  scheduler.clock.now = 1_050_000;
  assert.equal(scheduler.catchUp(2), false);
  scheduler.clock.now = 1_100_000;
  assert.deepEqual([scheduler.catchUp(2), times, sim.converter.gain.value()], [true, [1e-4, 2e-4, 11e-4], 2]);
});

Deno.test("a runner holds values without starting, and its sliced run gives the rows of a whole one", async () => {
  const runner = new SimulationRunner(new Amplifier(), { settings: { gain: 3 } });
  const amplifier = runner.root() as Amplifier;
  assert.deepEqual([runner.status().mode, amplifier.tick.state()], ["file", "stopped"]);
  amplifier.input.set(2);
  const rows: number[] = [];
  runner.watch([amplifier.output], ({ data }) => rows.push(...data));
  await runner.run("100ms");
  assert.deepEqual(rows, Array.from({ length: 1000 }, (_, i) => [(i + 1) / 1e4, 6]).flat());
  await runner.stop();
  assert.deepEqual([runner.status().state, runner.status().time], ["stopped", 0.1]);
});

Deno.test("an input ends a sliced run also when its last sample falls on the end of a slice", async () => {
  const runner = new SimulationRunner(new Amplifier());
  const sim = runner.start() as Simulation<Amplifier>;
  // The first slice is 1 µs long.
  sim.converter.tick.setDelay(0.5, { immediate: true });
  feed(sim, [[0, 1, 0, 2]], { endsRun: true });
  const recording = sim.record("output");
  await runner.run("1s");
  assert.deepEqual([...recording.get("output")], [1, 2]);
});
