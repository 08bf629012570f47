import assert from "node:assert/strict";
import { Parameter, RootComponent, setParameters } from "vslib";
import { refuses, warningsOf } from "./refusals.ts";

type Declare = (root: RootComponent, name: string, options?: never) => Parameter<unknown>;

function stored(declare: Declare, value: unknown, options = {}, text = false) {
  const root = new RootComponent();
  const parameter = declare(root, "p", options as never);
  setParameters(root, [{ name: "p", value, text }]);
  return parameter.value();
}

const mode: Declare = (root, name, options) => Parameter.enum(root, name, ["off", "current"], options);

Deno.test("every integer type takes exactly its range, and 64-bit ones are bigint", () => {
  for (const bits of [8, 16, 32, 64] as const) {
    const size = 1n << BigInt(bits);
    for (const [type, least] of [[`int${bits}`, -size / 2n], [`uint${bits}`, 0n]] as const) {
      for (const edge of [least, least + size - 1n]) {
        assert.equal(stored(Parameter[type], edge), bits === 64 ? edge : Number(edge));
        assert.equal(stored(Parameter[type], String(edge), {}, true), bits === 64 ? edge : Number(edge));
      }
      for (const beyond of [least - 1n, least + size]) refuses(() => stored(Parameter[type], beyond), /outside/);
    }
  }
});

Deno.test("a conversion that would lose information is refused", () => {
  const cases: [Declare, unknown][] = [
    [Parameter.int32, 1.5],
    [Parameter.uint8, -1],
    [Parameter.int64, 2 ** 53 + 2],
    [Parameter.bool, 1],
    [Parameter.bool, "true"],
    [Parameter.string, 2],
    [mode, 0],
    [Parameter.float32, 1e39],
    [Parameter.float32, 1e-60],
    [Parameter.float32, 2 ** 24 + 1],
    [Parameter.float64, 2n ** 53n + 1n],
    ...["2", true, null, undefined, [1], {}, NaN, Infinity, -Infinity]
      .flatMap((value): [Declare, unknown][] => [[Parameter.float64, value], [Parameter.int8, value]]),
  ];
  for (const [declare, value] of cases) refuses(() => stored(declare, value), /^root\.p: /);
});

Deno.test("a conversion that loses nothing is made", () => {
  assert.equal(stored(Parameter.float64, 3n), 3);
  assert.equal(stored(Parameter.int64, 3), 3n);
  assert.equal(stored(Parameter.float32, 0.1), Math.fround(0.1));
  assert.equal(stored(Parameter.float32, "1e22", {}, true), Math.fround(1e22));
  assert.deepEqual(stored(Parameter.float64, Float64Array.of(1, 2), { length: 2 }), [1, 2]);
});

Deno.test("0, false and empty text count as values", () => {
  assert.deepEqual([stored(Parameter.int8, 0), stored(Parameter.bool, false), stored(Parameter.string, "")], [
    0,
    false,
    "",
  ]);
});

Deno.test("limits are inclusive and hold for each element", () => {
  const limits = { min: -1, max: 0.1 };
  assert.deepEqual(stored(Parameter.float64, [-1, 0.1], { ...limits, length: 2 }), [-1, 0.1]);
  assert.equal(stored(Parameter.float32, 0.1, limits), Math.fround(0.1));
  refuses(() => stored(Parameter.float64, -1.0000001, limits), /below the minimum of -1/);
  refuses(() => stored(Parameter.float64, [0, 0.2], { ...limits, length: 2 }), /\[1\].*above the maximum of 0.1/);
  refuses(() => stored(Parameter.uint64, 2n ** 60n + 1n, { max: 2n ** 60n }), /above the maximum/);
});

Deno.test("an array has a fixed length, and nobody can change it behind the transaction's back", () => {
  for (const value of [[1], [1, 2, 3], 1, "12", new Array(2)]) {
    refuses(() => stored(Parameter.float64, value, { length: 2 }), /^root\.p: /);
  }
  refuses(() => stored(Parameter.float64, new Array(1_000_001), { length: 2 }), /1,000,000 elements/);
  const given = [1, 2];
  const value = stored(Parameter.float64, given, { length: 2 }) as number[];
  given[0] = 9;
  assert.throws(() => value[1] = 9, TypeError);
  assert.deepEqual(value, [1, 2]);
});

Deno.test("an enum lists its fields and suggests the nearest", () => {
  refuses(() => stored(mode, "curent"), /off, current.*Did you mean "current"/);
});

Deno.test("typed text is read as the parameter's type, and never guessed at", () => {
  const read = (declare: Declare, text: string, options = {}) => stored(declare, text, options, true);
  assert.deepEqual([read(Parameter.string, "12"), read(Parameter.uint8, "0x10")], ["12", 16]);
  assert.deepEqual([read(Parameter.bool, "true"), read(Parameter.float64, "-.5e1")], [true, -5]);
  for (const text of ["[1,2,3]", "1, 2, 3"]) assert.deepEqual(read(Parameter.int8, text, { length: 3 }), [1, 2, 3]);
  assert.deepEqual(read(Parameter.string, '["a,b","c"]', { length: 2 }), ["a,b", "c"]);
  for (const text of ["", " ", "1,5", "2A", "1e999", "NaN", "1 2"]) refuses(() => read(Parameter.float64, text), /p: /);
  refuses(() => read(Parameter.float64, "1,,3", { length: 3 }), /\[1\]/);
});

Deno.test("reading an unset parameter throws with its name, and a default counts as a value", () => {
  const root = new RootComponent();
  for (const unset of [Parameter.float64(root, "a"), Parameter.bool(root, "b")]) {
    assert.equal(unset.isInitialized(), false);
    refuses(() => unset.value(), /root\.[ab] has no value/);
  }
  const preset = Parameter.float64(root, "c", { default: 2 });
  assert.deepEqual([preset.isInitialized(), preset.value(), preset.toValidate()], [true, 2, 2]);
  assert.equal(warningsOf(root, { a: 1, c: "x" }).length, 1);
  refuses(() => root.getParameterRegistry().get("a").value(), /no value/);
});

Deno.test("a declaration that cannot work is refused by name", () => {
  const cases: [Declare, unknown, RegExp][] = [
    [Parameter.float64, { min: 2, max: 1 }, /above max/],
    [Parameter.float64, { min: NaN }, /min/],
    [Parameter.float64, { mx: 1 }, /Did you mean "max"/],
    [Parameter.float64, { max: 1, default: 2 }, /default.*maximum/],
    [Parameter.float64, { length: 0 }, /length/],
    [Parameter.float64, { length: 2, default: [1] }, /default.*length/],
    [Parameter.float64, 10, /must be an object/],
    [Parameter.bool, { max: 1 }, /has no max/],
    [(root, name) => Parameter.enum(root, name, ["a", "a"]), {}, /different names/],
    [(root, name) => Parameter.enum(root, name, []), {}, /different names/],
  ];
  for (const [declare, options, message] of cases) {
    const root = new RootComponent();
    refuses(() => declare(root, "p", options as never), new RegExp(`root\\.p.*${message.source}`));
    assert.deepEqual(root.getParameters(), []);
  }
});
