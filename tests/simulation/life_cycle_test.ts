import assert from "node:assert/strict";
import { Parameter, RootComponent, SettingsError, Simulation, TimerInterrupt, Warning } from "vslib";
import { refuses } from "../core/refusals.ts";

type Place = "init" | "tick" | "background" | "shutdown" | "verify" | "apply";

/** Logs its life cycle, and runs a test's hook in each place. */
class Logged extends RootComponent {
  readonly log: string[] = [];
  readonly a = Parameter.float64(this, "a");
  readonly b = Parameter.float64(this, "b");
  readonly tick = new TimerInterrupt("tick", this, 500, (self) => self.visit("tick"));
  constructor(readonly hooks: Partial<Record<Place, () => void>> = {}) {
    super();
  }
  visit(place: Place) {
    this.hooks[place]?.();
    this.log.push(place);
  }
  override init() {
    this.tick.start();
    this.visit("init");
  }
  override backgroundTask() {
    this.visit("background");
  }
  override shutdown() {
    this.log.push(`shutdown with the timer ${this.tick.state()}`);
    this.hooks.shutdown?.();
  }
  override verifyParameters() {
    this.hooks.verify?.();
    return this.a.toValidate() < 0 ? new Warning("negative") : undefined;
  }
  override applyParameters() {
    this.hooks.apply?.();
  }
}

const settings = { a: 1, b: 2 };
const SHUTDOWN = "shutdown with the timer stopped";
const broken = new Error("broken");
const fail = () => {
  throw broken;
};

function assertEnded(converter: Logged, state: string) {
  assert.deepEqual(converter.log.slice(converter.log.indexOf(SHUTDOWN)), [SHUTDOWN]);
  assert.deepEqual([converter.log.at(-1), converter.getState()], [SHUTDOWN, state]);
}

Deno.test("the states follow the values, and init() runs once, when the last one is verified", () => {
  const states: string[] = [];
  const converter: Logged = new Logged({ verify: () => states.push(converter.getState()) });
  assert.equal(converter.getState(), "initialization");
  const sim = new Simulation(converter, { settings: { a: -1 } });
  assert.throws(() => sim.set({ b: 1 }), SettingsError);
  assert.deepEqual([sim.state(), converter.log], ["unconfigured", []]);
  sim.set(settings);
  sim.set({ a: 3 });
  assert.throws(() => sim.set({ a: -3 }), SettingsError);
  assert.deepEqual([sim.state(), converter.log, [...new Set(states)]], ["configured", ["init"], ["configuring"]]);
});

Deno.test("a run with unset parameters lists them, and a converter that never started is not shut down", () => {
  const sim = new Simulation(new Logged());
  refuses(() => sim.run("1ms"), /2 unset parameters:\n +a\n +b$/);
  sim.stop();
  assert.deepEqual([sim.state(), sim.converter.log], ["stopped", []]);
});

Deno.test("refused first settings start nothing, and the converter can be tried again, but not run twice", () => {
  const converter = new Logged();
  assert.throws(() => new Simulation(converter, { settings: { a: -1, b: 0 } }), SettingsError);
  new Simulation(converter, { settings });
  refuses(() => new Simulation(converter), /already in a simulation/);
  assert.deepEqual(converter.log, ["init"]);
});

Deno.test("backgroundTask() runs once per simulated millisecond, after the handlers, however run() is sliced", () => {
  const sim = new Simulation(new Logged(), { settings });
  for (const slice of ["300us", "700us", "0s", "1.4ms"]) sim.run(slice);
  assert.deepEqual(sim.converter.log, ["init", "tick", "tick", "background", "tick", "tick", "background"]);
});

Deno.test("a batch may commit from backgroundTask(), never during a handler", () => {
  const calm: Simulation<Logged> = new Simulation(new Logged({ background: () => calm.set({ a: 5 }) }), { settings });
  calm.run("1ms");
  const rash: Simulation<Logged> = new Simulation(new Logged({ tick: () => rash.set({ a: 5 }) }), { settings });
  refuses(() => rash.run("1ms"), /during a handler/);
  assert.deepEqual([calm.converter.a.value(), rash.converter.a.value()], [5, 1]);
});

