// Run with: deno test
import assert from "node:assert/strict";
import { Simulation } from "vslib";
import stored from "./supply.settings.json" with { type: "json" };
import Supply, { plant } from "./supply.ts";

const { $format: _, ...settings } = stored;

function simulateAt(reference: number): Simulation<Supply> {
  return new Simulation(new Supply(), { plant, settings: { ...settings, output: "on", reference } });
}

Deno.test("the current reaches its reference", () => {
  using sim = simulateAt(10);
  sim.run("500ms");
  const current = sim.converter.current.value();
  assert.ok(Math.abs(current - 10) < 0.01, `the current is ${current} A`);
});

Deno.test("a reference beyond the limit is refused", () => {
  using sim = simulateAt(10);
  assert.throws(() => sim.set({ reference: 21 }), /maximum/);
  assert.equal(sim.converter.reference.value(), 10);
});

Deno.test("stopping turns the voltage off", () => {
  const sim = simulateAt(10);
  sim.run("10ms");
  sim.stop();
  assert.equal(sim.converter.voltage.value(), 0);
});
