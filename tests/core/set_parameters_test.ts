import assert from "node:assert/strict";
import fc from "fast-check";
import { Component, type IComponent, Parameter, RootComponent, setParameters, SettingsError, Warning } from "vslib";
import { refuses, warningsOf } from "./refusals.ts";

/** A component with one parameter `x`, which logs the transaction's calls and lets a test step into them. */
class Probe extends Component {
  readonly x;
  onVerify: () => Warning | undefined = () => undefined;
  onApply = () => {};
  constructor(name: string, parent: IComponent, readonly log: string[] = [], initial: number | null = 0) {
    super("Probe", name, parent);
    this.x = Parameter.float64(this, "x", { max: 100, default: initial ?? undefined });
  }
  override verifyParameters() {
    this.log.push(`verify ${this.getName()}`);
    return this.onVerify();
  }
  override applyParameters() {
    this.log.push(`apply ${this.getName()}`);
    return this.onApply();
  }
}

function family() {
  const [root, log] = [new RootComponent(), [] as string[]];
  const parent = new Probe("parent", root, log);
  const [child, other] = [new Probe("child", parent, log), new Probe("other", root, log)];
  setParameters(root, {});
  log.length = 0;
  return { root, parent, child, other, log };
}

Deno.test("a batch verifies and then applies the affected components and their ancestors, children first", () => {
  const { root, log } = family();
  const changes = setParameters(root, { "parent.child.x": 2 });
  assert.deepEqual(log, ["verify child", "verify parent", "apply child", "apply parent"]);
  assert.deepEqual(changes, [{ name: "parent.child.x", type: "Float64", old: 0, value: 2 }]);
});

Deno.test("verification sees old and candidate values across components, and application the new ones", () => {
  const { root, child, other } = family();
  const seen: number[][] = [];
  child.onApply = child.onVerify = () => void seen.push([child.x.value(), other.x.value(), other.x.toValidate()]);
  setParameters(root, { "parent.child.x": 1, "other.x": 2 });
  assert.deepEqual(seen, [[0, 0, 2], [1, 2, 2]]);
});

Deno.test("a refusal lists every problem by full name, and commits and applies nothing", () => {
  const { root, child, other, log } = family();
  other.onVerify = () => other.x.toValidate() > 0 ? new Warning("too much", other.x) : undefined;
  const warnings = warningsOf(root, { "parent.x": 101, "parent.child.x": 1, "other.x": 1, nothing: 1 });
  assert.deepEqual(warnings.map((text) => text.split(":")[0]), ["root.parent.x", "root.nothing", "root.other.x"]);
  assert.deepEqual([child.x.value(), child.x.toValidate(), other.x.value()], [0, 0, 0]);
  assert.deepEqual(log.filter((entry) => entry.startsWith("apply")), []);
});

Deno.test("a verifyParameters() that throws, is async or returns anything but a Warning is a refusal", () => {
  const verdicts = [() => assert.fail("broken"), () => Promise.resolve(), () => "too high", () => false];
  for (const verdict of verdicts) {
    const { root, other } = family();
    other.onVerify = verdict as never;
    assert.match(warningsOf(root, { "other.x": 1 }).join(), /^root\.other: verifyParameters\(\)/);
    assert.equal(other.x.value(), 0);
  }
});

Deno.test("an async applyParameters() is a refusal, since its coefficients would come too late", () => {
  const { root, other } = family();
  other.onApply = () => Promise.resolve();
  assert.match(warningsOf(root, { "other.x": 1 }).join(), /^root\.other: .*async/);
  assert.equal(other.x.value(), 0);
});

Deno.test("when a child's applyParameters() throws, what its parent derived for it is restored too", () => {
  const { root, parent, child } = family();
  let gain = NaN;
  child.onApply = () => {
    gain = child.x.value();
    if (gain === 13) throw new Error("unlucky");
  };
  parent.onApply = () => void (gain *= parent.x.value());
  setParameters(root, { "parent.x": 2, "parent.child.x": 3 });
  assert.match(warningsOf(root, { "parent.child.x": 13 }).join(), /root\.parent\.child: .*unlucky/);
  assert.deepEqual([child.x.value(), gain], [3, 6]);
});