Deno.test("stop() and the end of a using block shut down once, and nothing goes on afterwards", () => {
  const converter = new Logged();
  {
    using sim = new Simulation(converter, { settings });
    sim.run("1ms");
    sim.stop();
    converter.tick.start();
    assert.equal(converter.tick.state(), "stopped");
    refuses(() => sim.run("1ms"), /has stopped/);
    refuses(() => sim.set({ a: 2 }), /has stopped/);
  }
  assertEnded(converter, "stopped");
});

Deno.test("stop() from a scheduled change ends the run before that instant's handlers", () => {
  const sim = new Simulation(new Logged(), { settings });
  sim.at("1ms", () => sim.stop());
  sim.every("1ms", () => sim.converter.log.push("plant"));
  sim.run("1s");
  assert.deepEqual([sim.converter.log, sim.now()], [["init", "tick", SHUTDOWN], 0.001]);
});

Deno.test("stop() from a handler or backgroundTask() lets it finish first, so it cannot turn an output back on", () => {
  for (const [place, time] of [["tick", 0.0005], ["background", 0.001]] as const) {
    const sim: Simulation<Logged> = new Simulation(new Logged({ [place]: () => sim.stop() }), { settings });
    sim.run("1s");
    assertEnded(sim.converter, "stopped");
    assert.equal(sim.now(), time);
  }
});

Deno.test("an exception anywhere faults the converter, shuts it down once and is passed on", () => {
  const endings: Record<string, (sim: Simulation<Logged>) => unknown> = {
    init: (sim) => sim.converter.hooks.init = fail,
    handler: (sim) => sim.converter.hooks.tick = fail,
    background: (sim) => sim.converter.hooks.background = fail,
    shutdown: (sim) => sim.converter.hooks.shutdown = fail,
    change: (sim) => sim.at("1ms", fail),
    plant: (sim) => sim.every("1ms", fail),
    "putting old values back": (sim) => sim.at("1ms", () => [sim.converter.hooks.apply = fail, sim.set({ a: 2 })]),
  };
  for (const [name, arrange] of Object.entries(endings)) {
    const sim = new Simulation(new Logged());
    arrange(sim);
    assert.throws(() => [sim.set(settings), sim.run("2ms"), sim.stop()], (error) => error === broken, name);
    sim.stop();
    refuses(() => sim.run("1ms"), /faulted \(broken\)/);
    assertEnded(sim.converter, "faulted");
  }
});

Deno.test("when shutdown() throws after a fault, both exceptions are reported", () => {
  const sim = new Simulation(new Logged({ tick: fail, shutdown: () => assert.fail("stuck") }), { settings });
  assert.throws(() => sim.run("1ms"), /broken.*stuck/);
  assertEnded(sim.converter, "faulted");
});

Deno.test("a plant is wired once before init() and may set values; if it throws, nothing starts", () => {
  const converter = new Logged();
  new Simulation(converter, { settings, plant: (self, sim) => void [self.log.push("plant"), sim.set({ a: 7 })] });
  assert.deepEqual([converter.log, converter.a.value()], [["plant", "init"], 7]);
  const other = new Logged();
  assert.throws(() => new Simulation(other, { settings, plant: fail }), broken);
  assert.deepEqual([other.log, other.getState()], [[], "faulted"]);
});

Deno.test("parameters that a plant declares are verified before init() too", () => {
  const lacking = new Logged();
  refuses(
    () => new Simulation(lacking, { settings, plant: (self) => void Parameter.bool(self, "late") }),
    /unset.*\n +late/,
  );
  assert.deepEqual(lacking.log, []);
  const plant = (self: Logged) => void Parameter.bool(self, "late", { default: true });
  const { converter } = new Simulation(new Logged(), { settings, plant });
  assert.equal(converter.getParameterRegistry().get("late").isPending(), false);
});

Deno.test("nothing can be declared on a converter that has started", () => {
  const { converter } = new Simulation(new Logged(), { settings });
  refuses(() => Parameter.bool(converter, "late"), /has started/);
  refuses(() => new TimerInterrupt("late", converter, 1, () => {}), /has started/);
});

Deno.test("async life-cycle methods are refused before anything runs", () => {
  for (const method of ["init", "backgroundTask", "shutdown"] as const) {
    const converter = Object.assign(new Logged(), { [method]: async () => {} });
    refuses(() => new Simulation(converter, { settings }), new RegExp(`${method}\\(\\) must not be async`));
  }
});
