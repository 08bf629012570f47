import assert from "node:assert/strict";
import { Simulation } from "vslib";
import gridSettings from "../../examples/grid_pll.settings.json" with { type: "json" };
import GridPll, { plant as mains } from "../../examples/grid_pll.ts";
import magnetSettings from "../../examples/magnet_supply.settings.json" with { type: "json" };
import MagnetSupply, { plant as magnet } from "../../examples/magnet_supply.ts";
import { assertClose } from "../support/close.ts";

Deno.test("the magnet supply saturates, follows its step and settles within 200 ms", () => {
  const { $format: _, ...settings } = magnetSettings;
  using sim = new Simulation(new MagnetSupply(), { plant: magnet, settings });
  const recording = sim.record();
  sim.run("200ms");
  assert.ok(recording.get("voltage").subarray(0, 200).every((voltage) => voltage === 40));
  assert.ok(Math.max(...recording.get("current")) < 50.5);
  assertClose(sim.converter.current.value(), 50, 0.01);
  assertClose(sim.converter.voltage.value(), 50 * 0.5, 0.01);
});

Deno.test("the grid PLL locks, and follows the step of frequency", () => {
  const { $format: _, ...settings } = gridSettings;
  using sim = new Simulation(new GridPll(), { plant: mains, settings });
  for (const frequency of [50, 51]) {
    sim.run("199ms");
    assertClose(sim.converter.frequency.value(), frequency, 0.001);
    assertClose(sim.converter.d.value(), 325, 0.01);
    assertClose(sim.converter.q.value(), 0, 0.01);
  }
});
