// The `vslib` command.

import { runProgram } from "./commands/cli/program.ts";

await runProgram(Deno.args);
