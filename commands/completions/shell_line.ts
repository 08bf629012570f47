// Reads and writes the shell's quoting. Nothing here is ever evaluated.

/** The words of a line that ends at the cursor, so the last may be empty, and the quote that is still open there. */
export function splitLine(line: string): { words: string[]; quote: string | undefined } {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let at = 0; at < line.length; at++) {
    const [character, next = ""] = [line[at]!, line[at + 1]];
    if (character === "\\" && (quote === undefined || (quote === '"' && /["$`\\]/.test(next)))) {
      if (next !== "\n") word = (word ?? "") + next;
      at++;
    } else if (character === quote) quote = undefined;
    else if (quote === undefined && /["']/.test(character)) [quote, word] = [character, word ?? ""];
    else if (quote !== undefined || !/[ \t\n]/.test(character)) word = (word ?? "") + character;
    else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return { words: [...words, word ?? ""], quote };
}

/** Text as one word that a shell takes literally. */
export function escapeWord(text: string): string {
  return text.replace(/[^\w.,:=/+@%\u0080-\uffff-]/g, "\\$&");
}

/**
 * What bash should put in place of `replaced` to make the line end with `candidate`. Bash also breaks words at `=`, `:`
 * and an open quote, and it inserts an answer as it is.
 */
export function forBash(candidate: string, line: string, replaced: string): string {
  const { words, quote } = splitLine(line.slice(0, line.length - replaced.length));
  const rest = candidate.slice(words.at(-1)!.length);
  if (quote === "'") return rest.replaceAll("'", "'\\''");
  if (quote === '"') return rest.replace(/["$`\\]/g, "\\$&").replaceAll("!", `"\\!"`);
  return replaced.startsWith("~/") ? `~${escapeWord(rest.slice(1))}` : escapeWord(rest);
}
