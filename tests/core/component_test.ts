import assert from "node:assert/strict";
import { Component, ComponentArray, type IComponent, Parameter, RootComponent, setParameters, Signal } from "vslib";
import { refuses } from "./refusals.ts";

const MAKERS = [
  (parent: IComponent, name: string) => new Component("T", name, parent),
  (parent: IComponent, name: string) => Parameter.bool(parent, name),
  (parent: IComponent, name: string) => new Signal(parent, name),
];

class Gain extends Component {
  readonly gain;
  constructor(name: string, parent: IComponent, initial?: number) {
    super("Gain", name, parent);
    this.gain = Parameter.float64(this, "gain", { default: initial });
  }
}

Deno.test("a name that is not snake_case throws and proposes the right spelling", () => {
  const spellings = {
    maxCurrent: "max_current",
    "DC link": "dc_link",
    ADCGain: "adc_gain",
    "a.b": "a_b",
    "a__b_": "a_b",
    "a[0]": "a_0",
  };
  for (const make of MAKERS) {
    for (const [wrong, right] of Object.entries(spellings)) {
      refuses(() => make(new RootComponent(), wrong), new RegExp(`Write "${right}"`));
    }
    for (const wrong of ["", "2nd", "a\n"]) refuses(() => make(new RootComponent(), wrong), /not snake_case/);
  }
});

Deno.test("a name is unique under its parent, across components, parameters and signals", () => {
  for (const first of MAKERS) {
    for (const second of MAKERS) {
      const root = new RootComponent();
      first(root, "x");
      refuses(() => second(root, "x"), /already has .*"x"/);
      assert.equal(second(new Component("T", "other", root), "x").getFullName(), "root.other.x");
    }
  }
});

Deno.test("a root's name is any non-empty text without a dot", () => {
  const root = new RootComponent("PS Booster #2");
  const { gain } = new Gain("loop", root);
  setParameters(root, { "PS Booster #2.loop.gain": 3 });
  assert.equal(gain.value(), 3);
  for (const name of ["", "a.b"]) refuses(() => new RootComponent(name), /without a dot/);
});

Deno.test("arguments in the wrong order get a sentence, not a TypeError", () => {
  const root = new RootComponent();
  refuses(() => new Component("T", root as never, "x" as never), /order of the arguments/);
  refuses(() => new Signal("x" as never, root as never), /order of the arguments/);
  refuses(() => Parameter.bool("x" as never, root as never), /order of the arguments/);
});

Deno.test("children and parameters are listed in order of declaration, and registering twice adds nothing", () => {
  const root = new RootComponent();
  const [z, a] = [Parameter.bool(root, "z"), Parameter.bool(root, "a")];
  const child = new Gain("y", root);
  new Gain("b", root);
  root.registerParameter(z);
  assert.deepEqual(root.getParameters(), [["z", z], ["a", a]]);
  assert.deepEqual(root.getChildren().map((component) => component.getName()), ["y", "b"]);
  refuses(() => child.registerParameter(z), /another parent/);
});

Deno.test("parametersInitialized() covers the components below", () => {
  const root = new RootComponent();
  const [a, b] = [new Gain("a", root), new Gain("b", root)];
  setParameters(root, { "a.gain": 1 });
  assert.deepEqual([a, b, root].map((component) => component.parametersInitialized()), [true, false, false]);
  assert.deepEqual(root.getParameterRegistry().unset().map((p) => p.getFullName()), ["root.b.gain"]);
  setParameters(root, { "b.gain": 1 });
  assert(root.parametersInitialized());
});

Deno.test("two converters with the same names share nothing", () => {
  const [one, two] = [new RootComponent(), new RootComponent()];
  const [first, second] = [new Gain("g", one), new Gain("g", two)];
  setParameters(one, { "g.gain": 1 });
  assert.deepEqual([first.gain.isInitialized(), second.gain.isInitialized()], [true, false]);
  assert.equal(two.getParameterRegistry().get("g.gain"), second.gain);
});

Deno.test("an array passes its extra arguments to every element, and may be empty or nested", () => {
  const root = new RootComponent();
  assert.deepEqual([...new ComponentArray("gains", root, Gain, 2, 7)].map(({ gain }) => gain.value()), [7, 7]);
  assert.deepEqual([...new ComponentArray("none", root, Gain, 0)], []);
  new ComponentArray("grid", root, ComponentArray as never, 2, ...[Gain, 3] as never[]);
  assert.equal(root.getParameterRegistry().get("grid[1][2].gain").getFullName(), "root.grid.grid[1].grid[1][2].gain");
  for (const length of [-1, 1.5, 1_000_001]) refuses(() => new ComponentArray("bad", root, Gain, length), /length/);
});

Deno.test("a signal starts at 0, holds any number and is not in the parameter map", () => {
  const root = new RootComponent();
  const signal = new Signal(root, "current", { unit: "A" });
  assert.equal(signal.value(), 0);
  for (const value of [1.5, NaN, -Infinity]) {
    signal.set(value);
    assert.equal(signal.value(), value);
  }
  assert.deepEqual(root.serialize(), new RootComponent().serialize());
});

Deno.test("a signal's misspelt option is refused", () => {
  refuses(() => new Signal(new RootComponent(), "current", { units: "A" } as never), /Did you mean "unit"/);
});
