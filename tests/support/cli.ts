// Runs bin/vslib as a user would: as a process, from a scratch folder outside the checkout.

import { fileURLToPath } from "node:url";

export const CHECKOUT = fileURLToPath(new URL("../../", import.meta.url)).replace(/\/$/, "");
export const VSLIB = `${CHECKOUT}/bin/vslib`;

/** Polls until `check` gives something truthy, and returns that. */
export async function until<T>(what: string, check: () => T | Promise<T>, seconds = 30): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline;) {
    const result = await check();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`Timed out waiting for ${what}.`);
}

/** A running process whose output is collected. */
export class Process {
  stdout = "";
  stderr = "";
  readonly child: Deno.ChildProcess;
  readonly done: Promise<{ code: number; signal: Deno.Signal | null; stdout: string; stderr: string }>;

  constructor(command: Deno.Command, input?: string) {
    this.child = command.spawn();
    const collect = async (name: "stdout" | "stderr") => {
      for await (const text of this.child[name].pipeThrough(new TextDecoderStream())) this[name] += text;
    };
    const fed = input === undefined || new Blob([input]).stream().pipeTo(this.child.stdin).catch(() => {});
    this.done = Promise.all([this.child.status, collect("stdout"), collect("stderr"), fed])
      .then(([{ code, signal }]) => ({ code, signal, stdout: this.stdout, stderr: this.stderr }));
  }

  /** Waits until stdout or stderr matches. */
  async says(pattern: RegExp): Promise<RegExpExecArray> {
    return await until(`${pattern}`, () => pattern.exec(this.stdout) ?? pattern.exec(this.stderr)).catch((error) => {
      throw new Error(`${error.message}\n${this.stdout}${this.stderr}`);
    });
  }

  kill(signal: Deno.Signal): void {
    try {
      this.child.kill(signal);
    } catch {
      // Already ended.
    }
  }
}

/** A scratch folder with its own socket folder. Disposing of it kills what still runs. */
export class Workspace implements AsyncDisposable {
  readonly path = Deno.makeTempDirSync({ prefix: "vslib-test-" });
  readonly env: Record<string, string> = { NO_COLOR: "1", VSLIB_RUNTIME_DIR: `${this.path}/run` };
  readonly #processes: Process[] = [];

  constructor(files: Record<string, string | Uint8Array> = {}) {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  write(name: string, content: string | Uint8Array): void {
    Deno.writeFileSync(
      `${this.path}/${name}`,
      typeof content === "string" ? new TextEncoder().encode(content) : content,
    );
  }

  read(name: string): string {
    return Deno.readTextFileSync(`${this.path}/${name}`);
  }

  /** Copies an example and its settings here. */
  example(name: string): this {
    for (const file of [`${name}.ts`, `${name}.settings.json`]) {
      Deno.copyFileSync(`${CHECKOUT}/examples/${file}`, `${this.path}/${file}`);
    }
    return this;
  }

  spawn(program: string, args: string[], input?: string): Process {
    const stdin = input === undefined ? "null" : "piped";
    const options = { args, cwd: this.path, env: this.env, stdin, stdout: "piped", stderr: "piped" } as const;
    const process = new Process(new Deno.Command(program, options), input);
    this.#processes.push(process);
    return process;
  }

  /** Starts vslib and leaves it running. */
  start(...args: string[]): Process {
    return this.spawn(VSLIB, args);
  }

  /** Runs vslib to its end. */
  vslib(...args: string[]): Process["done"] {
    return this.start(...args).done;
  }

  /** Starts a converter in real time, and waits until its socket answers. */
  async realtime(file: string, ...args: string[]): Promise<Process> {
    const process = this.start("run", file, "--realtime", ...args);
    await process.says(/is running|is unconfigured/);
    return process;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const process of this.#processes) process.kill("SIGKILL");
    await Promise.all(this.#processes.map(({ done }) => done));
    Deno.removeSync(this.path, { recursive: true });
  }
}
