/** Escapes control characters, so that users' text cannot move a terminal's cursor or reorder its line. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Users' text in quotes for a message, cut short when it is long. */
export function quote(text: string): string {
  return printable(JSON.stringify(text.length > 80 ? `${text.slice(0, 79)}…` : text));
}

/** `1 row`, `2 rows`. */
export function count(amount: number, noun: string, plural: string = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}

/** The items joined with commas; beyond `most`, only their number. */
export function list(items: readonly string[], most = 12): string {
  const rest = items.length > most ? ` and ${items.length - most} more` : "";
  return printable(items.slice(0, most).join(", ")) + rest;
}

/** ` Did you mean "x"?` for the candidate nearest to a mistyped word, or nothing when none is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const typed = word.toLowerCase();
  let best: string | undefined;
  let least = Math.min(3, Math.floor(typed.length / 3) + 1) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) >= least) continue;
    const edits = editDistance(typed, candidate.toLowerCase());
    if (edits < least && edits < Math.max(typed.length, candidate.length)) [best, least] = [candidate, edits];
  }
  return best === undefined ? "" : ` Did you mean ${quote(best)}?`;
}

/** Insertions, deletions, substitutions and swaps of neighbours that turn one word into the other. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j]! + 1, row[j - 1]! + 1, above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j]!, older[j - 2]! + 1);
      }
    }
    [older, above] = [above, row];
  }
  return above[b.length]!;
}
