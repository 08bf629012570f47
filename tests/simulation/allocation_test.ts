import assert from "node:assert/strict";

/** Runs the probe under the launcher's V8 flags, with a young generation so large that no collection hides garbage. */
async function bytesPerTick(...args: string[]): Promise<number> {
  const launcher = await Deno.readTextFile(new URL("../../bin/vslib", import.meta.url));
  const flags = launcher.match(/--max-inlined[\w-]+=\d+/g) ?? assert.fail("bin/vslib sets no V8 flags.");
  const probing = "--expose-gc,--min-semi-space-size=256,--max-semi-space-size=256";
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "--quiet", `--v8-flags=${flags.join()},${probing}`, "fixtures/allocation_probe.ts", ...args],
    cwd: import.meta.dirname,
    env: { NO_COLOR: "1" },
  }).output();
  assert.equal(code, 0, new TextDecoder().decode(stderr));
  return parseFloat(new TextDecoder().decode(stdout));
}

// The smallest thing V8 allocates, a boxed double, has 12 bytes. Below one byte is the hand-over of recorded blocks.
Deno.test("timers, a peripheral, a plant, an input and a recorder allocate nothing per tick", async () => {
  const bytes = await bytesPerTick();
  assert(bytes < 1, `${bytes} bytes per tick`);
});

Deno.test("the same measurement sees a handler that allocates", async () => {
  const bytes = await bytesPerTick("litter");
  assert(bytes >= 12 && bytes < Infinity, `${bytes} bytes per tick`);
});
