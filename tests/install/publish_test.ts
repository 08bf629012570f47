import assert from "node:assert/strict";
import { CHECKOUT, Workspace } from "../support/cli.ts";

Deno.test("deno publish --dry-run accepts the library, and leaves the tests out", async () => {
  await using workspace = new Workspace();
  const args = ["publish", "--dry-run", "--allow-dirty", "--config", `${CHECKOUT}/deno.json`];
  const { code, stderr } = await workspace.spawn(Deno.execPath(), args).done;
  assert.equal(code, 0, stderr);
  assert.match(stderr, /\/mod\.ts \(/);
  assert.ok(!stderr.includes(`${CHECKOUT}/tests/`));
});
