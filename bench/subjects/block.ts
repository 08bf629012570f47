// block.ts NAME ROUNDS: the twin of c/block.c. Prints nanoseconds per sample and the sum of the outputs.

import { AbcToDq0Transform, FIRFilter, IIRFilter, PID, RootComponent, RST, setParameters, SRFPLL } from "vslib";
import { limits, risingTaps } from "./settings.ts";

const SAMPLES = 2000;
const angle = Float64Array.from({ length: SAMPLES }, (_, i) => 2 * Math.PI * (i % 200) / 200);
const phase = (shift: number) => angle.map((theta) => Math.sin(theta + 1 + shift * 2 * Math.PI / 3) + 0.1);
const a = phase(0), b = phase(-1), c = phase(1);
const out = new Float64Array(SAMPLES);
const root = new RootComponent();

function fir(size: number): () => void {
  const block = new FIRFilter("block", root, size - 1);
  setParameters(root, { block: { coefficients: risingTaps(size) } });
  return () => {
    for (let i = 0; i < SAMPLES; i++) out[i] = block.filter(a[i]!);
  };
}

const PASSES: Record<string, () => () => void> = {
  fir8: () => fir(8),
  fir82: () => fir(82),
  iir() {
    const block = new IIRFilter("block", root, 2);
    setParameters(root, {
      block: { numerator_coefficients: [0.2, 0.4, 0.2], denominator_coefficients: [1, -0.4, 0.2] },
    });
    return () => {
      for (let i = 0; i < SAMPLES; i++) out[i] = block.filter(a[i]!);
    };
  },
  pid() {
    const block = new PID("block", root);
    setParameters(root, { block: { kp: 2, ki: 40, kd: 0.001, control_period: 1e-4, ...limits(100) } });
    return () => {
      for (let i = 0; i < SAMPLES; i++) out[i] = block.control(a[i]!, b[i]!);
    };
  },
  rst() {
    const block = new RST("block", root, 2);
    setParameters(root, { block: { r: [3, -2, 0.5], s: [1, -0.9, 0.2], t: [3, -2, 0.5], ...limits(100) } });
    return () => {
      for (let i = 0; i < SAMPLES; i++) out[i] = block.control(a[i]!, b[i]!);
    };
  },
  dq0() {
    const block = new AbcToDq0Transform("block", root);
    return () => {
      for (let i = 0; i < SAMPLES; i++) {
        const { d, q, zero } = block.transform(a[i]!, b[i]!, c[i]!, angle[i]!);
        out[i] = d + q + zero;
      }
    };
  },
  pll() {
    const block = new SRFPLL("block", root);
    setParameters(root, { block: { f_rated: 50, pi: { kp: 50, ki: 200, control_period: 1e-4, ...limits(100) } } });
    return () => {
      for (let i = 0; i < SAMPLES; i++) out[i] = block.synchronise(a[i]!, b[i]!, c[i]!);
    };
  },
};

const pass = PASSES[Deno.args[0]!]!();
let best = Infinity;
for (let round = 0; round < Number(Deno.args[1]); round++) {
  const began = performance.now();
  for (let repeat = 0; repeat < 50; repeat++) pass();
  best = Math.min(best, (performance.now() - began) * 1e6 / (50 * SAMPLES));
}
console.log(JSON.stringify({ ns: best, check: out.reduce((total, value) => total + Math.abs(value), 0) }));
