import assert from "node:assert/strict";
import { occurrences, Workspace } from "../support/cli.ts";

/** A scratch folder with rogue.ts. */
export function rogueWorkspace(): Workspace {
  return new Workspace().copy("realtime/fixtures/rogue.ts");
}

/** The flags that make it do `act` in the place `at`, under a name that lets several run at once. */
export function misbehave(act: string, at = "handler"): string[] {
  return ["--set", `act=${act}`, "--set", `at=${at}`, "--instance", `${act}-${at}`];
}

/** Asserts one `init()`, then one `shutdown()` with the interrupts stopped, then the safe values. */
export function assertSafeEnding(stderr: string): void {
  assert.deepEqual([occurrences(stderr, "[init]"), occurrences(stderr, "[shutdown")], [1, 1], stderr);
  assert.match(stderr, /\[init\][^]*\[shutdown, tick stopped\][^]*Wrote 2 safe values/);
}
