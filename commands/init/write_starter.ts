import { lstatSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { VslibError } from "../../lib/core/errors.ts";
import { list } from "../../lib/core/text.ts";
import { ioError } from "../../lib/files/io_error.ts";

const INSTALLATION = new URL("../../", import.meta.url);
const TEMPLATES = ["supply.ts", "supply.settings.json", "tune.ts", "supply_test.ts"];

/** Writes the starter project into a folder, whole or not at all, and returns the names of its files. */
export function writeStarter(folder: string): string[] {
  const files = new Map(
    TEMPLATES.map((name) => [name, Deno.readTextFileSync(new URL(`starter/${name}`, import.meta.url))]),
  );
  files.set("deno.json", projectConfig());
  const written: string[] = [];
  try {
    Deno.mkdirSync(folder, { recursive: true });
    // Our deno.json would hide a deno.jsonc.
    const taken = [...files.keys(), "deno.jsonc"].map((name) => join(folder, name))
      .filter((path) => lstatSync(path, { throwIfNoEntry: false }));
    if (taken.length > 0) {
      const are = taken.length > 1 ? "are" : "is";
      throw new VslibError(
        `Nothing was written: ${list(taken)} ${are} there already. Name a new folder: vslib init DIR`,
      );
    }
    for (const [name, text] of files) {
      Deno.openSync(join(folder, name), { write: true, createNew: true }).close();
      written.push(name);
      Deno.writeTextFileSync(join(folder, name), text);
    }
    return written;
  } catch (error) {
    for (const name of written) Deno.removeSync(join(folder, name));
    throw error instanceof VslibError ? error : ioError("write a project in", folder, error);
  }
}

/** A link makes Deno resolve our imports by our own deno.json, so the project needs no copy of them to keep in step. */
function projectConfig(): string {
  const { name, nodeModulesDir, lock, fmt } = JSON.parse(Deno.readTextFileSync(new URL("deno.json", INSTALLATION)));
  const links = [fileURLToPath(INSTALLATION).replace(/\/$/, "")];
  return `${JSON.stringify({ links, imports: { vslib: `jsr:${name}` }, nodeModulesDir, lock, fmt }, null, 2)}\n`;
}
