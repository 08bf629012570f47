// An installation as `npm install -g` makes it, then made read-only and used by somebody other than root.

import { cpSync, existsSync } from "node:fs";
import { runTool } from "../../tools/run_tool.ts";
import { CHECKOUT, type Process, Workspace } from "../support/cli.ts";

const AS_PLAIN_USER = Deno.uid() === 0 ? ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] : [];
const WITHOUT_OUR_CACHES = ["XDG_CACHE_HOME", "DENO_DIR", "VSLIB_CACHE_DIR", "VSLIB_DENO"].flatMap((
  name,
) => ["-u", name]);

/** Copies the files that a commit of everything would hold. */
export function copyCheckout(to: string): void {
  const names = runTool("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: CHECKOUT });
  for (const name of names.split("\0").filter((name) => name && existsSync(`${CHECKOUT}/${name}`))) {
    cpSync(`${CHECKOUT}/${name}`, `${to}/${name}`);
  }
}

export class Installation implements Disposable {
  readonly #folder = Deno.makeTempDirSync({ prefix: "vslib-install-" });
  readonly prefix = `${this.#folder}/prefix`;
  readonly root = `${this.prefix}/lib/node_modules/vslib`;

  constructor(from: "tarball" | "git URL") {
    const cwd = `${this.#folder}/source`;
    copyCheckout(cwd);
    if (from === "git URL") {
      runTool("git", ["init", "--quiet"], { cwd });
      runTool("git", ["add", "."], { cwd });
      runTool("git", ["-c", "user.name=test", "-c", "user.email=test@invalid", "commit", "-qm", "Copy"], { cwd });
    }
    const source = from === "tarball"
      ? `${cwd}/${runTool("npm", ["pack", "--silent"], { cwd }).trim()}`
      : `git+file://${cwd}`;
    runTool("npm", ["install", "--global", "--prefix", this.prefix, source], { cwd: this.#folder });
    Deno.removeSync(cwd, { recursive: true });
    this.setWritable(false);
  }

  setWritable(isWritable: boolean): void {
    runTool("chmod", ["-R", isWritable ? "a+rwX" : "a+rX,a-w", this.#folder]);
  }

  /** Every file with its size and time. */
  listing(): string {
    return runTool("find", [this.prefix, "-printf", "%p %s %T@\n"]);
  }

  [Symbol.dispose](): void {
    this.setWritable(true);
    Deno.removeSync(this.#folder, { recursive: true });
  }
}

/** A user with an empty home, a folder of their own, and the installation on their PATH. */
export class NewUser extends Workspace {
  constructor(installation: Installation, files: Record<string, string> = {}) {
    super(files);
    this.example("magnet_supply");
    for (const name of ["home", "tmp"]) Deno.mkdirSync(`${this.path}/${name}`);
    runTool("chmod", ["-R", "a+rwX", this.path]);
    Object.assign(this.env, {
      HOME: `${this.path}/home`,
      TMPDIR: `${this.path}/tmp`,
      PATH: `${installation.prefix}/bin:/usr/bin:/bin`,
      NPM_CONFIG_REGISTRY: runTool("npm", ["config", "get", "registry"]).trim(),
    });
  }

  override spawn(program: string, args: string[], input?: string): Process {
    const [launcher, ...words] = [...AS_PLAIN_USER, "env", ...WITHOUT_OUR_CACHES, program, ...args];
    return super.spawn(launcher!, words, input);
  }

  override start(...args: string[]): Process {
    return this.spawn("vslib", args);
  }
}
