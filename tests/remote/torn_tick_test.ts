import assert from "node:assert/strict";
import { until, Workspace } from "../support/cli.ts";
import { connect } from "./client.ts";

const PAIR = `import { Component, Parameter, RootComponent, Signal, TimerInterrupt } from "vslib";
  class Half extends Component {
    level = Parameter.int32(this, "level", { default: 0 });
    applied = 0;
    override applyParameters() { this.applied = this.level.value(); }
  }
  export default class Pair extends RootComponent {
    left = new Half("Half", "left", this);
    right = new Half("Half", "right", this);
    torn = new Signal(this, "torn");
    last = new Signal(this, "last");
    changes = new Signal(this, "changes");
    tick = new TimerInterrupt("tick", this, 100, ({ left, right, torn, last, changes }: Pair) => {
      const level = left.level.value();
      if (right.level.value() !== level || left.applied !== level || right.applied !== level) torn.set(torn.value() + 1);
      if (level !== last.value()) changes.set(changes.value() + 1);
      last.set(level);
    }, { autoStart: true });
  }`;

Deno.test("10,000 two-component batches against a 10 kHz converter tear no tick, where a split one does", async () => {
  await using space = new Workspace({ "pair.ts": PAIR });
  await space.realtime("pair.ts");
  const CLIENTS = 8;
  await Promise.all(Array.from({ length: CLIENTS }, async (_, first) => {
    using client = await connect(space, "root");
    for (let level = 1 + first; level <= 10_000; level += CLIENTS) {
      assert.equal((await client.ask({ op: "set", values: { "left.level": level, "right.level": level } })).ok, true);
    }
  }));
  using client = await connect(space, "root");
  const level = await client.value("left.level");
  await until("a tick with the last batch", async () => await client.value("last") === level);
  assert.equal((await client.ask({ op: "status" })).status.revision, 10_000);
  assert.ok(await client.value("changes") > 100, "hardly a tick ran between the batches");
  assert.equal(await client.value("torn"), 0);

  await client.ask({ op: "set", values: { "left.level": -1 } });
  await until("the detector to fire", async () => await client.value("torn") > 0);
});
