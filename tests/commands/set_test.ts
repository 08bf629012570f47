import assert from "node:assert/strict";
import fc from "fast-check";
import { VSLIB, Workspace } from "../support/cli.ts";
import { SETTINGS, supplyWorkspace } from "./supply.ts";

Deno.test("set prints old → new, rewrites the file in tree order and keeps its comments", async () => {
  await using space = supplyWorkspace();
  space.write(SETTINGS, '{\n  "mode": "on",\n  // Tuned on Monday.\n  "gain": 2,\n}');
  const said = await space.output("set", "supply.ts", "taps=4,5,6", "gain=3", "window.low=0");
  assert.deepEqual(said.trim().split("\n").sort(), [
    "gain: 2 → 3 V/A",
    "taps: [1, 2, 3] → [4, 5, 6]",
    "window.low: unset → 0 V",
  ]);
  assert.match(space.read(SETTINGS), /^{\n {2}"\$format": 1,\n {2}\/\/ Tuned on Monday.\n {2}"gain": 3,\n {2}"mode"/);
});

Deno.test("--dry-run shows the changes and makes none", async () => {
  await using space = supplyWorkspace();
  const before = space.read(SETTINGS);
  assert.equal(await space.output("set", "supply.ts", "gain=3", "--dry-run"), "gain: 2 → 3 V/A\n");
  assert.equal(space.read(SETTINGS), before);
});

Deno.test("--from reads stdin, NAME=VALUE wins over it, and --settings chooses the file", async () => {
  await using space = supplyWorkspace();
  const args = ["set", "supply.ts", "--from", "-", "gain=5", "--settings", "other.json"];
  assert.equal((await space.spawn(VSLIB, args, '{ "gain": 4, "window": { "low": 7, "high": 8 } }').done).code, 0);
  assert.deepEqual(JSON.parse(space.read("other.json")), { $format: 1, gain: 5, "window.low": 7, "window.high": 8 });
  assert.equal(JSON.parse(space.read(SETTINGS)).gain, 2);
});

Deno.test("set mends a stored value that is refused as it stands", async () => {
  await using space = supplyWorkspace();
  space.write(SETTINGS, '{ "gain": 99 }');
  await space.output("set", "supply.ts", "gain=9");
  assert.equal(JSON.parse(space.read(SETTINGS)).gain, 9);
});

const WIDE = `import { Parameter, RootComponent } from "vslib";
  export default class extends RootComponent {
    table = Parameter.int32(this, "table", { length: 20000 });
    gains = [0, 1, 2, 3, 4, 5].map((i) => Parameter.int32(this, "gain_" + i));
  }`;

Deno.test("several sets at once lose nothing", async () => {
  await using space = new Workspace({ "wide.ts": WIDE });
  // The long array keeps each of them in the file for a while.
  space.write("wide.settings.json", JSON.stringify({ table: Array(20000).fill(1) }));
  const indices = [0, 1, 2, 3, 4, 5];
  await Promise.all(indices.map((i) => space.output("set", "wide.ts", `gain_${i}=${i}`)));
  const stored = JSON.parse(space.read("wide.settings.json"));
  assert.deepEqual(indices.map((i) => stored[`gain_${i}`]), indices);
});

Deno.test("a set that is killed at any moment leaves the old file or the new one", async () => {
  await using space = new Workspace({ "wide.ts": WIDE });
  const values = (value: number) => ({ $format: 1, table: Array(20000).fill(value), gain_5: value });
  space.write("wide.settings.json", JSON.stringify(values(0)));
  let current = 0;
  // The moments count from its first touch of the folder, since start-up would take up nearly all of them.
  for (const [index, delay] of [0, ...fc.sample(fc.noBias(fc.nat(120)), { seed: 2, numRuns: 7 })].entries()) {
    space.write("new.json", JSON.stringify(values(index + 1)));
    using watcher = Deno.watchFs(space.path);
    const process = space.start("set", "wide.ts", "--from", "new.json");
    for await (const { kind, paths } of watcher) if (kind === "create" && paths[0].includes("wide.settings")) break;
    await new Promise((resolve) => setTimeout(resolve, delay));
    process.kill("SIGKILL");
    await process.done;
    const stored = JSON.parse(space.read("wide.settings.json"));
    if (stored.gain_5 !== current) current = index + 1;
    assert.deepEqual(stored, values(current));
  }
  await space.output("set", "wide.ts", "gain_0=1");
  assert.deepEqual([...Deno.readDirSync(space.path)].filter(({ name }) => name.startsWith(".")), []);
});
