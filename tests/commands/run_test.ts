import assert from "node:assert/strict";
import { csvRows, occurrences, until, Workspace } from "../support/cli.ts";
import { assertAllClose, assertClose } from "../support/close.ts";
import { hasShared, sharedPath } from "../support/shared.ts";
import { SETTINGS, supplyWorkspace } from "./supply.ts";

const run = (line: string) => ["run", ...line.split(" ")];

Deno.test("a recording has one row per tick, and --set and --at act on this run alone", async () => {
  await using space = supplyWorkspace();
  const stored = space.read(SETTINGS);
  // The window is valid only if the two values of 3 ms are one transaction.
  const changes = "--set gain=0.1 --at 3ms:window.low=5 --at 0.003s:window.high=6 --at 3ms:gain=10";
  const csv = await space.output(...run(`supply.ts --for 4ms --record - --signals out,count ${changes}`));
  assert.equal(csv, "time,out,count\n0.001,0.1,1\n0.002,0.2,2\n0.003,30,3\n0.004,40,4\n");
  assert.equal(space.read(SETTINGS), stored);
});

Deno.test("--every keeps every Nth row however the rows are grouped on their way", async () => {
  await using space = supplyWorkspace();
  const rows = csvRows(await space.output(...run("supply.ts --for 100s --every 7 --record -")));
  assert.deepEqual(rows.map(([, count]) => count), Array.from({ length: 14285 }, (_, i) => 7 * (i + 1)));
});

Deno.test("an input with times is held by time, and without --for the run ends with the data", async () => {
  await using space = supplyWorkspace({ "scope.csv": "time [ms],CH1,CH2\n10,0,5\n12,0,6\n13,0,7\n" });
  const rows = csvRows(
    await space.output(...run("supply.ts --input sensed=scope.csv:CH2 --signals sensed --record -")),
  );
  assert.deepEqual(rows, [[0.001, 5], [0.002, 5], [0.003, 6], [0.004, 7]]);
});

Deno.test("a third-order FIRFilter fed a measurement records 5000 rows that match MATLAB", {
  ignore: !hasShared("vectors/cases.json"),
}, async () => {
  const read = (name: string) => Deno.readTextFileSync(sharedPath(`vectors/${name}`));
  const { parameters, tolerance } = JSON.parse(read("cases.json")).find(({ name }: { name: string }) =>
    name === "fir_3"
  );
  await using space = new Workspace({
    "fir.ts": `import { FIRFilter, RootComponent, Signal, TimerInterrupt } from "vslib";
      export default class extends RootComponent {
        fir = new FIRFilter("fir", this, 3);
        raw = new Signal(this, "raw");
        smooth = new Signal(this, "smooth");
        tick = new TimerInterrupt("tick", this, 100, (it) => it.smooth.set(it.fir.filter(it.raw.value())));
        override init() { this.tick.start(); }
      }`,
  });
  await space.output("set", "fir.ts", `fir.coefficients=${parameters.coefficients}`);
  await space.output("run", "fir.ts", "--input", `raw=${sharedPath("vectors/b_meas_ps.csv")}`, "--record", "out.csv");
  const expected = read("fir_3.csv").trim().split("\n").map(Number);
  assert.equal(expected.length, 5000);
  const scale = Math.max(...expected.map(Math.abs));
  assertAllClose(csvRows(space.read("out.csv")).map(([, , smooth]) => smooth), expected, tolerance * scale);
});

Deno.test("the magnet example saturates on its way to 50 A, and settles there at R × I", async () => {
  await using space = new Workspace().example("magnet_supply");
  const chart = await space.output(...run("magnet_supply.ts --for 200ms --record out.csv --plot"));
  assert.match(chart, /current[^]*[\u2801-\u28ff]/);
  const rows = csvRows(space.read("out.csv"));
  assert.equal(rows.length, 2000);
  assert.equal(Math.max(...rows.map(([, , voltage]) => voltage)), 40);
  // 40 V on 0.5 Ω and 20 mH from the first tick on.
  assertClose(rows[50][1], 80 * (1 - Math.exp(-0.005 / 0.04)), 1e-6);
  assertAllClose(rows.at(-1)!, [0.2, 50, 25], 0.05);
});

Deno.test("the buck example regulates 48 V down to 24 V, and trips on overcurrent", async () => {
  await using space = new Workspace().example("zynq_buck");
  const rows = csvRows(await space.output(...run("zynq_buck.ts --for 50ms --record - --plot out.svg")));
  assertAllClose(rows.at(-1)!, [0.05, 24, 12, 0.5], 0.05);
  assert.match(space.read("out.svg"), /<svg[^]*voltage/);
  await space.refuses(1, /Overcurrent[^]*zynq_buck\.ts:\d+/, ...run("zynq_buck.ts --for 50ms --set trip_current=5"));
});

Deno.test("a long run shows progress, and Ctrl-C ends it with shutdown() and every row recorded", async () => {
  await using space = supplyWorkspace();
  const process = space.start(...run("supply.ts --for 2000h --every 1000 --record out.csv"));
  await process.says(/\d+% .* simulated/);
  process.kill("SIGINT");
  const { code, stdout, stderr } = await process.done;
  assert.deepEqual([code, stdout, occurrences(stderr, "[shutdown]")], [0, "", 1]);
  const calls = Number(/Interrupted.*tick: (\d+) calls/.exec(stderr)![1]);
  const counts = csvRows(space.read("out.csv")).map(([, count]) => count);
  assert.deepEqual(counts, Array.from({ length: Math.floor(calls / 1000) }, (_, i) => 1000 * (i + 1)));
});

Deno.test("a simulation that throws, exits or drops a rejection fails after shutdown(), with its rows kept", async () => {
  await using space = new Workspace().copy("realtime/fixtures/rogue.ts");
  const cases = { throw: /Overcurrent/, exit: /called exit\(0\)/, reject: /Forgotten/, break_pipe: /hung up/ };
  await Promise.all(
    Object.entries(cases).map(async ([act, message]) => {
      const said = await space.refuses(1, message, ...run(`rogue.ts --for 1s --set act=${act} --record ${act}.csv`));
      assert.equal(occurrences(said, "[shutdown, tick stopped]"), 1);
      assert.match(said, /rogue\.ts:\d+/);
      assert.deepEqual(csvRows(space.read(`${act}.csv`)).slice(0, 2), [[0.001, 1], [0.002, 2]]);
    }),
  );
});

Deno.test("Ctrl-C ends a simulation whose handler, or whose shutdown() after it, never returns", async () => {
  await using space = new Workspace().copy("realtime/fixtures/rogue.ts");
  await Promise.all(["handler", "shutdown"].map(async (at) => {
    const process = space.start(...run(`rogue.ts --for 2000h --set act=hang --set at=${at}`));
    await process.says(at === "handler" ? /\[misbehaving\]/ : /\[init\]/);
    // Again and again, as a user would: the thread that listens may not be up at the first.
    await until("the run to be killed", () => (process.kill("SIGINT"), /does not return/.test(process.stderr)));
    assert.equal((await process.done).signal, "SIGKILL");
  }));
});
