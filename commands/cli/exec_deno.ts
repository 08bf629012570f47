import { fileURLToPath } from "node:url";
import { VslibError } from "../../lib/core/errors.ts";

/**
 * Replaces this process with Deno under the options that `bin/vslib` gave it. The program is then Deno's main module,
 * with its own arguments, signals and exit status, which a child process would not give it.
 */
export function execDeno(subcommand: "run" | "repl", args: readonly string[]): never {
  const config = fileURLToPath(new URL("../../deno.json", import.meta.url));
  const v8Flags = Deno.env.get("VSLIB_V8_FLAGS");
  const options = ["--quiet", "--allow-all", "--no-lock", "--config", config];
  if (v8Flags) options.push(`--v8-flags=${v8Flags}`);
  const words = [Deno.execPath(), subcommand, ...options, ...args].map((word) => new TextEncoder().encode(`${word}\0`));
  const argv = BigUint64Array.of(...words.map((word) => Deno.UnsafePointer.value(Deno.UnsafePointer.of(word))), 0n);
  // Deno has no exec of its own.
  const libc = Deno.dlopen(Deno.build.os === "darwin" ? "libSystem.dylib" : "libc.so.6", {
    execv: { parameters: ["buffer", "buffer"], result: "i32" },
  });
  libc.symbols.execv(words[0]!, argv);
  throw new VslibError(`Cannot start ${Deno.execPath()} with ${words.length - 1} arguments.`);
}
