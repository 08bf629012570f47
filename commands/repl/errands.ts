import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { VslibError } from "../../lib/core/errors.ts";
import type { SampleBlock, SampleListener } from "../../lib/core/link.ts";
import { fromPlainError, type PlainError } from "../../lib/core/plain_error.ts";

/** The words that the two threads share: how many messages were sent, and the number of a signal that has come. */
export const Slot = { sent: 0, signal: 1 } as const;
/** The number of Ctrl-C's signal. */
export const SIGINT = 2;

/** What the errand thread sends: rows of a watch, or the outcome of a call. */
export interface Message {
  readonly watch?: number;
  readonly block?: SampleBlock;
  readonly result?: unknown;
  readonly error?: PlainError;
}

/** A thread that does what needs an event loop, such as the socket and signals, while the REPL's own thread blocks. */
export class Errands {
  /** Who gets the rows of each watch. */
  readonly listeners: Map<number, SampleListener> = new Map();
  readonly #port: MessagePort;
  readonly #slots = new Int32Array(new SharedArrayBuffer(8));

  private constructor(port: unknown) {
    this.#port = port as MessagePort;
  }

  static async start(): Promise<Errands> {
    const { port1, port2 } = new MessageChannel();
    const errands = new Errands(port1);
    const worker = new Worker(import.meta.resolve("./errand_thread.ts"), { type: "module" });
    worker.postMessage({ port: port2, slots: errands.#slots }, [port2]);
    await new Promise((resolve, reject) => [worker.onmessage, worker.onerror] = [resolve, reject]);
    setInterval(() => {
      errands.#receive();
      errands.#exitIfAsked();
    }, 50);
    return errands;
  }

  /** Has the thread do something, and blocks until it has. */
  call<T>(errand: string, ...args: unknown[]): T {
    this.#port.postMessage({ errand, args });
    for (;;) {
      const sent = Atomics.load(this.#slots, Slot.sent);
      const outcome = this.#receive();
      if (outcome?.error) {
        this.checkInterrupt();
        throw fromPlainError({ ...outcome.error, name: "VslibError", stack: undefined });
      }
      if (outcome) return outcome.result as T;
      Atomics.wait(this.#slots, Slot.sent, sent, 50);
    }
  }

  /** Throws if Ctrl-C was pressed. */
  checkInterrupt(): void {
    if (this.takeInterrupt()) {
      throw new VslibError("Interrupted. Values that were set stay set; undo() takes them back.");
    }
  }

  /** Whether Ctrl-C was pressed. Until it is taken, a second one ends the process. */
  takeInterrupt(): boolean {
    this.#exitIfAsked();
    return Atomics.compareExchange(this.#slots, Slot.signal, SIGINT, 0) === SIGINT;
  }

  /** Any other signal ends the REPL, as does Ctrl-C with lines still to come from a pipe. */
  #exitIfAsked(): void {
    const signal = Atomics.load(this.#slots, Slot.signal);
    if (signal !== 0 && (signal !== SIGINT || !Deno.stdin.isTerminal())) Deno.exit(128 + signal);
  }

  /** Hands on the rows that are waiting, up to the outcome of a call. */
  #receive(): Message | undefined {
    for (let entry; (entry = receiveMessageOnPort(this.#port));) {
      const message: Message = entry.message;
      if (!message.block) return message;
      this.listeners.get(message.watch!)?.(message.block);
    }
  }
}
