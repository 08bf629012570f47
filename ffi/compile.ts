import { createHash } from "node:crypto";
import { existsSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, VslibError } from "../lib/core/errors.ts";
import { joinWords, splitWords } from "./shell_words.ts";

const SOURCES = ["process.c", "uio.c", "waiter.c", "window.c"];
const HEADERS = ["internal.h", "vslib.h"];
const OWN_FLAGS = ["-std=c11", "-O2", "-Wall", "-Wextra", "-fPIC", "-shared"];

function besideThisFile(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

/** The exact command that builds the library. `CFLAGS` come whole, in order and after ours, so that they win. */
export function compileCommand(output: string): string[] {
  const [compiler, flags] = ["CC", "CFLAGS"].map((name) => splitWords(name, Deno.env.get(name) ?? ""));
  return [
    ...compiler!.length ? compiler! : ["cc"],
    ...OWN_FLAGS,
    ...flags!,
    "-o",
    output,
    ...SOURCES.map(besideThisFile),
  ];
}

/** Where the library is kept: in the user's cache, under a name that changes with the sources and the command. */
export function cachedLibraryPath(): string {
  const hash = createHash("sha256").update(JSON.stringify([Deno.build.target, compileCommand("")]));
  for (const name of [...SOURCES, ...HEADERS]) hash.update(Deno.readFileSync(besideThisFile(name)));
  const home = Deno.env.get("XDG_CACHE_HOME") || `${Deno.env.get("HOME") || "/nonexistent"}/.cache`;
  return `${Deno.env.get("VSLIB_CACHE_DIR") || `${home}/vslib`}/libvslib-${hash.digest("hex").slice(0, 16)}.so`;
}

/** Builds the library, and returns what the compiler said. The file appears whole, so two builds at once are safe. */
export function compileLibrary(output: string, show?: (command: string) => void): string {
  const partial = `${output}.${Deno.pid}.tmp`;
  const [compiler, ...args] = compileCommand(partial) as [string, ...string[]];
  const command = joinWords([compiler, ...args]);
  try {
    Deno.mkdirSync(dirname(output), { recursive: true });
  } catch (error) {
    throw new VslibError(`Cannot create the cache: ${messageOf(error)}. Set VSLIB_CACHE_DIR to a folder of yours.`);
  }
  show?.(command);
  let result: Deno.CommandOutput;
  try {
    result = new Deno.Command(compiler, { args, stdin: "null" }).outputSync();
  } catch {
    throw new VslibError(
      `Cannot run the C compiler "${compiler}", which real time needs once. Install one, name it in CC, ` +
        "or name a built library in VSLIB_LIBRARY.",
    );
  }
  const said = new TextDecoder().decode(result.stderr).trim();
  if (!result.success || !existsSync(partial)) {
    rmSync(partial, { force: true });
    throw new VslibError(`The C library did not build. Check CC and CFLAGS.\n${command}\n${said}`.trim());
  }
  try {
    Deno.renameSync(partial, output);
  } catch (error) {
    rmSync(partial);
    throw new VslibError(`Cannot write the C library to ${output}: ${messageOf(error)}`);
  }
  return said;
}

/** The library to load: `VSLIB_LIBRARY`, the prebuilt one of a board bundle, or the cached one, built on first use. */
export function libraryPath(): string {
  const named = Deno.env.get("VSLIB_LIBRARY");
  if (named) return named;
  const prebuilt = besideThisFile("../runtime/libvslib.so");
  if (existsSync(prebuilt)) return prebuilt;
  const cached = cachedLibraryPath();
  if (!existsSync(cached)) compileLibrary(cached);
  return cached;
}