Deno.test("values are held while a component below lacks one, and are verified when the last arrives", () => {
  const [root, log] = [new RootComponent(), [] as string[]];
  const parent = new Probe("parent", root, log, null);
  const child = new Probe("child", parent, log, null);
  parent.onVerify = () => parent.x.toValidate() < child.x.toValidate() ? new Warning("below its child") : undefined;
  setParameters(root, { "parent.x": 1 });
  assert.deepEqual([log, parent.x.isPending(), parent.x.serialize().value], [[], true, 1]);
  assert.deepEqual(warningsOf(root, { "parent.child.x": 2 }), ["root.parent: below its child"]);
  assert.deepEqual([child.x.isInitialized(), parent.x.isPending(), root.parametersInitialized()], [false, true, false]);
  setParameters(root, { "parent.child.x": 1 });
  assert.deepEqual([log.slice(-2), parent.x.isPending()], [["apply child", "apply parent"], false]);
});

Deno.test("a default is verified like any other value, until a batch mends it", () => {
  const root = new RootComponent();
  const probe = new Probe("probe", root);
  probe.onVerify = () => probe.x.toValidate() === 0 ? new Warning("zero") : undefined;
  for (let attempt = 0; attempt < 2; attempt++) assert.deepEqual(warningsOf(root, {}), ["root.probe: zero"]);
  setParameters(root, { "probe.x": 1 });
  assert.equal(probe.x.isPending(), false);
});

Deno.test("a dry run judges and reports, but changes nothing", () => {
  const { root, other, log } = family();
  assert.equal(setParameters(root, { "other.x": 5 }, { dryRun: true })[0]?.value, 5);
  assert.throws(() => setParameters(root, { "other.x": 500 }, { dryRun: true }), SettingsError);
  assert.deepEqual([other.x.value(), other.x.toValidate(), log.includes("apply other")], [0, 0, false]);
});

Deno.test("a misspelt dry run does not commit", () => {
  const { root, other } = family();
  refuses(() => setParameters(root, { "other.x": 5 }, { dryrun: true } as never), /Did you mean "dryRun"/);
  assert.equal(other.x.value(), 0);
});

Deno.test("one parameter under two spellings, a nested batch and a batch of no known form are refused", () => {
  const { root, other } = family();
  assert.match(warningsOf(root, { "other.x": 1, "root.other.x": 2 }).join(), /twice/);
  for (const batch of [null, 5, new Map([["other.x", 1]]), [["other.x", 1]], [{ name: "other.x" }]]) {
    refuses(() => setParameters(root, batch as never), /A batch is/);
  }
  const endless: Record<string, unknown> = {};
  endless.other = endless;
  refuses(() => setParameters(root, endless), /64 levels/);
  other.onVerify = () => void setParameters(root, { "parent.x": 1 });
  assert.match(warningsOf(root, { "other.x": 1 }).join(), /Cannot set parameters from/);
});

Deno.test("a small batch in a large tree reads no other component's parameters", () => {
  const [root, log] = [new RootComponent(), [] as string[]];
  const probes = Array.from({ length: 2000 }, (_, i) => new Probe(`p${i}`, root, log));
  setParameters(root, {});
  log.length = 0;
  for (const { x } of probes.slice(1)) x.isInitialized = x.getFullName = x.getName = () => assert.fail("visited");
  setParameters(root, { "p0.x": 1 });
  assert.deepEqual(log, ["verify p0", "apply p0"]);
});

