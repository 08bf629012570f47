import type { Row } from "../harness.ts";
import { sleep, startConverter } from "../live.ts";

const WARM_UP_SECONDS = 5;

/** Garbage collections on the real-time thread, beside a run whose handler allocates on purpose. */
export async function garbage(quick: boolean): Promise<Row[]> {
  const [seconds, controlSeconds] = quick ? [1, 2] : [60, 5];
  const ours = await countCollections(quick ? 0 : WARM_UP_SECONDS, seconds, false);
  const control = await countCollections(0, controlSeconds, true);
  if (control === 0) throw new Error("A handler that allocates showed no garbage collection, so the count is broken.");
  return [{
    what: `garbage collections in ${seconds} s: 12 channels and a PLL at 10 kHz, recording on`,
    ours: `${ours}`,
    baseline: `${control} in ${controlSeconds} s if it allocates`,
    result: `${ours}`,
    target: "0",
    met: ours === 0,
  }];
}

async function countCollections(warmUp: number, seconds: number, litter: boolean): Promise<number> {
  await using converter = await startConverter("channels", "--record", "/dev/null", "--set", `litter=${litter}`);
  const { link } = converter;
  await sleep(warmUp);
  // A status asks the thread for a fresh count, which the next one shows.
  await link.status();
  await sleep(0.05);
  const before = await link.status();
  await sleep(seconds);
  const after = await link.stop();
  return after.realtime!.garbageCollections.count - before.realtime!.garbageCollections.count;
}
