import { MessageChannel, type MessagePort, Worker } from "node:worker_threads";
import { messageOf, VslibError } from "../core/errors.ts";
import type { Assignment, Mail, News, Start } from "./messages.ts";

/** Node's Worker, because unlike the web one it reports its death. */
export class WorkerChannel {
  /** Told of each message. */
  onNews: (news: News) => void = () => {};
  /** Told when the thread ends or fails without being asked to. */
  onDeath: (error: VslibError) => void = () => {};
  readonly #worker: Worker;
  readonly #mail: MessagePort;
  readonly #exited: Promise<true>;
  #closing = false;

  constructor(assignment: Assignment) {
    const { port1, port2 } = new MessageChannel();
    this.#mail = port1;
    this.#worker = new Worker(new URL("./worker.ts", import.meta.url), {
      workerData: { ...assignment, mail: port2 },
      transferList: [port2],
      // With a limit of its own, a converter that leaks ends its thread and not the process with its safe values.
      resourceLimits: { maxOldGenerationSizeMb: Math.floor(Math.min(2048, Deno.systemMemoryInfo().total / 2 ** 22)) },
    });
    const died = (reason: string) =>
      this.#closing || this.onDeath(new VslibError(`The real-time thread died: ${reason}`));
    this.#worker.on("message", (news) => this.#closing || this.onNews(news));
    this.#worker.on("error", (error) => died(messageOf(error)));
    this.#exited = new Promise((resolve) => this.#worker.on("exit", () => resolve(true)));
    // Its last messages may still be on their way.
    this.#exited.then(() => this.#closing || setTimeout(() => died("it ended without a word."), 50));
  }

  start(start: Start): void {
    this.#worker.postMessage(start);
  }

  post(mail: Mail): void {
    this.#mail.postMessage(mail);
  }

  /** Ends the thread, and returns whether Deno says so. One that hangs runs on, whatever Deno says. */
  async close(): Promise<boolean> {
    this.#closing = true;
    this.#mail.close();
    this.#worker.terminate();
    const { promise: patience, resolve } = Promise.withResolvers<false>();
    const timer = setTimeout(() => resolve(false), 1000);
    return await Promise.race([this.#exited, patience]).finally(() => clearTimeout(timer));
  }
}
