import { interleave, median, ratioRow, type Row, run, SCRATCH, VSLIB } from "../harness.ts";
import { startConverter } from "../live.ts";

/** The whole process of `vslib tree` on a running converter, launchers included, against Deno on an empty script. */
export async function startup(quick: boolean): Promise<Row[]> {
  await using _ = await startConverter("loop", "--set", "period=1000");
  Deno.writeTextFileSync(`${SCRATCH}/empty.ts`, "");
  const [ours, empty] = await interleave(quick ? 1 : 41, [
    () => run(VSLIB, "tree"),
    () => run(Deno.execPath(), "run", "empty.ts"),
  ]);
  if (!ours.every(({ stdout }) => stdout.includes("actuation_limits"))) throw new Error("vslib tree showed no tree.");
  const what = "`vslib tree` on a running converter, against an empty Deno script";
  return [ratioRow(what, median(ours, "milliseconds"), median(empty, "milliseconds"), "ms", 2)];
}
