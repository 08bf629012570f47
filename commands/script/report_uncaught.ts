// Loaded before a user's script, so that what it does not catch reads like any other vslib error.

import { isMainThread } from "node:worker_threads";
import { onUncaught } from "../cli/uncaught.ts";
import { reportError } from "../output/report_error.ts";

if (isMainThread) onUncaught((error) => Deno.exit(reportError(error)));
