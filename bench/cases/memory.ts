import { interleave, median, pathTo, ratioRow, type Row, run, SCRATCH, VSLIB } from "../harness.ts";

/** The peak resident memory of a simulation that records 10⁷ rows, against one that records 10⁶. */
export async function memory(quick: boolean): Promise<Row[]> {
  const rows = quick ? 1e5 : 1e7;
  const [long, short] = await interleave(quick ? 1 : 3, [() => record(rows), () => record(rows / 10)]);
  const what = `peak memory recording ${rows.toLocaleString("en")} rows, against a tenth of them`;
  return [ratioRow(what, median(long, "peak"), median(short, "peak"), "MiB", 1.2)];
}

async function record(rows: number): Promise<{ peak: number }> {
  const flags = ["--set", "period=100", "--for", `${rows / 10}ms`, "--record", "rows.csv"];
  await run("/usr/bin/time", "-f%M", "-opeak", VSLIB, "run", pathTo("subjects/loop.ts"), ...flags);
  const lines = parseInt((await run("wc", "-l", "rows.csv")).stdout);
  if (lines !== rows + 1) throw new Error(`The recording has ${lines} lines for ${rows} rows.`);
  return { peak: Number(Deno.readTextFileSync(`${SCRATCH}/peak`)) / 1024 };
}
