import assert from "node:assert/strict";
import { asEngineer, GPIO, guest, Job, poke } from "./rig/board.ts";

Deno.test("tree, set and get in the guest's shell reach the running converter", async () => {
  const job = await Job.start("vslib run level.ts --board", /init\(\) ran/);
  await poke(GPIO.request, 1);
  await job.says(/handled 1/);
  const tree = await guest.sh("vslib tree");
  assert.match(tree, /burst .*UInt32/);
  assert.match(tree, /handled +.*\b1\b/);
  assert.match(await guest.sh("vslib set burst=5"), /burst.* 0 → 5/);
  await job.says(/handled [56]/);
  assert.equal(await guest.sh("vslib get burst"), "5");
});

Deno.test("a converter runs where no cache can be written at all", async () => {
  const command = "TMPDIR=/nonexistent vslib get magnet_supply.ts pid.control_period";
  assert.equal(await guest.sh(asEngineer(command)), "0.0001");
});

Deno.test("set prompts for a missing value on a terminal", async () => {
  await guest.sh("grep -v reference magnet_supply.settings.json >/tmp/asked.json");
  const asking = guest.sh("vslib set magnet_supply.ts --settings /tmp/asked.json <>/dev/ttyAMA0 >&0 2>&0");
  await guest.shows(/reference \(Float64/);
  await guest.type("12.5\r");
  await asking;
  assert.equal(JSON.parse(await guest.sh("cat /tmp/asked.json")).reference, 12.5);
});

Deno.test("the REPL, through a pipe, sets a value on the running converter", async () => {
  const job = await Job.start("vslib run level.ts --board", /init\(\) ran/);
  const lines = `'set({ burst: 3 })' 'console.log("burst is", get("burst") as number)'`;
  assert.match(await guest.sh(`printf '%s\\n' ${lines} | vslib repl`), /burst is 3/);
  await job.says(/handled 3/);
});

Deno.test("the panel serves its page, its modules and uPlot with its token, and nothing without", async () => {
  const job = await Job.start(asEngineer("vslib panel magnet_supply.ts"), /Open this address/);
  const [, origin, query] = await job.says(/(http:\S+)\/(\?token=\w+)/);
  const page = await guest.sh(`wget -qO- '${origin}/${query}'`);
  const module = /src="([^"]+)"/.exec(page)![1]!;
  assert.match(await guest.sh(`wget -qO- '${new URL(module, origin)}'`), /^import /m);
  const served = await guest.sh(`wget -qO- '${origin}/uplot.js${query}' | md5sum`);
  assert.equal(served, await guest.sh("cat /opt/*/node_modules/uplot/dist/uPlot.esm.js | md5sum"));
  assert.match((await guest.run(`wget -qO- ${origin}/uplot.js`)).stderr, /40[13]/);
  await job.kill("TERM");
  assert.equal((await job.ended()).code, 0);
});

Deno.test("a sweep runs its points on worker threads", async () => {
  const rows = await guest.sh(asEngineer("vslib sweep magnet_supply.ts --vary pid.kp=2,4 --for 10ms --jobs 2"));
  assert.equal(rows.split("\n").filter((row) => /^[^#]/.test(row)).length, 1 + 2);
});
