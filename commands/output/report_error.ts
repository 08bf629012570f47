import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { VslibError } from "../../lib/core/errors.ts";
import { toPlainError } from "../../lib/core/plain_error.ts";
import { printable } from "../../lib/core/text.ts";
import { UsageError } from "../cli/usage_error.ts";
import { note, paintFor } from "./terminal.ts";

const OUR_CODE = ["lib/", "commands/", "ffi/", "main.ts"].map((part) => new URL(`../../${part}`, import.meta.url).href);

/** An error as people should see it: the message, and the part of the stack that is in the user's own code. */
export function errorText(thrown: unknown): string {
  const { name, message, stack = "" } = toPlainError(thrown);
  const frames = stack.split("\n").filter((line) => /^\s+at /.test(line));
  const own = frames.filter((frame) =>
    /file:\/\//.test(frame) && !/\/npm\/|\/node_modules\//.test(frame) && !OUR_CODE.some((url) => frame.includes(url))
  );
  const isOurs = thrown instanceof VslibError;
  const shown = Deno.env.get("VSLIB_DEBUG") ? frames : isOurs ? own.slice(0, 1) : own;
  const heading = isOurs || name === "Error" || own.length === 0 ? message : `${name}: ${message}`;
  const text = [isOurs ? heading : stripVTControlCharacters(heading), ...shown].join("\n");
  return text.replace(/file:\/\/[^\s"')]+/g, shortPath).split("\n").map(printable).join("\n");
}

function shortPath(url: string): string {
  try {
    const path = fileURLToPath(url);
    const near = relative(Deno.cwd(), path);
    return near.startsWith("..") ? path : near;
  } catch {
    return url;
  }
}

/** Prints an error on stderr, and returns the exit status for it. A closed pipe is no error. */
export function reportError(thrown: unknown): number {
  if (thrown instanceof Deno.errors.BrokenPipe) return 0;
  note(`${paintFor(Deno.stderr)(["red", "bold"], "error:")} ${errorText(thrown)}`);
  return thrown instanceof UsageError ? 2 : 1;
}
