import assert from "node:assert/strict";
import { GPIO, Job, pathOf, peek, poke, SCRATCH, unbind } from "./rig/board.ts";

Deno.test("SIGTERM runs shutdown() once and writes the safe values", async () => {
  const job = await Job.start("vslib run level.ts --board", /init\(\) ran/);
  assert.equal(await peek(GPIO.output), 2);
  await job.kill("TERM");
  const { code, log } = await job.ended();
  assert.equal(code, 0, log);
  assert.equal(log.match(/shutdown\(\) ran/g)?.length, 1);
  assert.equal(await peek(GPIO.output), 0);
});

Deno.test("unbinding an interrupt's device is a fault that ends in the safe state", async () => {
  const job = await Job.start("vslib run level.ts --board", /init\(\) ran/);
  const path = await pathOf(GPIO.node);
  assert.equal(await peek(GPIO.output), 2);
  await unbind(GPIO.node);
  const { code, log } = await job.ended();
  assert.equal(code, 1, log);
  assert.match(log, new RegExp(`${path} has vanished`));
  assert.equal(log.match(/shutdown\(\) ran/g)?.length, 1);
  assert.equal(await peek(GPIO.output), 0);
});

Deno.test("a vanishing device that has only registers is a fault too", async () => {
  const job = await Job.start("WINDOW=scratch vslib run chosen.ts --board", /init\(\) ran/);
  assert.equal(await peek(SCRATCH.address), 1);
  await unbind(SCRATCH.node);
  const { code, log } = await job.ended();
  assert.equal(code, 1, log);
  assert.match(log, /has vanished/);
  assert.equal(await peek(SCRATCH.address), 0);
});

Deno.test("--watchdog writes the safe values against a handler that hangs while it still writes", async () => {
  // Long enough that a stall of the host does not pass for the hang.
  const job = await Job.start("vslib run level.ts --board --set hang=true --watchdog 5s", /init\(\) ran/);
  assert.equal(await peek(GPIO.output), 2);
  await poke(GPIO.request, 1);
  const { code, log } = await job.ended();
  assert.equal(code, 1, log);
  assert.match(log, /The handler of "line" hung past the watchdog/);
  assert.doesNotMatch(log, /shutdown\(\) ran/);
  assert.equal(await peek(GPIO.output), 0);
});
