import * as vslib from "vslib";
import { assertClose } from "../support/close.ts";
import { hasShared, sharedPath } from "../support/shared.ts";
import { build, series, type Values } from "./build.ts";

interface Column {
  file: string;
  column: number;
}

interface Case {
  name: string;
  block: string;
  args: number[];
  parameters: Values;
  method: string;
  prime?: { method: string; args: number[] }[];
  inputs: ((Column & { scale?: number }) | { constant: number })[];
  expected: (Column & { field?: string; angle?: boolean; norm?: number })[];
  tolerance: number;
}

type AnyBlock = Record<string, (...args: number[]) => number | Record<string, number>>;
type AnyClass = new (name: string, parent: vslib.IComponent, ...args: number[]) => AnyBlock;

const read = (file: string) => Deno.readTextFileSync(sharedPath(`vectors/${file}`));
const columnOf = ({ file, column }: Column) => read(file).trim().split("\n").map((row) => +row.split(",")[column]);

function check({ block: type, args, parameters, method, prime = [], inputs, expected, tolerance }: Case): void {
  const { block } = build((vslib as unknown as Record<string, AnyClass>)[type], parameters, ...args);
  for (const call of prime) block[call.method](...call.args);
  const wanted = expected.map(columnOf);
  const rows = wanted[0].length;
  const columns = inputs.map((input) =>
    "constant" in input ? series(rows, () => input.constant) : columnOf(input).map((x) => x * (input.scale ?? 1))
  );
  const worst = expected.map(() => 0);
  for (let row = 0; row < rows; row++) {
    const result = block[method](...columns.map((column) => column[row]));
    for (const [i, { field, angle }] of expected.entries()) {
      const error = (typeof result === "number" ? result : result[field!]) - wanted[i][row];
      worst[i] = Math.max(worst[i], Math.abs(angle ? Math.atan2(Math.sin(error), Math.cos(error)) : error));
    }
  }
  for (const [i, { field = "the result", norm }] of expected.entries()) {
    const scale = norm ?? wanted[i].reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    assertClose(worst[i] / scale, 0, tolerance, `the relative error of ${field}`);
  }
}

Deno.test("the blocks match MATLAB and Simulink", { ignore: !hasShared("vectors/cases.json") }, async (t) => {
  for (const one of JSON.parse(read("cases.json")) as Case[]) await t.step(one.name, () => check(one));
});
