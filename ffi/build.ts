// `deno task build [--dry-run] [OUTPUT]`: builds the C library, into the cache unless OUTPUT is given. It shows the
// exact command on stderr and the library's path on stdout; with --dry-run, only the command, on stdout.

import { resolve } from "node:path";
import { VslibError } from "../lib/core/errors.ts";
import { cachedLibraryPath, compileCommand, compileLibrary } from "./compile.ts";
import { joinWords } from "./shell_words.ts";

const [named, ...extra] = Deno.args.filter((argument) => argument !== "--dry-run");
if (named?.startsWith("-") || extra.length > 0) {
  console.error("usage: deno task build [--dry-run] [OUTPUT]");
  Deno.exit(2);
}
try {
  const output = named === undefined ? cachedLibraryPath() : resolve(Deno.env.get("INIT_CWD") ?? ".", named);
  if (Deno.args.includes("--dry-run")) console.log(joinWords(compileCommand(output)));
  else {
    const said = compileLibrary(output, (command) => console.error("%s", command));
    if (said) console.error("%s", said);
    console.log("%s", output);
  }
} catch (error) {
  if (!(error instanceof VslibError)) throw error;
  console.error("error: %s", error.message);
  Deno.exit(1);
}
