import { Worker } from "node:worker_threads";
import type { Setting } from "../core/batch.ts";
import { formatDuration } from "../core/duration.ts";
import { messageOf, VslibError } from "../core/errors.ts";
import { codeOf } from "../files/io_error.ts";
import type { Assignment, Described, PointAnswer, PointQuestion, Reply } from "./point_worker.ts";
import type { Scenario } from "./simulate_point.ts";

/** The longest delay of a timer, in milliseconds. */
const LONGEST_DELAY = 2 ** 31 - 1;

/**
 * One job of a sweep: a thread that is replaced when it dies, hangs or is spent. Node's Worker, because unlike the web
 * one it reports its death and can be ended inside an endless loop.
 */
export class PointThread implements Disposable {
  readonly #assignment: Assignment;
  readonly #timeout: number | undefined;
  #worker: Worker | undefined;
  #knowsScenario = false;
  #pending: PromiseWithResolvers<Reply> | undefined;

  /** A question that takes longer than `timeout` seconds is rejected. */
  constructor(assignment: Assignment, timeout: number | undefined) {
    this.#assignment = assignment;
    this.#timeout = timeout;
  }

  /** Builds a converter, to see its tree. */
  describe(): Promise<Described> {
    return this.#ask("describe") as Promise<Described>;
  }

  /** Runs a point. It rejects if the thread ends meanwhile. */
  run(scenario: Scenario, values: readonly Setting[], wantsRows: boolean): Promise<PointAnswer> {
    const question = { values, wantsRows, ...(!this.#knowsScenario && { scenario }) };
    this.#knowsScenario = true;
    return this.#ask(question, this.#timeout) as Promise<PointAnswer>;
  }

  /** Ends the thread, whatever it is doing. */
  [Symbol.dispose](): void {
    this.#end("The sweep was interrupted.");
  }

  async #ask(question: "describe" | PointQuestion, timeout?: number): Promise<Reply["answer"]> {
    const pending = this.#pending = Promise.withResolvers<Reply>();
    (this.#worker ??= this.#start()).postMessage(question);
    const timer = timeout === undefined ? undefined : setTimeout(
      () => this.#end(`It did not finish within ${formatDuration(timeout)}.`),
      Math.min(1000 * timeout, LONGEST_DELAY),
    );
    const { answer, spent } = await pending.promise.finally(() => clearTimeout(timer));
    if (spent) this[Symbol.dispose]();
    return answer;
  }

  #start(): Worker {
    const worker = new Worker(new URL("./point_worker.ts", import.meta.url), {
      workerData: this.#assignment,
      // With a limit of its own, a point that leaks ends its thread and not the process.
      resourceLimits: { maxOldGenerationSizeMb: 1024 },
    });
    const died = (reason: string) => this.#worker === worker && this.#end(reason);
    worker.on("message", (reply) => this.#worker === worker && this.#pending?.resolve(reply));
    worker.on("error", (error) => {
      died(codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY" ? "The converter ran out of memory." : messageOf(error));
    });
    worker.on("exit", (code) => died(`The converter's code ended its thread with exit status ${code}.`));
    return worker;
  }

  #end(reason: string): void {
    const worker = this.#worker;
    this.#worker = undefined;
    this.#knowsScenario = false;
    worker?.terminate();
    this.#pending?.reject(new VslibError(reason));
  }
}
