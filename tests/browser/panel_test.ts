import assert from "node:assert/strict";
import { BENCH, BENCH_FILES, MARKUP, startPanel } from "../panel/support.ts";
import { until, Workspace } from "../support/cli.ts";
import { openTab } from "./support.ts";

const numbersOf = (csv) => csv.trimEnd().split("\n").slice(1).map((line) => line.split(",").map(Number));

Deno.test("an engineer edits a gain, is refused, applies a batch and captures the step", async () => {
  await using workspace = new Workspace().example("magnet_supply");
  const { address } = await startPanel(workspace, "magnet_supply.ts");
  await using tab = await openTab(address);
  const { page, field, shows } = tab;
  await shows(".trace", /current(50|49\.9\d+|50\.0\d+) A/);
  await page.selectOption("#trigger", "change");
  await page.check("#single");
  await shows("#phase", /armed/);

  await field("pid.kp").fill("5");
  await field("reference").fill("120");
  await shows("#staged", /pid\.kp 4 → 5/);
  await page.click("#apply");
  await shows(`.row[data-path="reference"] .refusal`, /120 is above the maximum of 100/);
  assert.deepEqual([await field("reference").inputValue(), await field("pid.kp").inputValue()], ["120", "5"]);
  assert.equal((await workspace.vslib("get", "pid.kp")).stdout, "4\n");
  assert.equal(await page.textContent("#phase"), "armed");

  await field("reference").fill("20");
  await page.click("#apply");
  await shows("#message", /Applied 2 changes/);
  assert.equal((await workspace.vslib("get", "pid.kp")).stdout, "5\n");
  await shows("#phase", /stopped/);
  const trigger = Number(/Triggered at ([\d.]+) s/.exec(await page.textContent("#scope-note"))[1]);
  const csv = await tab.download("Export CSV");
  const rows = numbersOf(csv);
  assert.match(csv, /^time,current,voltage\n/);
  // Medians, because a busy machine that misses ticks upsets the loop for a moment. V = R I, with R = 0.5 Ω.
  const median = (rows, column) => Math.round(rows.map((row) => row[column]).sort((a, b) => a - b)[rows.length >> 1]);
  const [before, after] = [rows.filter(([time]) => time < trigger), rows.filter(([time]) => time > trigger + 0.5)];
  assert.deepEqual([median(before, 1), median(after, 1), median(after, 2)], [50, 20, 10]);

  // The step is on the canvas too: the trace is high at the left, and low at the right.
  const [left, right] = await page.locator("#plots canvas").first().evaluate((canvas) => {
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const blue = [...Array(data.length / 4).keys()].filter((i) =>
      data[4 * i + 3] > 200 && data[4 * i + 2] - data[4 * i] > 150
    );
    const height = (pixels) => pixels.map((i) => Math.floor(i / width))[pixels.length >> 1];
    return [height(blue.filter((i) => i % width < 0.27 * width)), height(blue.filter((i) => i % width > 0.6 * width))];
  });
  assert.ok(left + 10 < right, `${left} is not above ${right}`);

  const box = await page.locator("#plots .u-over").first().boundingBox();
  await page.mouse.move(box.x + 0.5 * box.width, box.y + 20);
  await page.mouse.down();
  await page.mouse.move(box.x + 0.75 * box.width, box.y + 20, { steps: 3 });
  await page.mouse.up();
  await until("the zoomed export", async () => {
    const times = numbersOf(await tab.download("Export CSV")).map(([time]) => time - trigger);
    return times[0] > 0.59 && times.at(-1) < 1.11;
  });
  await shows("#interrupts", /every 100 µs · runningRate[\d.]+ k?Hz/);
  assert.ok(await page.locator(".histogram .bar").count() > 0);
});

