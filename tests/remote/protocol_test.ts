import assert from "node:assert/strict";
import { SETTINGS, supplyWorkspace } from "../commands/supply.ts";
import { CHECKOUT, until } from "../support/cli.ts";
import { connect } from "./client.ts";

const command = (name: string, value: unknown, version: unknown = [0, 1, 0]) => ({ name, value, version });

Deno.test("the control socket", async (t) => {
  await using space = supplyWorkspace();
  const process = await space.realtime("supply.ts");
  using client = await connect(space);
  const revision = async () => (await client.ask({ op: "status" })).status.revision;

  await t.step("takes a bare command, and an array of them as one transaction", async () => {
    const { ok, changes } = await client.ask(command("supply.gain", 3, "0.1.0"));
    assert.deepEqual([ok, changes], [true, [{ name: "gain", type: "Float64", old: 2, value: 3, unit: "V/A" }]]);
    assert.equal((await client.ask([command("supply.window.low", 5), command("supply.window.high", 6)])).ok, true);
    const refusal = await client.ask([command("supply.gain", 4), command("supply.window.low", 7)]);
    assert.deepEqual([refusal.ok, refusal.warnings[0].name, await client.value("gain")], [false, "supply.window", 3]);
  });

  await t.step("answers garbage with a refusal, changes nothing and keeps the connection", async () => {
    const before = await revision();
    const cases: [unknown, RegExp][] = [
      ["set gain 4", /Not valid JSON/],
      ['{"op":"stop"', /Not valid JSON/],
      ["null", /A request is/],
      [{ gain: 4 }, /A request is/],
      ["[".repeat(100_000), /64 levels/],
      [command("supply.gain", 4, [1, 0, 0]), /major version/],
      [{ op: "stpo" }, /Did you mean "stop"/],
      [{ op: "constructor" }, /not an operation/],
      [{ op: "set" }, /A batch is/],
      ['{"op":"set","values":{"__proto__":{"gain":4}}}', /__proto__/],
      ['{"op":"set","values":{"gain":1e999}}', /finite/],
      [{ op: "set", values: { gain: 4 }, dryrun: true }, /Did you mean "dryRun"/],
      [{ op: "set", values: { gain: 4 }, dryRun: "yes" }, /must be a boolean/],
      [{ op: "set", values: [{ name: "gain", value: 4, dryRun: true }] }, /"dryRun" is not a field/],
      [{ ...command("supply.gain", 4), dryRun: true }, /"dryRun" is not a field/],
      [{ op: "set", values: [{ name: "gain", value: 11, origin: {} }] }, /"origin" must be a string/],
      [{ op: "set", values: [{ name: "label", value: {}, text: true }] }, /"value" must be a string/],
      [{ op: "get", names: Array(10_001).fill("*") }, /10,000 names/],
      [{ op: "get", names: "gain" }, /list of names/],
    ];
    for (const [message, reason] of cases) {
      const { ok, error } = await client.ask(message);
      assert.equal(ok, false, JSON.stringify(message));
      assert.match(error, reason);
    }
    await client.write(Uint8Array.of(0xff, 0, 10));
    assert.match((await client.read()).error, /not UTF-8/);
    assert.equal(await revision(), before);
  });

  await t.step("answers in order, with each request's id, however the bytes are split", async () => {
    const text =
      '{"id":1,"op":"set","values":{"label":"µ"}}\r\n\n{"id":"b","op":"no"}\n{"id":3,"op":"get","names":["label"]}\n';
    for (const byte of new TextEncoder().encode(text)) await client.write(Uint8Array.of(byte));
    const replies = [await client.read(), await client.read(), await client.read()];
    assert.deepEqual(replies.map(({ id, ok }) => [id, ok]), [[1, true], ["b", false], [3, true]]);
    assert.equal(replies[2].readings[0].value, "µ");
  });

  await t.step("refuses a message beyond 16 MiB by name, and hangs up on that client alone", async () => {
    using greedy = await connect(space);
    await greedy.write(new Uint8Array(17 * 2 ** 20).fill(32)).catch(() => {});
    assert.deepEqual(await greedy.read(), { ok: false, error: "The message is larger than the limit of 16 MiB." });
    assert.equal(await greedy.read(), undefined);
    assert.equal(await client.value("gain"), 3);
  });

  await t.step("streams every tick to a watch, as doubles in base64", async () => {
    using watcher = await connect(space);
    assert.equal((await watcher.ask({ op: "watch", signals: ["count", "out"] })).watch, 1);
    const values: number[] = [];
    while (values.length < 3 * 50) {
      const { event, dropped, data } = await watcher.read();
      assert.deepEqual([event, dropped], ["samples", 0]);
      values.push(...new Float64Array(Uint8Array.fromBase64(data).buffer));
    }
    for (let row = 0; row < 50; row++) {
      assert.deepEqual(values.slice(3 * row + 1, 3 * row + 3), [values[1] + row, 3 * (values[1] + row)]);
    }
  });

  await t.step("applies nothing from a client that vanishes in the middle of a message", async () => {
    for (const text of ['{"op":"set","values":{"gain":9', '{"op":"watch"}\n{"op":"describe"}\n', ""]) {
      using vanishing = await connect(space);
      await vanishing.write(text);
    }
    assert.equal(await space.output("get", "gain"), "3\n");
  });

  await t.step("brings temporary values back when their client is killed, but not over a lasting change", async () => {
    space.write(
      "borrow.ts",
      `import { SocketLink } from ${JSON.stringify(`${CHECKOUT}/lib/remote/socket_link.ts`)};
      const link = await SocketLink.open();
      await link.set({ gain: 8, label: "borrowed" }, { temporary: true });
      await link.set({ gain: 9 }, { temporary: true });
      console.log("borrowed");
      await link.hungUp();`,
    );
    const borrower = space.start("script", "borrow.ts");
    await borrower.says(/^borrowed/);
    assert.equal(await client.value("gain"), 9);
    const stored = space.read(SETTINGS);
    assert.match((await client.ask({ op: "save" })).error, /temporary values/);
    assert.match((await client.ask({ op: "set", values: { gain: 1 }, temporary: true })).error, /Another client/);
    await client.ask({ op: "set", values: { label: "kept" } });
    borrower.kill("SIGKILL");
    await until("the old gain", async () => await client.value("gain") === 3);
    assert.deepEqual([await client.value("label"), space.read(SETTINGS)], ["kept", stored]);
  });

  await t.step("serves others, and stops, while clients stall in sending or in reading", async () => {
    using mute = await connect(space);
    using deaf = await connect(space);
    await mute.write('{"op":"sta');
    // Far more replies than a socket holds.
    await deaf.write('{"op":"watch"}\n' + '{"op":"describe"}\n'.repeat(2000));
    const count = await client.value("count");
    await until("more ticks", async () => await client.value("count") > count + 300);
    await space.output("stop");
    assert.equal((await process.done).code, 0);
  });
});
