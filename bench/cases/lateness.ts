import { amount, checkAgreement, compile, figures, interleave, median, ratioRow, type Row, run } from "../harness.ts";
import { AT_PRIORITY, type LiveConverter, PRIORITY, sleep, startConverter } from "../live.ts";

/** Lateness in microseconds, missed ticks in per cent, and the current that the loop settled at. */
export type Punctuality = Record<"median" | "p99" | "missed" | "check", number>;

/** Wake-up lateness at 1 kHz and 10 kHz, against a C timerfd loop and cyclictest. */
export async function lateness(quick: boolean): Promise<Row[]> {
  const program = await compile("timer");
  const seconds = quick ? 1 : 4;
  const rows: Row[] = [];
  for (const period of [1000, 100]) {
    const [ours, asleep, c, cyclic] = await interleave(quick ? 1 : 7, [
      () => measure(seconds, "--set", `period=${period}`, ...AT_PRIORITY),
      () => measure(seconds, "--set", `period=${period}`, "--wait", "sleep", ...AT_PRIORITY),
      () => figures<keyof Punctuality>(program, "sleep", `${period}`, `${seconds}`, `${PRIORITY}`),
      () => cyclictest(period, seconds),
    ]);
    checkAgreement("lateness", [...ours, ...asleep, ...c], 0.01);
    const pairs = [
      ["against a C timerfd loop", ours, c],
      ["against cyclictest", ours, cyclic],
      ["`--wait sleep`, against a C timerfd loop", asleep, c],
    ] as const;
    for (const [name, mine, theirs] of pairs) {
      for (const [figure, most] of [["median", 1.1], ["p99", 1.5]] as const) {
        const what = `${figure} lateness at ${1000 / period} kHz, ${name}`;
        rows.push(ratioRow(what, median(mine, figure), median(theirs, figure), "µs", most));
      }
    }
  }
  return rows;
}

/** Missed ticks of a 10 µs timer, against a C spin loop. Neither has priority, since the kernel would throttle it. */
export async function spin(quick: boolean): Promise<Row[]> {
  const program = await compile("timer");
  const seconds = quick ? 1 : 4;
  const sides = await interleave(quick ? 1 : 7, [
    () => measure(seconds, "--set", "period=10", "--wait", "spin"),
    () => figures<keyof Punctuality>(program, "spin", "10", `${seconds}`, "0"),
  ]);
  checkAgreement("spin", sides.flat(), 0.01);
  const [ours, theirs] = sides.map((rounds) => median(rounds, "missed")) as [number, number];
  return [{
    what: "missed ticks at 10 µs, spinning, against a C spin loop",
    ours: amount(ours, "%"),
    baseline: amount(theirs, "%"),
    result: `${ours >= theirs ? "+" : ""}${(ours - theirs).toFixed(2)} points`,
    target: "≤ 1 point",
    met: ours - theirs <= 1,
  }];
}

async function measure(seconds: number, ...flags: string[]): Promise<Punctuality> {
  await using converter = await startConverter("loop", ...flags);
  await sleep(seconds);
  return await punctualityOf(converter);
}

/** Stops the `loop` subject, and returns its figures since `init()`. */
export async function punctualityOf({ link }: LiveConverter): Promise<Punctuality> {
  const [current] = await link.get(["current"]);
  const { lateness, calls, missed } = (await link.stop()).interrupts[0]!;
  const check = current!.value as number;
  return { median: lateness!.median, p99: lateness!.p99, missed: 100 * missed / (calls + missed), check };
}

/** `--default-system` keeps it from holding the CPUs out of their idle states, which the other sides do not do either. */
async function cyclictest(period: number, seconds: number): Promise<Record<"median" | "p99", number>> {
  const flags = ["-q", "--default-system", "--nsecs", `-i${period}`, `-D${seconds}`, `-p${PRIORITY}`, "-h1000000"];
  const { stdout } = await run("cyclictest", ...flags).catch((error) => {
    throw new Error(`This case needs cyclictest (Debian: rt-tests), and the right to run it. ${error.message}`);
  });
  const bins = Array.from(
    stdout.matchAll(/^(\d+) 0*([1-9]\d*)/gm),
    ([, ns, count]) => [Number(ns), Number(count)] as const,
  );
  const total = bins.reduce((sum, [, count]) => sum + count, Number(/Overflows: (\d+)/.exec(stdout)![1]));
  const quantile = (share: number) => {
    let below = 0;
    return (bins.find(([, count]) => (below += count) >= share * total)?.[0] ?? 1e6) / 1000;
  };
  return { median: quantile(0.5), p99: quantile(0.99) };
}
