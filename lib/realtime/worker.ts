// The entry point of the real-time thread. Once started it never returns to its event loop until the run is over.

import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { loadNative } from "../../ffi/native.ts";
import { describeTree } from "../core/description.ts";
import { toPlainError } from "../core/plain_error.ts";
import { windowsOf } from "../hardware/registers.ts";
import { toConverterModule } from "../simulation/converter_module.ts";
import type { Assignment, News, Start } from "./messages.ts";
import { RealtimeThread } from "./thread.ts";
import { keepStdoutForResults, refuseExit } from "./user_code.ts";
import { warmUp } from "./warm_up.ts";

const { url, path, library, logToStderr, mail } = workerData as Assignment & { mail: MessagePort };
const post = (news: News) => parentPort!.postMessage(news);
const failToStart = (error: unknown) => post({ kind: "ended", started: false, fault: toPlainError(error) });

/** Exported so that it stays alive. */
export const kept: object[] = [];

if (logToStderr) keepStdoutForResults();
refuseExit();

try {
  const native = loadNative(library);
  const { Converter, plant } = toConverterModule(await import(url), path);
  const root = new Converter();
  const started = new Promise<Start>((resolve) => parentPort!.once("message", resolve));
  post({
    kind: "declared",
    tree: describeTree(root),
    interrupts: root.getInterrupts().map((interrupt) => interrupt.describe()),
    windows: windowsOf(root).map(({ declaration }) => declaration),
  });
  kept.push(warmUp(native));
  const start = await started;
  // From a timer: a worker that runs out of memory while its module is still being evaluated dies without any event.
  setTimeout(() => {
    // Loading left megabytes of live objects in the young generation, and moving them takes milliseconds: do it now.
    (globalThis as { gc?: () => void }).gc?.();
    try {
      new RealtimeThread(native, root, start, { post, take: () => receiveMessageOnPort(mail)?.message }).run(plant);
    } catch (error) {
      failToStart(error);
    }
  });
} catch (error) {
  failToStart(error);
}
