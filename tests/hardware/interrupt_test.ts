import assert from "node:assert/strict";
import { Component, PeripheralInterrupt, RootComponent, Simulation, TimerInterrupt } from "vslib";
import { refuses } from "../core/refusals.ts";

const idle = () => {};
const AUTO = { autoStart: true };

Deno.test("names and ids are unique in a converter, and a refused interrupt is not listed", () => {
  const root = new RootComponent();
  new PeripheralInterrupt("Any Name.1", root, 121, "low", idle, { device: "adc" });
  refuses(() => new TimerInterrupt("Any Name.1", root, 1, idle), /already has/);
  refuses(() => new PeripheralInterrupt("b", root, 121, "low", idle), /both use id 121/);
  refuses(() => new PeripheralInterrupt("", root, 122, "low", idle), /non-empty/);
  refuses(() => new PeripheralInterrupt("b", root, 1.5, "low", idle), /GIC id/);
  refuses(() => new PeripheralInterrupt("b", root, 122, "urgent" as never, idle), /high, medium or low/);
  refuses(() => new TimerInterrupt("b", new Component("T", "t", root) as never, 1, idle), /RootComponent/);
  new PeripheralInterrupt("Any Name.1", new RootComponent(), 121, "low", idle);
  const listed = root.getInterrupts().map((interrupt) => interrupt.describe());
  assert.deepEqual(listed.map(({ id, device, state }) => [id, device, state]), [[121, "adc", "stopped"]]);
});

Deno.test("an async handler is refused, also behind a plain function", () => {
  const root = new RootComponent();
  refuses(() => new TimerInterrupt("a", root, 1, async () => {}), /must not be async/);
  refuses(() => new PeripheralInterrupt("a", root, 1, "low", function* () {}), /must not be async/);
  refuses(() => new TimerInterrupt("a", root, 1, undefined as never), /must be a function/);
  new TimerInterrupt("a", root, 1, () => Promise.resolve(), AUTO);
  refuses(() => new Simulation(root).run("1us"), /must not be async/);
});

Deno.test("handlers due together run by priority and then in order of declaration, each with the converter", () => {
  const [root, order] = [new RootComponent(), [] as string[]];
  const note = (name: string) => (converter: RootComponent) => order.push(converter === root ? name : "wrong");
  new TimerInterrupt("a", root, 10, note("low"), { ...AUTO, priority: "low" });
  new PeripheralInterrupt("b", root, 1, "medium", note("medium 1"), AUTO);
  new TimerInterrupt("c", root, 10, note("medium 2"), AUTO);
  new PeripheralInterrupt("d", root, 2, "medium", note("medium 3"), AUTO);
  new PeripheralInterrupt("e", root, 3, "high", note("high"), AUTO);
  const sim = new Simulation(root);
  sim.at("10us", () => [2, 1, 3].forEach((id) => sim.raise(id)));
  sim.run("10us");
  assert.deepEqual(order, ["high", "medium 1", "medium 2", "medium 3", "low"]);
});

Deno.test("an interrupt raised in a handler waits for its end, then goes before lower ones", () => {
  const [root, order] = [new RootComponent(), [] as string[]];
  new TimerInterrupt("a", root, 10, () => [sim.raise(121), order.push("raiser")], AUTO);
  new TimerInterrupt("b", root, 10, () => order.push("medium"), AUTO);
  new PeripheralInterrupt("c", root, 121, "high", () => order.push("high"), AUTO);
  const sim: Simulation = new Simulation(root);
  sim.run("10us");
  assert.deepEqual(order, ["raiser", "high", "medium"]);
});

Deno.test("an event on a stopped line is lost, stop() drops a waiting one, and a second one is a miss", () => {
  const root = new RootComponent();
  const line = new PeripheralInterrupt("adc", root, 121, "high", idle);
  const sim = new Simulation(root);
  sim.at("1us", () => [sim.raise(121), line.start()]);
  sim.at("2us", () => [sim.raise(121), line.stop(), line.start()]);
  sim.at("3us", () => [sim.raise(121), sim.raise(121)]);
  sim.run("1ms");
  assert.deepEqual([line.describe().calls, line.describe().missed, line.state()], [1, 1, "running"]);
  refuses(() => sim.raise(122), /122.*has 121/);
});

Deno.test("a handler that raises itself for ever is an error, not a hang", () => {
  const root = new RootComponent();
  new PeripheralInterrupt("loop", root, 121, "high", () => sim.raise(121), AUTO);
  const sim: Simulation = new Simulation(root);
  sim.raise(121);
  refuses(() => sim.run("1us"), /"loop" is raised again and again/);
});
