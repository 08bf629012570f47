import assert from "node:assert/strict";
import { Component, ComponentArray, type IComponent, Parameter, RootComponent, setParameters, Signal } from "vslib";
import { describeTree, mirrorTree, parametersOf, readLeaves, signalsOf } from "../../lib/core/description.ts";
import { refuses, warningsOf } from "./refusals.ts";

class Loop extends Component {
  readonly kp = Parameter.float32(this, "kp", { min: 0, unit: "V/A" });
  readonly ki = Parameter.uint64(this, "ki", { length: 1, default: [2n ** 63n] });
  readonly output = new Signal(this, "output", { unit: "V" });
  constructor(name: string, parent: IComponent) {
    super("Loop", name, parent);
  }
}

class Supply extends RootComponent {
  readonly mode = Parameter.enum(this, "mode", ["off", "on"], { description: "What it does." });
  readonly pid = new Loop("pid", this);
  readonly legs = new ComponentArray("legs", this, Loop, 2);
  constructor() {
    super("supply");
  }
}

const matches = (...patterns: string[]) => readLeaves(new Supply(), patterns).map(({ path }) => path);

Deno.test("a name may leave out the root and an array's own level", () => {
  const supply = new Supply();
  for (const name of ["supply.legs.legs[1].kp", "legs.legs[1].kp", "supply.legs[1].kp", "legs[1].kp"]) {
    assert.equal(supply.getParameterRegistry().find(name), supply.legs[1].kp);
  }
  for (const name of ["legs[2].kp", "legs.kp", "pid..kp", "pid.kp.", "", "__proto__", "other.pid.kp"]) {
    assert.equal(supply.getParameterRegistry().find(name), undefined);
  }
});

Deno.test("beside a child with the root's name, a settings name is relative and a command's is full", () => {
  const root = new RootComponent("magnet");
  const [outer, inner] = [Parameter.int8(root, "x"), Parameter.int8(new Component("T", "magnet", root), "x")];
  setParameters(root, { "magnet.x": 1 });
  setParameters(root, [{ name: "magnet.x", value: 2, version: [0, 1, 0] }]);
  assert.deepEqual([inner.value(), outer.value()], [1, 2]);
});

Deno.test("globs and components' names select in tree order, each leaf once", () => {
  const everyKp = ["pid.kp", "legs.legs[0].kp", "legs.legs[1].kp"];
  assert.deepEqual(matches("*.kp"), everyKp);
  assert.deepEqual(matches("supply.*.kp", "pid.kp"), everyKp);
  assert.deepEqual(matches("legs[*].kp"), everyKp.slice(1));
  assert.deepEqual(matches("pid.k?"), ["pid.kp", "pid.ki"]);
  for (const pattern of ["pid", "pid.*", "p?d"]) assert.deepEqual(matches(pattern), ["pid.kp", "pid.ki", "pid.output"]);
  for (const pattern of ["*", "supply"]) assert.equal(matches(pattern).length, 10);
  for (const pattern of ["x*", "pid.k", "(*", `${"*?".repeat(40)}z`]) refuses(() => matches(pattern), /no such/);
});

Deno.test("a wrong name is answered with what was probably meant", () => {
  const answers = {
    "pid.pk": /Did you mean "pid\.k[pi]"/,
    "PID.KP": /Did you mean "pid\.kp"/,
    "supply.mdoe": /Did you mean "mode"/,
    "legs[1].kpp": /Did you mean "legs\[1\]\.kp"/,
    kp: /Did you mean "pid\.kp", "legs/,
    pid: /a component.*pid\.kp, pid\.ki/,
    "pid.output": /a signal, not a parameter/,
    "pid.ki[0]": /set whole/,
    temperature: /It has mode, pid\.kp/,
  };
  for (const [name, answer] of Object.entries(answers)) {
    assert.match(warningsOf(new Supply(), { [name]: 1 })[0]!, answer);
  }
});

Deno.test("control characters in a wrong name reach no terminal", () => {
  assert(!warningsOf(new Supply(), { "\x1b[2J": 1 })[0]!.includes("\x1b"));
});

Deno.test("a description tells unset, pending and set apart, and a pattern prunes it", () => {
  const supply = new Supply();
  setParameters(supply, { mode: "on", "pid.kp": 0.1 });
  const described = parametersOf(describeTree(supply)).slice(0, 4).map(({ status, value }) => [status, value]);
  assert.deepEqual(described, [["pending", "on"], ["set", 0.1], ["set", [2n ** 63n]], ["unset", undefined]]);
  assert.deepEqual(describeTree(supply, "pid.kp").components.map(({ name }) => name), ["pid"]);
});

Deno.test("a mirror has the tree's map, signals and limits, and setting it leaves the tree alone", () => {
  const supply = new Supply();
  setParameters(supply, { mode: "on", "pid.kp": 0.1, "legs[1].kp": 3e22 });
  supply.pid.output.set(NaN);
  const mirror = mirrorTree(structuredClone(describeTree(supply)));
  assert.deepEqual(mirror.serialize(), supply.serialize());
  assert.deepEqual(parametersOf(describeTree(mirror)), parametersOf(describeTree(supply)));
  const signals = (root: RootComponent) => signalsOf(describeTree(root)).map((s) => [s.path, s.unit, s.value]);
  assert.deepEqual(signals(mirror), signals(supply));
  assert.deepEqual(warningsOf(mirror, { "legs[0].kp": -1 }), warningsOf(supply, { "legs[0].kp": -1 }));
  setParameters(mirror, { mode: "off" });
  assert.equal(supply.mode.value(), "on");
});
