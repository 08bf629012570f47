import { cpSync, existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { VslibError } from "../lib/core/errors.ts";
import { runTool } from "./run_tool.ts";

type Exports = string | null | { readonly [key: string]: Exports };
interface Manifest {
  readonly type?: string;
  readonly main?: string;
  readonly exports?: Exports;
}
interface EntryPoint {
  readonly subpath: string;
  readonly file: string;
  /** Where its declarations are, if it has any. */
  readonly types: string;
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
    for (const { subpath, file, types } of entryPoints(manifest)) {
      imports[join(name, subpath)] = `./${join(folder, file)}`;
      pointAtTypes(join(root, folder, file), join(root, folder, types));
    }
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

function entryPoints({ main = "index.js", exports = main }: Manifest): EntryPoint[] {
  const hasSubpaths = typeof exports === "object" && Object.keys(exports ?? {}).some((key) => key.startsWith("."));
  return Object.entries(hasSubpaths ? exports! : { ".": exports }).flatMap(([subpath, target]) => {
    const file = chooseFile(target, CONDITIONS);
    if (file === undefined || subpath.includes("*")) return [];
    return { subpath, file, types: chooseFile(target, ["types", ...CONDITIONS])!.replace(/\.([cm]?)js$/, ".d.$1ts") };
  });
}

function chooseFile(target: Exports, conditions: readonly string[]): string | undefined {
  if (typeof target === "string") return target;
  return Object.entries(target ?? {}).filter(([condition]) => conditions.includes(condition))
    .map(([, inner]) => chooseFile(inner, conditions)).find(Boolean);
}

/** Deno looks for no declarations beside a plain file, and `deno check` would fail in a project that links the bundle. */
function pointAtTypes(file: string, types: string): void {
  if (file === types || !existsSync(types)) return;
  const comment = `// @ts-self-types="./${relative(dirname(file), types)}"`;
  Deno.writeTextFileSync(file, `${comment}\n${Deno.readTextFileSync(file)}`);
  // Node's types are built into Deno, which would take this line for the import of a package.
  Deno.writeTextFileSync(types, Deno.readTextFileSync(types).replace('/// <reference types="node" />', ""));
}
