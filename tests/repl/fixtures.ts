import { Workspace } from "../support/cli.ts";

/** A first-order lag whose time constant is a parameter, with an array and a field that is not named like its part. */
const LAG = `
import { Component, ComponentArray, Parameter, RootComponent, Signal, TimerInterrupt } from "vslib";
class Stage extends Component {
  gainFactor = Parameter.float32(this, "gain_factor", { default: 0.1 });
  constructor(name, parent) { super("Stage", name, parent); }
}
export default class Lag extends RootComponent {
  reference = Parameter.float64(this, "reference", { min: -100, max: 100, unit: "A" });
  tau = Parameter.float64(this, "time_constant", { default: 0.01 });
  serial = Parameter.uint64(this, "serial", { default: 1 });
  mode = Parameter.enum(this, "mode", ["idle", "regulate", "throw"], { default: "regulate" });
  inputStage = new Stage("input_stage", this);
  stages = new ComponentArray("stages", this, Stage, 3);
  output = new Signal(this, "output", { unit: "A" });
  tick = new TimerInterrupt("tick", this, 200, (lag) => {
    if (lag.mode.value() === "throw") throw new RangeError("the handler failed");
    const error = lag.reference.value() - lag.output.value();
    if (lag.mode.value() === "regulate") lag.output.set(lag.output.value() - error * Math.expm1(-2e-4 / lag.tau.value()));
  }, { autoStart: true });
  constructor() { super("lag"); }
  shutdown() { console.log("shutdown ran"); }
}`;

export function lagWorkspace(): Workspace {
  return new Workspace({ "lag.ts": LAG, "lag.settings.json": `{\n  // at rest\n  "reference": 0\n}\n` });
}
