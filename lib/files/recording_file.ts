import { STDOUT, writeAll } from "./bytes.ts";
import { csvLine, numberText } from "./csv_out.ts";
import { attempt, ioError } from "./io_error.ts";

const CHARACTERS_PER_WRITE = 32 * 1024;

/** A recording as a CSV file. Rows go to the system as they come, so a killed run leaves all it had handed over. */
export class RecordingFile {
  /** The number of rows written so far. */
  rows = 0;
  readonly #name: string;
  readonly #width: number;
  readonly #file: Deno.FsFile | undefined;
  readonly #encoder = new TextEncoder();
  #bytes = 0;
  #closed = false;

  /** Creates or empties the file, and writes the header. `-` is stdout. */
  constructor(path: string, names: readonly string[]) {
    this.#name = path === "-" ? "stdout" : path;
    this.#width = names.length + 1;
    if (path !== "-" && path !== "/dev/stdout") {
      this.#file = attempt("write", path, () => Deno.openSync(path, { write: true, create: true, truncate: true }));
    }
    this.#put(csvLine(["time", ...names]), 0);
  }

  /** Adds rows, each a time in seconds and then one value per name. After a failure the file is closed. */
  write(rows: Float64Array): void {
    const width = this.#width;
    if (rows.length % width !== 0) throw new RangeError(`${rows.length} numbers are not whole rows of ${width}.`);
    let text = "";
    let pending = 0;
    for (let at = 0; at < rows.length;) {
      text += numberText(rows[at++]!);
      for (let column = 1; column < width; column++) text += "," + numberText(rows[at++]!);
      text += "\n";
      pending++;
      if (text.length < CHARACTERS_PER_WRITE && at < rows.length) continue;
      this.#put(text, pending);
      [text, pending] = ["", 0];
    }
  }

  /** Closes the file. A second call does nothing. */
  close(): void {
    if (!this.#closed) this.#file?.close();
    this.#closed = true;
  }

  #put(text: string, rows: number): void {
    if (this.#closed) throw ioError("write", this.#name, "the recording is closed");
    const bytes = this.#encoder.encode(text);
    try {
      writeAll(this.#file ?? STDOUT, bytes);
    } catch (error) {
      this.#abandon();
      throw error instanceof Deno.errors.BrokenPipe ? error : ioError("write", this.#name, error);
    }
    this.#bytes += bytes.length;
    this.rows += rows;
  }

  /** A number cut short by a full disk would read back as another number. */
  #abandon(): void {
    try {
      this.#file?.truncateSync(this.#bytes);
    } catch {
      // Pipes and devices cannot take anything back.
    }
    this.close();
  }
}
