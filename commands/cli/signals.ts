/** The signals that ask a command to end. */
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/** Calls `listener` on Ctrl-C, SIGTERM, SIGHUP and SIGQUIT instead of ending the process, until it is disposed of. */
export function onEndingSignal(listener: (signal: Deno.Signal) => void): Disposable {
  const listeners = ENDING_SIGNALS.map((signal) => [signal, () => listener(signal)] as const);
  for (const [signal, handler] of listeners) Deno.addSignalListener(signal, handler);
  return {
    [Symbol.dispose]() {
      for (const [signal, handler] of listeners) Deno.removeSignalListener(signal, handler);
    },
  };
}
