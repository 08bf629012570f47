import assert from "node:assert/strict";
import { CHECKOUT, Workspace } from "../support/cli.ts";

const FFI = `${CHECKOUT}/ffi`;
const SOURCES = [...Deno.readDirSync(FFI)].filter(({ name }) => name.endsWith(".c")).map(({ name }) =>
  `${FFI}/${name}`
);
const BUILDS = {
  "as it ships": ["-O2"],
  "under the address and undefined-behaviour sanitizers": [
    "-g",
    "-fsanitize=address,undefined,float-cast-overflow",
    "-fno-sanitize-recover=all",
  ],
};

for (const [name, flags] of Object.entries(BUILDS)) {
  Deno.test(`the C library builds without a warning and passes its checks ${name}`, async () => {
    await using space = new Workspace();
    const strict = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-pthread", `-I${FFI}`];
    const built = await space.spawn("cc", [...strict, ...flags, `${CHECKOUT}/tests/ffi/library_test.c`, ...SOURCES])
      .done;
    assert.equal(built.code, 0, built.stderr);
    const { code, stdout, stderr } = await space.spawn(`${space.path}/a.out`, []).done;
    assert.deepEqual([code, stdout, stderr], [0, "passed\n", ""]);
  });
}
