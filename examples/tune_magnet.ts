// Finds PI gains for the magnet supply: a coarse grid over decades, then a fine one around its best point.
//   vslib script examples/tune_magnet.ts
import { type Recording, stepInfo, sweep, type SweepRow } from "vslib";

const SUPPLY = new URL("./magnet_supply.ts", import.meta.url);
const REFERENCE = 50; // A
/** The sensor's noise reaches the source multiplied by kp, so more is not welcome even where it is faster. */
const HIGHEST_KP = 30;

/** Seconds until the current stays within 2% of the reference. None if it overshoots by 1% or ends 0.1% off. */
function cost(recording: Recording): number | undefined {
  const current = recording.get("current");
  const { overshoot, settlingTime } = stepInfo(recording.time, current, { start: 0, initial: 0, final: REFERENCE });
  const isAccurate = Math.abs(current.at(-1)! - REFERENCE) < 0.001 * REFERENCE;
  return overshoot! < 1 && isAccurate ? settlingTime : undefined;
}

async function bestOf(label: string, kp: string | number[], ki: string | number[]): Promise<SweepRow> {
  const result = await sweep(SUPPLY, {
    vary: { "pid.kp": kp, "pid.ki": ki },
    set: { reference: REFERENCE },
    for: "200ms",
    measure: "current",
    metrics: { cost },
  });
  const best = result.best("cost");
  if (!best) throw new Error(`No point of the ${label} grid is good enough.`);
  const settling = (1000 * best.metrics.cost!).toFixed(1);
  const overshoot = best.metrics["current.overshoot"]!.toFixed(2);
  console.log(`${label.padEnd(7)} ${gainsOf(best).padEnd(26)} settles in ${settling} ms, overshoots by ${overshoot}%`);
  return best;
}

function gainsOf({ values }: SweepRow): string {
  return Object.entries(values).map(([name, value]) => `${name}=${Number(Number(value).toPrecision(4))}`).join(" ");
}

await bestOf("before", [4], [200]);
const coarse = await bestOf("coarse", `log:0.5:${HIGHEST_KP}:8`, "log:10:10000:10");
const [kp, ki] = [Number(coarse.values["pid.kp"]), Number(coarse.values["pid.ki"])];
const fine = await bestOf("fine", `log:${kp / 2}:${Math.min(2 * kp, HIGHEST_KP)}:9`, `log:${ki / 2}:${2 * ki}:9`);
console.log(`To keep them: vslib set examples/magnet_supply.ts ${gainsOf(fine)}`);
