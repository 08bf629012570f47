// Runs the docs. A ```ts block is a whole program; a page's ```sh blocks are one script. "ignore" marks the others.

import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { CHECKOUT, VSLIB, Workspace } from "../support/cli.ts";

const PAGES = [
  "README.md",
  ...readdirSync(`${CHECKOUT}/docs`).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`),
];

function textOf(page) {
  return Deno.readTextFileSync(`${CHECKOUT}/${page}`);
}

function blocksOf(page, language) {
  return Array.from(textOf(page).matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)).filter(([, info]) => info === language)
    .map(([, , code]) => code);
}

/** A folder as a reader has it: `vslib` on the PATH and, but for the tutorial, the examples at hand. */
function readersFolder(page) {
  const workspace = new Workspace();
  const [bin, work] = ["bin", "work"].map((name) => `${workspace.path}/${name}`);
  for (const folder of [bin, work]) Deno.mkdirSync(folder);
  Deno.symlinkSync(VSLIB, `${bin}/vslib`);
  Deno.symlinkSync(Deno.execPath(), `${bin}/deno`);
  workspace.env.PATH = `${bin}:${Deno.env.get("PATH")}`;
  if (page === "docs/tutorial.md") return workspace;
  Deno.mkdirSync(`${work}/examples`);
  for (const name of readdirSync(`${CHECKOUT}/examples`)) {
    for (const folder of [work, `${work}/examples`]) {
      Deno.copyFileSync(`${CHECKOUT}/examples/${name}`, `${folder}/${name}`);
    }
  }
  return workspace;
}

async function runScript(workspace, script) {
  const { code, stdout, stderr } = await workspace.spawn("bash", ["-ec", `cd work\n${script}`]).done;
  assert.equal(code, 0, `${script}\n${stdout}${stderr}`);
}

for (const page of PAGES) {
  const [programs, commands] = [blocksOf(page, "ts"), blocksOf(page, "sh")];
  if (programs.length > 0) {
    Deno.test(`the programs in ${page} type-check and run`, async () => {
      await using workspace = readersFolder(page);
      const files = programs.map((_, index) => `block_${index}.ts`);
      programs.forEach((program, index) => workspace.write(`work/${files[index]}`, program));
      const check = `deno check --quiet --no-lock --config '${CHECKOUT}/deno.json' ${files.join(" ")}`;
      await runScript(workspace, [check, ...files.map((file) => `vslib script ${file}`)].join("\n"));
    });
  }
  if (commands.length > 0) {
    Deno.test(`the commands in ${page} run in order`, async () => {
      await using workspace = readersFolder(page);
      await runScript(workspace, commands.join("\n"));
    });
  }
}

Deno.test("the README's first command draws the magnet's step", async () => {
  const command = /^bin\/vslib run .*/m.exec(textOf("README.md"))![0];
  await using workspace = new Workspace();
  const { code, stdout } = await workspace.spawn("bash", ["-ec", `cd '${CHECKOUT}'; ${command}`]).done;
  assert.equal(code, 0);
  assert.match(stdout, /current +final 50 A/);
});

Deno.test("every link in the docs leads to a file, and the README lists every page", () => {
  const linksOf = (page) =>
    Array.from(
      textOf(page).replace(/```[\s\S]*?```|`[^`]*`/g, "").matchAll(/\]\(([^):#]+)(?:#[^)]*)?\)/g),
      ([, target]) => join(dirname(page), target),
    );
  assert.deepEqual(PAGES.flatMap(linksOf).filter((target) => !existsSync(`${CHECKOUT}/${target}`)), []);
  assert.deepEqual(PAGES.slice(1).filter((page) => !linksOf("README.md").includes(page)), []);
});
