import { stripVTControlCharacters } from "node:util";
import { onEndingSignal } from "../cli/signals.ts";
import { print, terminalSize, writeResult } from "./terminal.ts";

const PERIOD_MILLISECONDS = 250;

/** Redraws a screen in place until Ctrl-C. Into a pipe it prints each frame after the last, once a second. */
export async function watchScreen(frame: () => Promise<string[]>): Promise<void> {
  const onTerminal = Deno.stdout.isTerminal();
  let ended = false;
  using _ = onEndingSignal(() => ended = true);
  let lines = await frame();
  // The alternate screen, no cursor and no wrapping; the last frame is printed again on leaving.
  if (onTerminal) writeResult("\x1b[?1049h\x1b[?25l\x1b[?7l");
  try {
    while (!ended) {
      if (onTerminal) writeResult(`\x1b[H${fit(lines).join("\x1b[K\n")}\x1b[J`);
      else print(`${stripVTControlCharacters(lines.join("\n"))}\n`);
      await new Promise((resolve) => setTimeout(resolve, onTerminal ? PERIOD_MILLISECONDS : 1000));
      if (!ended) lines = await frame();
    }
  } finally {
    if (onTerminal) print(`\x1b[?7h\x1b[?25h\x1b[?1049l${lines.join("\n")}`);
  }
}

function fit(lines: readonly string[]): readonly string[] {
  const { rows } = terminalSize();
  if (lines.length <= rows) return lines;
  return [...lines.slice(0, rows - 1), `… ${lines.length - rows + 1} more lines; give a PATTERN to see them`];
}
