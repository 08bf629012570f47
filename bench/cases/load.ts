import { openTab } from "../../tests/browser/support.ts";
import { checkAgreement, interleave, median, ratioRow, type Row, VSLIB } from "../harness.ts";
import { AT_PRIORITY, sleep, startConverter } from "../live.ts";
import { type Punctuality, punctualityOf } from "./lateness.ts";

const BATCHES_PER_SECOND = 100;

/** Lateness at 10 kHz with batches arriving and the panel open in Chromium on the same machine, against neither. */
export async function load(quick: boolean): Promise<Row[]> {
  const seconds = quick ? 1 : 5;
  const [busy, alone] = await interleave(quick ? 1 : 7, [() => measure(seconds, true), () => measure(seconds, false)]);
  checkAgreement("load", [...busy, ...alone], 0.01);
  const what = "p99 lateness at 10 kHz with 100 batches a second and the panel open, against left alone";
  return [ratioRow(what, median(busy, "p99"), median(alone, "p99"), "µs", 1.5)];
}

async function measure(seconds: number, isBusy: boolean): Promise<Punctuality> {
  // It waits for its period, so that the browser's start is not measured.
  await using converter = await startConverter("loop", ...AT_PRIORITY);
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
  const tab = stack.use(await openTab(new URL(address!)));
  await tab.row("current").getByRole("checkbox").check();
}
