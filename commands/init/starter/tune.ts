// Finds the gains that settle soonest with little overshoot.
//   vslib script tune.ts          shows them
//   vslib script tune.ts --save   writes them to the settings file too
import { simulate, sweep } from "vslib";

const SUPPLY = new URL("./supply.ts", import.meta.url);
const MOST_OVERSHOOT = 2; // percent

const { rows } = await sweep(SUPPLY, {
  vary: { "pid.kp": [0.5, 1, 2, 3, 4], "pid.ki": [20, 50, 100, 200, 500] },
  set: { output: "on", reference: 5 },
  for: "300ms",
  measure: "current",
});

const settling = (row: typeof rows[number]) => row.metrics["current.settling_time"] ?? Infinity;
const [best] = rows.filter((row) => (row.metrics["current.overshoot"] ?? Infinity) <= MOST_OVERSHOOT)
  .sort((a, b) => settling(a) - settling(b));
if (!best) throw new Error(`No point overshoots by ${MOST_OVERSHOOT}% or less. Try other gains.`);
console.log(`The best of ${rows.length} points settles in ${(1000 * settling(best)).toFixed(1)} ms:`);

await using supply = await simulate(SUPPLY);
console.log(await supply.set(best.values));
if (Deno.args.includes("--save")) console.log(`Saved to ${await supply.save()}.`);