Deno.test("the editors, by mouse and by keyboard", async (t) => {
  await using workspace = new Workspace({ "bench.ts": BENCH });
  const { address } = await startPanel(workspace, "bench.ts");
  await using tab = await openTab(address, { colorScheme: "dark" });
  const { page, field, row, shows } = tab;
  const get = async (name) => (await workspace.vslib("get", name)).stdout.trim();
  const apply = async (outcome = /Applied/) => {
    await page.keyboard.press("Control+Enter");
    await shows("#message", outcome);
  };

  await t.step("unset and pending values stand out until the last one arrives", async () => {
    await shows("#banner", /window\.low, window\.high/);
    await page.click("#show-unset");
    await page.keyboard.type("2");
    await apply();
    await page.selectOption("#filter", "all");
    await shows(`.row[data-path^="window."] .badge`, /^pending\nunset$/);
    await field("window.high").fill("1");
    await apply(/Refused/);
    await shows(`.row[data-path="window"] .refusal`, /^low must not exceed <b>high<\/b>\.$/);
    await field("window.high").fill("3");
    await apply();
    await shows("#state", /^configured$/);
    assert.ok(await page.isDisabled("#undo"));
  });

  await t.step("names, units and descriptions are text", async () => {
    await shows("#interrupts h2", /^<i>tick<\/i>/);
    assert.ok((await row("label").textContent()).includes(MARKUP));
    assert.ok((await row("output").textContent()).includes(MARKUP));
    assert.equal(await page.locator("img, i, .refusal b").count(), 0);
  });

  await t.step("every type goes through exactly, and Undo brings it all back", async () => {
    const original = await tab.download("Download");
    assert.equal(await field("serial").inputValue(), "18446744073709551615");
    await field("serial").fill("9007199254740993");
    await field("enabled").uncheck();
    await field("mode").selectOption("voltage");
    await field("label").fill(` 12,\n"a" `);
    await field("taps[1]").fill("0.1");
    await field("table").fill(Array(20).fill(0).with(7, -3).join());
    await shows("#staged", /\[0\.25, 0\.5, 0\.25\] → \[0\.25, 0\.1, 0\.25\].*\[7\] 0 → \[7\] -3/);
    await apply(/Applied 6 changes/);
    await page.click("#save");
    await shows("#message", /Saved to .*bench\.settings\.json/);
    const saved = workspace.read("bench.settings.json");
    const { enabled, mode, label, taps, table } = JSON.parse(saved);
    assert.match(saved, /"serial": 9007199254740993,/);
    assert.deepEqual([enabled, mode, label, taps, table[7]], [false, "voltage", ` 12,\n"a" `, [0.25, 0.1, 0.25], -3]);
    await page.click("#undo");
    await shows("#message", /Undone/);
    assert.equal(await tab.download("Download"), original);
  });

  await t.step("the keyboard alone finds, edits, reverts and applies", async () => {
    await page.focus("#plots");
    for (const key of ["/", ..."loop", "Enter", "9"]) await page.keyboard.press(key);
    assert.equal(await page.locator(".row.parameter").count(), 1);
    await page.keyboard.press("Escape");
    assert.equal(await field("gain").inputValue(), "1");
    for (const key of ["End", ".", "5", "Enter"]) await page.keyboard.press(key);
    assert.equal(await get("gain"), "1");
    await page.keyboard.press("Enter");
    await shows("#message", /Applied 1 change/);
    assert.equal(await get("gain"), "1.5");
    assert.equal(await page.evaluate(() => document.activeElement.ariaLabel), "gain");
    await page.fill("#search", "");
  });

  await t.step("a change from the shell appears, spares what is typed, and is not undone silently", async () => {
    await field("spikes").fill("4");
    await workspace.vslib("set", "gain=7", "spikes=2");
    await until("the new gain", async () => await field("gain").inputValue() === "7");
    await shows("#staged", /spikes 2 → 4.*Changed meanwhile, from 0/);
    await page.click("#discard");
    assert.equal(await field("spikes").inputValue(), "2");
    await page.click("#undo");
    await shows("#message", /Not undone: gain changed elsewhere/);
    await shows("#staged", /gain 7 → 1 V\/A/);
    assert.equal(await get("gain"), "7");
    await page.click("#discard");
  });

  await t.step("a level trigger puts the crossing at time zero, and the keyboard pauses and zooms", async () => {
    await page.getByLabel("Remove output from the scope").click();
    await page.selectOption("#span", "0.1");
    await page.selectOption("#trigger", "rising");
    await page.selectOption("#source", "saw");
    await page.fill("#level", "50");
    await page.press("#level", "Enter");
    await page.check("#single");
    await shows("#phase", /stopped/);
    for (let i = 0; i < 12; i++) await page.press("#plots", "+");
    await until(
      "only the crossing",
      async () => /^time,spike,saw\n[\d.]+,0,50\n$/.test(await tab.download("Export CSV")),
    );
    await page.selectOption("#trigger", "roll");
    await shows("#phase", /rolling/);
    await page.press("#plots", " ");
    await shows("#scope-note", /Paused at/);
  });

  await t.step("the theme follows the system until one is chosen", async () => {
    const isDark = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) < 128);
    assert.equal(await isDark(), true);
    await page.selectOption("#theme", "light");
    assert.equal(await isDark(), false);
  });
});

