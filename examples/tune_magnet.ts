// Finds PI gains for the magnet supply: a coarse grid over decades, then a fine one around its best point.
//   vslib script examples/tune_magnet.ts
import { fileURLToPath } from "node:url";
import { type Recording, stepInfo, sweep, type SweepRow } from "vslib";

const SUPPLY = fileURLToPath(new URL("./magnet_supply.ts", import.meta.url));
/** The sensor's noise reaches the source multiplied by kp, so more is not welcome even where it is faster. */
const HIGHEST_KP = 30;
/** The first step saturates the source, which hides poor damping. The second is small enough to show it. */
const LARGE = { start: 0, initial: 0, final: 50 };
const SMALL = { start: 0.3, initial: 50, final: 50.4 };

/** Seconds until the current stays within 2% of a step's target. None if it overshoots by 1% or more. */
function settling(recording: Recording, step: typeof LARGE, end = Infinity): number | undefined {
  const time = recording.time.filter((instant) => instant < end);
  const { overshoot, settlingTime } = stepInfo(time, recording.get("current").subarray(0, time.length), step);
  return overshoot! < 1 ? settlingTime : undefined;
}

const large = (recording: Recording) => settling(recording, LARGE, SMALL.start);
const small = (recording: Recording) => settling(recording, SMALL);

async function bestOf(label: string, kp: string, ki: string): Promise<SweepRow> {
  const result = await sweep(SUPPLY, {
    vary: { "pid.kp": kp, "pid.ki": ki },
    set: { reference: LARGE.final },
    at: { [`${SMALL.start}s`]: { reference: SMALL.final } },
    for: "500ms",
    measure: "current",
    metrics: { large, small, cost: (recording) => (large(recording) ?? NaN) + (small(recording) ?? NaN) },
  });
  const best = result.best("cost");
  if (!best) throw new Error(`No point of the ${label} grid is good enough.`);
  const [first, second] = [best.metrics.large!, best.metrics.small!].map((seconds) => (1000 * seconds).toFixed(1));
  console.log(`${label.padEnd(7)}${gainsOf(best).padEnd(27)}50 A settles in ${first} ms, 0.4 A more in ${second} ms`);
  return best;
}

function gainsOf({ values }: SweepRow): string {
  return Object.entries(values).map(([name, value]) => `${name}=${Number(Number(value).toPrecision(4))}`).join(" ");
}

await bestOf("first", "4", "100"); // The textbook start: ki / kp = R / L.
const coarse = await bestOf("coarse", `log:0.5:${HIGHEST_KP}:8`, "log:10:10000:13");
const [kp, ki] = [Number(coarse.values["pid.kp"]), Number(coarse.values["pid.ki"])];
const fine = await bestOf("fine", `log:${kp / 2}:${Math.min(2 * kp, HIGHEST_KP)}:7`, `log:${ki / 2}:${2 * ki}:9`);
console.log(`To keep them: vslib set ${SUPPLY} ${gainsOf(fine)}`);
