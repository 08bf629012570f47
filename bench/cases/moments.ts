import type { Timing } from "../../lib/core/link.ts";
import { amount, interleave, median, type Row } from "../harness.ts";
import { AT_PRIORITY, sleep, startConverter } from "../live.ts";

const WINDOW_SECONDS = 0.3;

/** The worst handler time of the large converter where the JIT can stumble, beside a quiet stretch of the same run. */
export async function moments(quick: boolean): Promise<Row[]> {
  const [rounds] = await interleave(quick ? 1 : 9, [() => measure(quick ? 0 : 2)]);
  const titles = {
    first: "in the first 0.3 s",
    change: "after a first parameter change",
    saturation: "in a first saturation",
  };
  return Object.entries(titles).map(([moment, title]) => {
    const [worst, quiet] = [median(rounds, moment as keyof typeof titles), median(rounds, "quiet")];
    const what = `worst handler time ${title}, against a quiet 0.3 s`;
    return { what, ours: amount(worst, "µs"), baseline: amount(quiet, "µs"), result: `${(worst / quiet).toFixed(1)}×` };
  });
}

async function measure(pause: number): Promise<Record<"first" | "quiet" | "change" | "saturation", number>> {
  await using converter = await startConverter("channels", ...AT_PRIORITY);
  const { link } = converter;
  const read = async () => new Map((await link.status()).interrupts[0]!.handlerTime?.histogram);
  const worstAfter = async (values: Record<string, number> | undefined, before?: Map<number, number>) => {
    before ??= await read();
    if (values) await link.set(values);
    await sleep(WINDOW_SECONDS);
    return highestNewBin(before, [...await read()]);
  };
  const first = await worstAfter(undefined, new Map());
  await sleep(pause);
  const quiet = await worstAfter(undefined);
  const change = await worstAfter({ reference: 1.5, "channel[0].pid.kp": 3.5, "channel[0].pid.kd": 0.001 });
  return { first, quiet, change, saturation: await worstAfter({ reference: 50 }) };
}

/** The upper edge of the highest bin that has grown, which overstates by 19% at most. */
function highestNewBin(before: ReadonlyMap<number, number>, after: Timing["histogram"]): number {
  return after.findLast(([edge, count]) => count > (before.get(edge) ?? 0))![0];
}