Deno.test("the page says when the converter or the server is gone, and takes up the converter that comes back", async () => {
  const changed = BENCH.replace(`"spikes", {`, `"pulses", {`).replace(`this, "saw"`, `this, "ramp"`);
  await using workspace = new Workspace({ ...BENCH_FILES, "changed.ts": changed });
  await workspace.realtime("bench.ts");
  const { address, process } = await startPanel(workspace);
  await using tab = await openTab(address);
  const { page, field, shows } = tab;
  await field("gain").fill("3");
  await field("spikes").fill("3");
  await workspace.vslib("stop");
  await shows("#banner", /Connection lost\. The converter "bench" is not running/);
  assert.ok(await page.isDisabled("#apply"));

  await workspace.realtime("changed.ts", "--settings", "bench.settings.json");
  await shows("#message", /no longer has the staged spikes/);
  assert.deepEqual([await field("gain").inputValue(), await field("pulses").inputValue()], ["3", "0"]);
  await page.click("#apply");
  await shows(".trace", /^output3 .*\nspike0.$/);

  await page.context().setOffline(true);
  await shows("#banner", /server does not answer/);
  await page.context().setOffline(false);
  await shows("#state", /^configured$/);
  process.kill("SIGTERM");
  await process.done;
  await startPanel(workspace, "--port", address.port);
  await shows("#banner", /Open the new address/);
});

Deno.test("a read-only panel of 10,000 parameters shows a page of them, finds any, and edits none", async () => {
  await using workspace = new Workspace({
    "big.ts": `import { Component, ComponentArray, Parameter, RootComponent } from "vslib";
      class Cell extends Component {
        gains = Array.from({ length: 10 }, (_, i) => Parameter.float64(this, "gain_" + i, { default: i }));
        constructor(name, parent) { super("Cell", name, parent); }
      }
      export default class extends RootComponent { cells = new ComponentArray("cells", this, Cell, 1000); }`,
  });
  const { address } = await startPanel(workspace, "big.ts", "--read-only");
  await using tab = await openTab(address);
  const { page, field, shows } = tab;
  await page.fill("#search", "gain");
  assert.equal(await page.locator(".row").count(), 200);
  await page.click("#more");
  assert.equal(await page.locator(".row").count(), 400);
  await page.fill("#search", "cells[987].gain_6");
  const gain = field("cells.cells[987].gain_6");
  assert.deepEqual([await gain.inputValue(), await gain.isEditable()], ["6", false]);
  assert.deepEqual([await page.isVisible("#apply"), await page.isEnabled("#save")], [false, false]);
  await workspace.vslib("set", "cells[987].gain_6=42");
  await until("the new value", async () => await gain.inputValue() === "42");
  await shows("#scope-note", /no signals/);
});
