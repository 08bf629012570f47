import { attempt, codeOf } from "./io_error.ts";

/** Anything that takes bytes, perhaps fewer than it is offered. */
export interface ByteSink {
  writeSync(bytes: Uint8Array): number;
}

const CHUNK_BYTES = 64 * 1024;
const PIPE_BUF = 4096;

/**
 * Standard output, for whole lines. After a short write `Deno.stdout` throws without saying how much went out, and a
 * retry would repeat it. So it gets only pieces that a pipe takes whole or not at all.
 */
export const STDOUT: ByteSink = {
  writeSync(bytes) {
    const piece = bytes.subarray(0, PIPE_BUF);
    return Deno.stdout.writeSync(piece.subarray(0, piece.lastIndexOf(10) + 1 || piece.length));
  },
};

/** A path as messages name it. */
export function inputName(path: string): string {
  return path === "-" ? "stdin" : path;
}

/** The bytes of a file, a pipe or (for `-`) stdin. Every chunk but the last is full. */
export function* readChunks(path: string): Generator<Uint8Array> {
  // Opening /dev/stdin fails when it is a socket, which is what Node gives its children.
  const isStdin = path === "-" || path === "/dev/stdin";
  using file = isStdin ? undefined : attempt("read", path, () => Deno.openSync(path));
  for (;;) {
    const chunk = attempt("read", inputName(path), () => readUpTo(file ?? Deno.stdin, new Uint8Array(CHUNK_BYTES)));
    yield chunk;
    if (chunk.length < CHUNK_BYTES) return;
  }
}

/** Fills a buffer, and returns the part that was filled: all of it, unless the data ended. */
export function readUpTo(source: Pick<Deno.FsFile, "readSync">, buffer: Uint8Array): Uint8Array {
  let filled = 0;
  while (filled < buffer.length) {
    const read = whenReady(() => source.readSync(buffer.subarray(filled)));
    if (read === null) break;
    filled += read;
  }
  return buffer.subarray(0, filled);
}

/** Writes every byte, through short writes and a pipe that is full. */
export function writeAll(sink: ByteSink, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += whenReady(() => sink.writeSync(bytes.subarray(done)));
}

/** Another process may have made a shared pipe or terminal non-blocking. */
function whenReady<T>(io: () => T): T {
  for (;;) {
    try {
      return io();
    } catch (error) {
      if (!["EAGAIN", "EWOULDBLOCK", "EINTR"].includes(codeOf(error))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
