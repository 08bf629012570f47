import { isMainThread, Worker, workerData } from "node:worker_threads";
import { onEndingSignal } from "../cli/signals.ts";
import { note } from "../output/terminal.ts";

const PATIENCE_MILLISECONDS = 3000;

/**
 * A simulation hears Ctrl-C between slices of work, and so never while a handler loops for ever. This second thread
 * hears it too, and ends the process if the first shows no sign of life.
 */
export function guardAgainstHang(): Disposable {
  const heard = new Int32Array(new SharedArrayBuffer(4));
  const listener = onEndingSignal(() => Atomics.store(heard, 0, 1));
  const worker = new Worker(new URL(import.meta.url), { workerData: { heard } });
  worker.unref();
  return listener;
}

if (!isMainThread) {
  const { heard } = workerData as { heard: Int32Array };
  setInterval(() => {}, 2 ** 30);
  onEndingSignal(() =>
    setTimeout(() => {
      if (Atomics.load(heard, 0) !== 0) return;
      note("error: The converter's code does not return, so the simulation cannot end in good order. Killing it.");
      Deno.kill(Deno.pid, "SIGKILL");
    }, PATIENCE_MILLISECONDS)
  );
}
