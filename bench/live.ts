import { SocketLink } from "../lib/remote/socket_link.ts";
import { pathTo, SCRATCH, VSLIB } from "./harness.ts";

/** The SCHED_FIFO priority that sleeping loops get on both sides, or 0 where that is not allowed. */
export const PRIORITY: number = new Deno.Command("sh", { args: ["-c", "chrt -f 80 true"] }).outputSync().success
  ? 80
  : 0;

/** `vslib run`'s flags for that priority. */
export const AT_PRIORITY: readonly string[] = PRIORITY > 0 ? ["--priority", `${PRIORITY}`] : [];

/** A subject running in real time. Disposing of it ends it. */
export interface LiveConverter extends AsyncDisposable {
  readonly link: SocketLink;
}

/** Starts `subjects/NAME.ts` with `--realtime`, and connects to it. */
export async function startConverter(name: string, ...flags: string[]): Promise<LiveConverter> {
  const args = ["run", pathTo(`subjects/${name}.ts`), "--realtime", ...flags];
  const child = new Deno.Command(VSLIB, { args, cwd: SCRATCH, stdout: "null", stderr: "piped" }).spawn();
  let failure: string | undefined;
  const ended = child.output().then(({ stderr }) => failure = new TextDecoder().decode(stderr));
  for (;;) {
    const link = await SocketLink.open().catch(() => undefined);
    if (failure !== undefined) throw new Error(`vslib ${args.join(" ")} ended:\n${failure}`);
    if (!link) await sleep(0.05);
    else {
      await link.status();
      const dispose = async () => {
        await link.stop().catch(() => {});
        await Promise.all([link.close(), ended]);
      };
      return { link, [Symbol.asyncDispose]: dispose };
    }
  }
}

export function sleep(seconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, seconds * 1000));
}
