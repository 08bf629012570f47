import { launchChromium } from "../../tests/support/chromium.ts";
import { checkAgreement, interleave, median, ratioRow, type Row, run, VSLIB } from "../harness.ts";
import { AT_PRIORITY, sleep, startConverter } from "../live.ts";
import { type Punctuality, punctualityOf } from "./lateness.ts";

const BATCHES_PER_SECOND = 100;

/** Lateness at 10 kHz with batches arriving and the panel open in Chromium on the same machine, against neither. */
export async function load(quick: boolean): Promise<Row[]> {
  const compare = async (where: string, ...flags: string[]) => {
    const side = (isBusy: boolean) => () => measure(quick ? 1 : 5, isBusy, flags);
    const [busy, alone] = await interleave(quick ? 1 : 7, [side(true), side(false)]);
    checkAgreement("load", [...busy, ...alone], 0.01);
    const what = `p99 lateness with 100 batches a second and the panel open, ${where}, against left alone`;
    return ratioRow(what, median(busy, "p99"), median(alone, "p99"), "µs", 1.5);
  };
  const shared = await compare("sharing CPUs with the browser");
  // Everything that this process starts then inherits all CPUs but the last.
  const cpus = navigator.hardwareConcurrency;
  const confine = (last: number) => run("taskset", "--all-tasks", "-pc", `0-${Math.max(last, 0)}`, `${Deno.pid}`);
  await confine(cpus - 2);
  return [await compare("on a CPU of its own", "--cpu", `${cpus - 1}`).finally(() => confine(cpus - 1)), shared];
}

async function measure(seconds: number, isBusy: boolean, flags: readonly string[]): Promise<Punctuality> {
  // It waits for its period, so that the browser's start is not measured.
  await using converter = await startConverter("loop", ...AT_PRIORITY, ...flags);
  await using stack = new AsyncDisposableStack();
  if (isBusy) await openPanel(stack);
  await sleep(1);
  const { link } = converter;
  await link.set({ period: 100 });
  const began = performance.now();
  for (let batch = 1; isBusy && batch <= seconds * BATCHES_PER_SECOND; batch++) {
    await link.set({ "pid.kp": 4 + batch % 2 / 10, "pid.ki": 200 + batch % 3 });
    await sleep(Math.max(0, batch / BATCHES_PER_SECOND - (performance.now() - began) / 1000));
  }
  if (!isBusy) await sleep(seconds);
  return await punctualityOf(converter);
}

async function openPanel(stack: AsyncDisposableStack): Promise<void> {
  const panel = new Deno.Command(VSLIB, { args: ["panel", "--port", "0"], stdout: "piped", stderr: "null" }).spawn();
  stack.use(panel);
  const { value: address } = await panel.stdout.pipeThrough(new TextDecoderStream()).getReader().read();
  const page = await stack.adopt(await launchChromium(), (browser) => browser.close()).newPage();
  await page.goto(address!.trim());
  await page.locator('.row[data-path="current"]').getByRole("checkbox").check();
}
