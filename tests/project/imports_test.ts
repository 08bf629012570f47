import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { CHECKOUT, Workspace } from "../support/cli.ts";

/** What each folder may import, besides itself. docs/architecture.md has the reasons. */
const MAY_IMPORT = {
  "lib/core": [],
  "lib/hardware": ["lib/core"],
  "lib/blocks": ["lib/core"],
  "lib/simulation": ["lib/core", "lib/hardware", "lib/blocks"],
  "ffi": ["lib/core"],
  "lib/realtime": ["lib/core", "lib/hardware", "lib/blocks", "lib/simulation", "ffi"],
  "lib/files": ["lib/core", "lib/simulation"],
  "lib/remote": ["lib/core", "lib/realtime", "lib/files"],
  "lib/experiments": ["lib/core", "lib/hardware", "lib/simulation", "lib/realtime", "lib/files", "lib/remote"],
};
const WITHOUT_IO = ["lib/core", "lib/hardware", "lib/blocks", "lib/simulation"];

function sourcesIn(folder) {
  return readdirSync(`${CHECKOUT}/${folder}`, { recursive: true }).filter((name) => name.endsWith(".ts"))
    .map((name) => `${folder}/${name}`);
}

function codeOf(file) {
  return Deno.readTextFileSync(`${CHECKOUT}/${file}`).replace(/\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm, "");
}

/** Packages by name, and the project's files by their path from the checkout. */
function importsOf(file) {
  return Array.from(
    codeOf(file).matchAll(/(?:\bfrom |\bimport ?\(?|new URL\()"([^"]+)"/g),
    ([, specifier]) => specifier,
  )
    .map((specifier) => specifier.startsWith(".") ? join(dirname(file), specifier) : specifier);
}

Deno.test("the folders of lib are the designed ones", () => {
  const designed = Object.keys(MAY_IMPORT).filter((folder) => folder.startsWith("lib/"));
  assert.deepEqual(readdirSync(`${CHECKOUT}/lib`).map((name) => `lib/${name}`).sort(), designed.sort());
});

Deno.test("imports point one way", () => {
  const wrong = Object.entries(MAY_IMPORT).flatMap(([folder, allowed]) =>
    sourcesIn(folder).flatMap((file) =>
      importsOf(file).filter((target) => target === "vslib" || target.endsWith(".ts"))
        .filter((target) => ![folder, ...allowed].some((prefix) => target.startsWith(`${prefix}/`)))
        .map((target) => `${file} → ${target}`)
    )
  );
  assert.deepEqual(wrong, []);
  assert.ok(importsOf("lib/realtime/worker.ts").includes("ffi/native.ts"), "the search finds imports");
});

Deno.test("commands reach the C library only through lib/realtime", () => {
  assert.deepEqual(sourcesIn("commands").filter((file) => importsOf(file).some((to) => to.startsWith("ffi/"))), []);
});

Deno.test("core, hardware, blocks and simulation use no package and no Deno API", () => {
  const wrong = WITHOUT_IO.flatMap(sourcesIn).filter((file) =>
    importsOf(file).some((target) => !target.startsWith("lib/")) || /(?<!")\bDeno\./.test(codeOf(file))
  );
  assert.deepEqual(wrong, []);
});

Deno.test("a simulation runs from mod.ts with no permission, so without the C library", async () => {
  await using workspace = new Workspace().example("magnet_supply");
  workspace.write(
    "main.ts",
    `import { Simulation } from "vslib";
     import Magnet, { plant } from "./magnet_supply.ts";
     import stored from "./magnet_supply.settings.json" with { type: "json" };
     const { $format, ...settings } = stored;
     const sim = new Simulation(new Magnet(), { plant, settings });
     sim.run("1s");
     console.log(sim.converter.current.value().toFixed(6) === settings.reference.toFixed(6));`,
  );
  const args = ["run", "--quiet", "--no-prompt", "--no-lock", "--config", `${CHECKOUT}/deno.json`, "main.ts"];
  const { stdout, stderr } = await workspace.spawn(Deno.execPath(), args).done;
  assert.deepEqual([stdout, stderr], ["true\n", ""]);
});
