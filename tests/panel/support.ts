import { decodeReply } from "../../lib/remote/wire.ts";

export const MARKUP = `<img src=x onerror="document.title='owned'">`;

/** Every type of parameter, a rule across two of them, markup in its texts, and a spike of one tick on demand. */
export const BENCH = `
import { Component, Parameter, RootComponent, Signal, TimerInterrupt, Warning } from "vslib";

class Window extends Component {
  low = Parameter.float64(this, "low", { unit: "V" });
  high = Parameter.float64(this, "high", { unit: "V" });
  verifyParameters() {
    if (this.low.toValidate() > this.high.toValidate()) return new Warning("low must not exceed <b>high</b>.");
  }
}

export default class Bench extends RootComponent {
  gain = Parameter.float64(this, "gain", { min: 0, max: 10, default: 1, unit: "V/A", description: "Loop gain" });
  serial = Parameter.uint64(this, "serial", { default: 18446744073709551615n });
  enabled = Parameter.bool(this, "enabled", { default: true });
  mode = Parameter.enum(this, "mode", ["off", "current", "voltage"], { default: "off" });
  label = Parameter.string(this, "label", { default: "bench", description: ${JSON.stringify(MARKUP)} });
  taps = Parameter.float32(this, "taps", { length: 3, default: [0.25, 0.5, 0.25] });
  table = Parameter.int16(this, "table", { length: 20, default: Array(20).fill(0) });
  spikes = Parameter.int32(this, "spikes", { default: 0 });
  window = new Window("Window", "window", this);
  output = new Signal(this, "output", { unit: ${JSON.stringify(MARKUP)} });
  spike = new Signal(this, "spike");
  saw = new Signal(this, "saw");
  tick = new TimerInterrupt("<i>tick</i>", this, 500, (bench) => {
    bench.output.set(bench.gain.value());
    bench.spike.set(bench.spikes.value() === bench.spiked ? 0 : 100);
    bench.spiked = bench.spikes.value();
    bench.saw.set((bench.saw.value() + 1) % 100);
  });
  spiked = 0;
  constructor() { super("bench"); }
  init() { this.tick.start(); }
}
`;

export const BENCH_FILES = { "bench.ts": BENCH, "bench.settings.json": `{ "window.low": -1, "window.high": 1 }` };

/** Starts `vslib panel` on a free port. `post` gives a reply's status and text, `ask` its decoded body. */
export async function startPanel(workspace, ...args) {
  const process = workspace.start("panel", "--port", "0", ...args);
  const address = new URL((await process.says(/^http:\S+(?=\n)/m))[0]);
  const post = async (name, body = {}) => {
    const url = new URL(`/api/${name}${address.search}`, address);
    const response = await fetch(url, { method: "POST", body: typeof body === "string" ? body : JSON.stringify(body) });
    return { status: response.status, text: await response.text() };
  };
  return { process, address, post, ask: async (name, body) => decodeReply((await post(name, body)).text) };
}
