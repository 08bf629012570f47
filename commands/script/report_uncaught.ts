// Loaded before a user's script, so that what it does not catch reads like any other vslib error.

import { isMainThread } from "node:worker_threads";
import { reportError } from "../output/report_error.ts";

if (isMainThread) {
  addEventListener("error", (event) => Deno.exit(reportError(event.error)));
  addEventListener("unhandledrejection", (event) => Deno.exit(reportError(event.reason)));
}
