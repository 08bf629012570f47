import { VslibError } from "../lib/core/errors.ts";

/** Runs a program to its end and returns its stdout. A failure throws with what the program said. */
export function runTool(program: string, args: readonly string[], options: Deno.CommandOptions = {}): string {
  let result: Deno.CommandOutput;
  try {
    result = new Deno.Command(program, { args: [...args], stdin: "null", ...options }).outputSync();
  } catch (error) {
    throw error instanceof Deno.errors.NotFound ? new VslibError(`Cannot find ${program}. Install it.`) : error;
  }
  const [stdout, stderr] = [result.stdout, result.stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (!result.success) throw new VslibError(`${program} ${args.join(" ")} failed:\n${stdout}${stderr}`.trim());
  return stdout!;
}
