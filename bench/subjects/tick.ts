// tick.ts ROUNDS: the twin of c/tick.c. Prints nanoseconds per simulated tick, and the current 20 ms into a last step.

import { Simulation } from "vslib";
import Loop, { plant } from "./loop.ts";

const loop = new Loop();
const sim = new Simulation(loop, { plant, settings: { period: 100 } });
let best = Infinity;
for (let round = 0; round < Number(Deno.args[0]); round++) {
  sim.set({ reference: round % 2 === 0 ? 50 : -50 });
  const began = performance.now();
  sim.run("10s");
  best = Math.min(best, (performance.now() - began) * 1e6 / 100_000);
}
sim.set({ reference: 10 });
sim.run("20ms");
console.log(JSON.stringify({ ns: best, check: loop.current.value() }));
