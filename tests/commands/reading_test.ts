import assert from "node:assert/strict";
import { SETTINGS, supplyWorkspace } from "./supply.ts";

Deno.test("tree shows types, values, units, limits, signals and interrupts, and never starts the converter", async () => {
  await using space = supplyWorkspace();
  const { code, stdout, stderr } = await space.vslib("tree", "supply.ts");
  assert.deepEqual([code, stderr], [0, ""]);
  for (
    const line of [
      /^supply +configured$/m,
      /^├─ gain +Float64 +2 V\/A +0 … 10$/m,
      /^├─ mode +Enum +on +off \| on$/m,
      /^├─ taps +Int16\[3\] +\[1, 2, 3\]$/m,
      /^├─ out +Signal +0 V$/m,
      /^│ {2}└─ high +Float64 +1 V$/m,
      /^└─ tick +TimerInterrupt +every 1 ms +medium priority$/m,
    ]
  ) assert.match(stdout, line);
  const part = JSON.parse(await space.output("tree", "supply.ts", "window.*", "--json"));
  assert.deepEqual(part.parameters, []);
  assert.deepEqual(part.components[0].parameters.map(({ value }: { value: number }) => value), [-1, 1]);
});

Deno.test("unset and pending values stand out, and a script cannot take an unset one for a value", async () => {
  await using space = supplyWorkspace();
  space.write(SETTINGS, '{ "window.low": 3 }');
  const tree = await space.output("tree", "supply.ts");
  assert.match(tree, /unconfigured, 3 unset parameters[^]*gain +Float64 +<unset>[^]*low +Float64 +3 V \(pending\)/);
  await space.refuses(1, /gain is unset/, "get", "supply.ts", "gain");
  assert.deepEqual(JSON.parse(await space.output("get", "supply.ts", "gain", "--json")), { gain: null });
  const [, root] = JSON.parse(await space.output("serialize", "supply.ts"));
  assert.deepEqual([root.parameters[0].value, root.components[0].parameters[0].value], [{}, 3]);
});

Deno.test("get prints one exact name bare, and names beside the values otherwise", async () => {
  await using space = supplyWorkspace();
  assert.equal(await space.output("get", "supply.ts", "supply.window.low"), "-1\n");
  assert.equal(await space.output("get", "supply.ts", "ga*"), "gain = 2 V/A\n");
  assert.equal(await space.output("get", "supply.ts", "label", "out"), 'label = "bench"\nout = 0 V\n');
});

Deno.test("serialize prints C++ VSlib's map, or with --values a settings file in tree order", async () => {
  await using space = supplyWorkspace();
  const [head, root] = JSON.parse(await space.output("serialize", "supply.ts"));
  assert.deepEqual([head, root.name, root.type], [{ version: [0, 1, 0] }, "supply", "Root"]);
  assert.deepEqual(root.parameters.slice(0, 3), [
    { name: "gain", type: "Float64", length: 1, value: 2, limit_min: 0, limit_max: 10, unit: "V/A" },
    { name: "mode", type: "Enum", length: 2, value: "on", fields: ["off", "on"] },
    { name: "taps", type: "ArrayInt16", length: 3, value: [1, 2, 3] },
  ]);
  const values = JSON.parse(await space.output("serialize", "supply.ts", "--values"));
  assert.deepEqual(Object.keys(values), ["$format", "gain", "mode", "taps", "label", "window.low", "window.high"]);
});

Deno.test("JSON tells a NaN signal from an unset value, and a converter's own logging stays out of it", async () => {
  await using space = supplyWorkspace({
    "noisy.ts": `import Supply from "./supply.ts";
      console.log("log"); console.dir({}); console.table([1]);
      export default class extends Supply { constructor() { super(); this.out.set(NaN); this.count.set(-1 / 0); } }`,
  });
  const values = JSON.parse(await space.output("get", "noisy.ts", "out", "count", "gain", "--json"));
  assert.deepEqual(values, { out: "NaN", count: "-Infinity", gain: null });
});

Deno.test("control characters in names, units and values never reach the terminal", async () => {
  const text = "a\x1b[2J\x9b\u202eb";
  await using space = supplyWorkspace({
    "odd.ts": `import { Parameter, RootComponent, TimerInterrupt } from "vslib";
      const text = ${JSON.stringify(text)};
      export default class extends RootComponent {
        word = Parameter.string(this, "word", { default: text, unit: text });
        pick = Parameter.enum(this, "pick", [text], { default: text });
        tick = new TimerInterrupt(text, this, 100, () => { throw new Error(text); }, { autoStart: true });
        constructor() { super(text); }
      }`,
  });
  const results = await Promise.all([
    ["tree", "odd.ts"],
    ["tree", "odd.ts", "--json"],
    ["get", "odd.ts", "*"],
    ["get", "odd.ts", text],
    ["serialize", "odd.ts"],
    ["serialize", "odd.ts", "--values"],
    ["set", "odd.ts", `word=${text}!`, "--settings", `${text}.json`],
    ["run", "odd.ts", "--for", "1ms"],
    ["run", "odd.ts", "--for", "1ms", "--realtime"],
    ["tree", `${text}.ts`],
  ].map((args) => space.vslib(...args)));
  for (const { stdout, stderr } of results) assert.match(stdout + stderr, /^(?:[^\p{Cc}\u202e]|\n)+$/u);
  assert.equal(JSON.parse(results[5].stdout).word, text);
});