/** Derives `span` the C++ way, in verifyParameters(), and `middle` in applyParameters(), which can throw. */
class Band extends Component {
  readonly low = Parameter.int8(this, "low", { min: 0, max: 9 });
  readonly high = Parameter.float64(this, "high", { min: 0, max: 9, default: 9 });
  span = NaN;
  middle = NaN;
  override verifyParameters() {
    this.span = this.high.toValidate() - this.low.toValidate();
    return this.span < 0 ? new Warning("crossed") : undefined;
  }
  override applyParameters() {
    this.middle = (this.low.value() + this.high.value()) / 2;
    if (this.high.value() === 7) throw new Error("cannot apply");
  }
}

class Bands extends RootComponent {
  readonly budget = Parameter.uint8(this, "budget");
  readonly a = new Band("Band", "a", this);
  readonly b = new Band("Band", "b", this);
  distance = NaN;
  override verifyParameters() {
    if (this.budget.toValidate() === 0) throw new Error("no budget");
    return this.a.span + this.b.span > 3 * this.budget.toValidate() ? new Warning("over budget") : undefined;
  }
  override applyParameters() {
    this.distance = this.a.middle - this.b.middle;
  }
  /** Derived values mean nothing until their component has all its values. */
  snapshot() {
    return {
      values: [...this.getParameterRegistry()].map(([, p]) => p.isInitialized() && [p.value(), p.toValidate()]),
      pending: [...this.getParameterRegistry()].map(([, p]) => p.isPending()),
      bands: [this.a, this.b].map((band) => band.parametersInitialized() && [band.span, band.middle]),
      distance: this.parametersInitialized() && this.distance,
    };
  }
}

/** The same rules, written without the library: whether a whole set of values may stand. */
function mayStand(values: Record<string, unknown>): boolean {
  const { budget, "a.low": aLow, "a.high": aHigh, "b.low": bLow, "b.high": bHigh } = values as Record<string, number>;
  const wellFormed = Object.entries(values).every(([name, value]) =>
    name !== "unknown" && Number.isInteger(value) && Number(value) >= 0 && (name === "budget" || Number(value) <= 9)
  );
  const bands = [[aLow, aHigh], [bLow, bHigh]].every(([low, high]) => low === undefined || low <= high! && high !== 7);
  const whole = [budget, aLow, bLow].includes(undefined) ||
    budget !== 0 && aHigh! - aLow! + bHigh! - bLow! <= 3 * budget!;
  return wellFormed && bands && whole;
}

Deno.test("after any good and bad batches, the tree and what it derives equal those given only the good ones", () => {
  const often = <T>(arbitrary: fc.Arbitrary<T>) => ({ arbitrary, weight: 15 });
  const name = fc.oneof(often(fc.constantFrom("budget", "a.low", "a.high", "b.low", "b.high")), fc.constant("unknown"));
  const value = fc.oneof(often(fc.nat(10)), fc.constantFrom(-1, "2", NaN, true, [1]));
  const step = fc.record({ batch: fc.dictionary(name, value, { maxKeys: 4 }), dryRun: fc.nat(7).map((n) => n === 7) });
  const outcomes = { good: 0, bad: 0, complete: 0 };
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: "max" }), (steps) => {
      const [all, onlyGood] = [new Bands(), new Bands()];
      let model = { "a.high": 9, "b.high": 9 };
      for (const { batch, dryRun } of steps) {
        const good = mayStand({ ...model, ...batch });
        if (good) setParameters(all, batch, { dryRun });
        else assert.throws(() => setParameters(all, batch), SettingsError);
        if (good && !dryRun) {
          setParameters(onlyGood, batch);
          model = { ...model, ...batch };
        }
        assert.deepEqual(all.snapshot(), onlyGood.snapshot());
        for (const [name, value] of Object.entries(model)) {
          assert.equal(all.getParameterRegistry().get(name).value(), value);
        }
        outcomes[good ? "good" : "bad"]++;
        outcomes.complete += Number(all.parametersInitialized());
      }
    }),
    { seed: 2, numRuns: 300 },
  );
  assert(Object.values(outcomes).every((times) => times > 500), JSON.stringify(outcomes));
});
