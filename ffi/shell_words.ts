import { VslibError } from "../lib/core/errors.ts";

/** Splits a variable such as `CFLAGS` as a shell would: at blanks, with quotes and backslashes. Nothing is expanded. */
export function splitWords(variable: string, text: string): string[] {
  const piece = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\]+)|(\s+)/sy;
  const words: string[] = [];
  let inWord = false;
  while (piece.lastIndex < text.length) {
    const match = piece.exec(text);
    if (!match) throw new VslibError(`${variable} has an unclosed quote or ends in a backslash: ${text}`);
    const [, single, double, escaped, plain] = match;
    const part = single ?? double?.replace(/\\(["\\$`])/g, "$1") ?? escaped ?? plain;
    if (part !== undefined) words.push((inWord ? words.pop()! : "") + part);
    inWord = part !== undefined;
  }
  return words;
}

/** A command as text that a shell reads back as the same words. */
export function joinWords(words: readonly string[]): string {
  return words.map((word) => /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`).join(" ");
}
