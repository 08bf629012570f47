import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { fromPlainError, type PlainError, toPlainError } from "../../lib/core/plain_error.ts";
import { attempt } from "../../lib/files/io_error.ts";
import { RecordingFile } from "../../lib/files/recording_file.ts";
import type { RowSink } from "./outputs.ts";

/** Beyond this many bytes on their way to the disk, rows are dropped and counted. */
const MOST_BACKLOG = 32 * 1024 * 1024;

/** The thread's answer to being opened, to each block of rows, and to being closed. */
interface Receipt {
  readonly error?: PlainError;
}

/** A recording that is written by a thread of its own, so that a stuck disk or pipe cannot stall the watchdog. */
export class RecordingThread implements RowSink {
  rows = 0;
  /** Rows that were dropped because the disk or pipe was too slow. */
  dropped = 0;
  readonly #worker: Worker;
  readonly #width: number;
  readonly #waiting: ((receipt: Receipt) => void)[] = [];
  readonly #onError: (error: Error) => void;
  #backlog = 0;
  #failed = false;

  private constructor(path: string, names: readonly string[], onError: (error: Error) => void) {
    this.#width = names.length + 1;
    this.#onError = onError;
    this.#worker = new Worker(new URL(import.meta.url), { workerData: { path, names } });
    this.#worker.on("message", (receipt) => this.#waiting.shift()!(receipt));
  }

  /**
   * Opens the file. One that exists is kept until the first rows or `close()`, in case the converter never starts.
   * A later failure to write goes to `onError`, once.
   */
  static async open(path: string, names: readonly string[], onError: (error: Error) => void): Promise<RecordingThread> {
    const recording = new RecordingThread(path, names, onError);
    await recording.#receipt();
    return recording;
  }

  write(rows: Float64Array): void {
    const [bytes, count] = [rows.byteLength, rows.length / this.#width];
    if (this.#failed || count === 0) return;
    if (this.#backlog > MOST_BACKLOG) return void (this.dropped += count);
    this.#backlog += bytes;
    // The buffer, because Deno walks through every element of a typed array that a Node worker receives.
    this.#worker.postMessage(rows.slice().buffer);
    this.#receipt().then(() => this.rows += count, (error) => {
      if (!this.#failed) this.#onError(error);
      this.#failed = true;
    }).finally(() => this.#backlog -= bytes);
  }

  /** Resolves once the rows so far are written, or after a second if the disk or pipe is stuck. */
  async settle(): Promise<void> {
    for (const end = performance.now() + 1000; this.#backlog > 0 && performance.now() < end;) await setTimeout(5);
  }

  async close(): Promise<void> {
    this.#worker.postMessage(null);
    await this.#receipt().catch((error) => this.#failed || Promise.reject(error)).finally(() =>
      this.#worker.terminate()
    );
  }

  async #receipt(): Promise<void> {
    const { error } = await new Promise<Receipt>((resolve) => this.#waiting.push(resolve));
    if (error) throw error.name === "BrokenPipe" ? new Deno.errors.BrokenPipe(error.message) : fromPlainError(error);
  }
}

if (!isMainThread) {
  const { path, names } = workerData as { path: string; names: string[] };
  let opened: RecordingFile | undefined;
  const file = () => opened ??= new RecordingFile(path, names);
  const answer = (work: () => void) => {
    try {
      work();
      parentPort!.postMessage({});
    } catch (error) {
      parentPort!.postMessage({ error: toPlainError(error) });
    }
  };
  answer(() => {
    if (path === "-" || !existsSync(path) || !Deno.statSync(path).isFile) file();
    else attempt("write", path, () => Deno.openSync(path, { write: true }).close());
  });
  parentPort!.on(
    "message",
    (rows: ArrayBuffer | null) => answer(() => rows ? file().write(new Float64Array(rows)) : file().close()),
  );
}
