// scale.ts PARAMETERS ROUNDS: prints the microseconds to set one parameter, and to build and serialise, per parameter.

import {
  Component,
  ComponentArray,
  type IComponent,
  Parameter,
  parameterMap,
  RootComponent,
  setParameters,
} from "vslib";

const [size, rounds] = Deno.args.map(Number) as [number, number];
const PER_COMPONENT = 10;
const SETS = 20_000;

class Cell extends Component {
  readonly gains = Array.from(
    { length: PER_COMPONENT },
    (_, i) => Parameter.float64(this, `gain_${i}`, { default: 1 }),
  );

  constructor(name: string, parent: IComponent) {
    super("Cell", name, parent);
  }
}

/** The median time of `work` in microseconds. */
function time(work: () => unknown): number {
  const times = Array.from({ length: rounds }, () => {
    const began = performance.now();
    work();
    return (performance.now() - began) * 1000;
  });
  return times.sort((a, b) => a - b)[rounds >> 1]!;
}

function build(): { root: RootComponent; cells: ComponentArray<Cell> } {
  const root = new RootComponent();
  const cells = new ComponentArray("cell", root, Cell, size / PER_COMPONENT);
  setParameters(root, {});
  return { root, cells };
}

const { root, cells } = build();

/** The microseconds for one batch, with each batch `stride` components on from the last. */
function timeSets(stride: number): number {
  const batches = Array.from(
    { length: SETS },
    (_, i) => [{ name: `cell[${i * stride % cells.length}].gain_3`, value: i }],
  );
  return time(() => batches.forEach((batch) => setParameters(root, batch))) / SETS;
}

console.log(JSON.stringify({
  set: timeSets(0),
  scattered: timeSets(7919),
  check: cells[(SETS - 1) * 7919 % cells.length]!.gains[3]!.value(),
  build: time(build) / size,
  serialize: time(() => JSON.stringify(parameterMap(root))) / size,
}));
