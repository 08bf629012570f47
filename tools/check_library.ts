import { VslibError } from "../lib/core/errors.ts";
import { runTool } from "./run_tool.ts";

const readElf = (flag: string, path: string) => runTool("readelf", [flag, "--wide", path], { env: { LC_ALL: "C" } });
const byVersion = new Intl.Collator("en", { numeric: true }).compare;

/** Oldest first. A need that is no number, such as `GLIBC_ABI_DT_RELR`, sorts after them all. */
function glibcNeeds(path: string): string[] {
  return Array.from(readElf("--version-info", path).matchAll(/Name: (GLIBC_\S+)/g), ([, name]) => name!).sort(
    byVersion,
  );
}

/** Throws unless the C library loads wherever this arm64 Deno does. Returns the newest glibc version that Deno needs. */
export function checkLibrary(library: string, deno: string): string {
  if (!/Machine:\s+AArch64/.test(readElf("--file-header", library))) {
    throw new VslibError("The C library was not built for arm64. Name an arm64 compiler in CC, or leave CC unset.");
  }
  const allowed = glibcNeeds(deno).at(-1)!;
  const needed = glibcNeeds(library).at(-1);
  if (needed !== undefined && byVersion(needed, allowed) > 0) {
    throw new VslibError(
      `The C library needs ${needed}, and Deno only ${allowed}. Change CC or CFLAGS, or build against an older glibc.`,
    );
  }
  return allowed;
}
