import { cpSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { VslibError } from "../lib/core/errors.ts";
import { runTool } from "./run_tool.ts";

type Exports = string | null | { readonly [key: string]: Exports };
interface Manifest {
  readonly type?: string;
  readonly main?: string;
  readonly exports?: Exports;
}

const CONDITIONS = ["deno", "node", "import", "default"];

/**
 * Copies the npm packages that `specifiers` need into `root/node_modules`, and returns the import map that finds them
 * there. As plain files they need neither a registry nor Deno's cache, which is writable and named after a registry.
 */
export function vendorPackages(specifiers: readonly string[], root: string): Record<string, string> {
  const imports: Record<string, string> = {};
  for (const { name, localPath } of fetchPackages(specifiers)) {
    const folder = `./node_modules/${name}/`;
    if (`${name}/` in imports) throw new VslibError(`Two versions of ${name} are needed, and a bundle holds one.`);
    cpSync(localPath, join(root, folder), { recursive: true });
    const path = join(root, folder, "package.json");
    const manifest: Manifest = JSON.parse(Deno.readTextFileSync(path));
    // Outside its own cache, Deno takes a package for CommonJS only if the package says so.
    if (!manifest.type) Deno.writeTextFileSync(path, JSON.stringify({ ...manifest, type: "commonjs" }, null, 2));
    imports[`${name}/`] = folder;
    for (const [subpath, file] of entryPoints(manifest)) imports[join(name, subpath)] = `./${join(folder, file)}`;
  }
  return imports;
}

/** The packages and all that they depend on, in Deno's cache. */
function fetchPackages(specifiers: readonly string[]): { name: string; localPath: string }[] {
  const module = Deno.makeTempFileSync({ suffix: ".js" });
  try {
    Deno.writeTextFileSync(module, specifiers.map((specifier) => `import "${specifier}";\n`).join(""));
    const args = ["info", "--json", "--no-config", "--no-lock", "--node-modules-dir=none", pathToFileURL(module).href];
    return Object.values(
      JSON.parse(runTool(Deno.execPath(), args, { env: { DENO_NO_PACKAGE_JSON: "1" } })).npmPackages,
    );
  } finally {
    Deno.removeSync(module);
  }
}

function entryPoints({ main = "index.js", exports = main }: Manifest): [subpath: string, file: string][] {
  const hasSubpaths = typeof exports === "object" && Object.keys(exports ?? {}).some((key) => key.startsWith("."));
  return Object.entries(hasSubpaths ? exports! : { ".": exports }).flatMap(([subpath, target]) => {
    const file = chooseFile(target);
    return file === undefined || subpath.includes("*") ? [] : [[subpath, file]];
  });
}

function chooseFile(target: Exports): string | undefined {
  if (typeof target === "string") return target;
  return Object.entries(target ?? {}).filter(([condition]) => CONDITIONS.includes(condition))
    .map(([, inner]) => chooseFile(inner)).find(Boolean);
}
