import { VslibError } from "../core/errors.ts";

const NEWLINE = 10;

/**
 * The lines that arrive on a connection, as bytes. `onPartial` is told how many bytes of an unfinished line are held,
 * and may throw to refuse it.
 */
export async function* readLines(
  connection: Pick<Deno.Conn, "read">,
  onPartial: (bytes: number) => void = () => {},
): AsyncGenerator<Uint8Array> {
  const chunk = new Uint8Array(65536);
  let line = new Uint8Array(0);
  let length = 0;
  for (let size; (size = await connection.read(chunk)) !== null;) {
    for (let rest = chunk.subarray(0, size); rest.length > 0;) {
      const end = rest.indexOf(NEWLINE);
      const part = end < 0 ? rest : rest.subarray(0, end);
      onPartial(length + part.length);
      if (length + part.length > line.length) {
        const larger = new Uint8Array(Math.max(length + part.length, 2 * length));
        larger.set(line.subarray(0, length));
        line = larger;
      }
      line.set(part, length);
      length += part.length;
      if (end < 0) break;
      yield line.subarray(0, length);
      [line, length, rest] = [new Uint8Array(0), 0, rest.subarray(end + 1)];
      onPartial(0);
    }
  }
  // A message cut short is not valid JSON, so a last line without its newline is safe to take.
  if (length > 0) yield line.subarray(0, length);
}

/** A line's text. Bytes that are not UTF-8 are refused, since replacing them would change a value. */
export function decodeLine(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw new VslibError("The message is not UTF-8 text.");
  }
}

/** Writes lines whole and in order, and knows how much is still waiting. */
export class LineWriter {
  /** Bytes that the other side has not taken yet. */
  backlog = 0;
  readonly #connection: Pick<Deno.Conn, "write">;
  #last: Promise<boolean> = Promise.resolve(true);

  constructor(connection: Pick<Deno.Conn, "write">) {
    this.#connection = connection;
  }

  /** Resolves to whether the line went out. It never rejects: the reading side learns of a broken connection. */
  write(line: string): Promise<boolean> {
    const bytes = new TextEncoder().encode(`${line}\n`);
    this.backlog += bytes.length;
    return this.#last = this.#last.then(async () => {
      try {
        for (let sent = 0; sent < bytes.length;) sent += await this.#connection.write(bytes.subarray(sent));
        return true;
      } catch {
        return false;
      } finally {
        this.backlog -= bytes.length;
      }
    });
  }
}
