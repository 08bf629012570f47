import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { type Browser, chromium } from "playwright-core";

const QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
  .concat("--disable-component-update", "--disable-sync");

/** Starts the Chromium on the PATH, headless. */
export function launchChromium(): Promise<Browser> {
  const folders = Deno.env.get("PATH")!.split(":");
  const found = ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => folders.map((folder) => `${folder}/${name}`)).find(existsSync);
  assert.ok(found, "This needs chromium on the PATH.");
  return chromium.launch({ executablePath: found, args: QUIET });
}
