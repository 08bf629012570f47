import { VslibError } from "../core/errors.ts";
import { printable } from "../core/text.ts";
import { inputName, readChunks } from "./bytes.ts";

/** An error at one line of a file. */
export function errorAt(path: string, line: number, problem: string): VslibError {
  return new VslibError(printable(`${inputName(path)}:${line}: ${problem}`));
}

/** An error about a whole file. */
export function errorIn(path: string, problem: string): VslibError {
  return new VslibError(printable(`${inputName(path)}: ${problem}`));
}

/**
 * A file's text, piece by piece, without its byte-order mark. It may be UTF-8, UTF-16 or Latin-1 (Windows-1252).
 * What is none of them becomes U+FFFD. `onBytes` hears how much has been read, and may throw.
 */
export function* readText(path: string, onBytes?: (total: number) => void): Generator<string> {
  let decode: Decode | undefined;
  let total = 0;
  for (const chunk of readChunks(path)) {
    total += chunk.length;
    onBytes?.(total);
    yield decode ? decode(chunk) : (decode = decoderFor(path, chunk))(chunk).replace(/^\ufeff+/, "");
  }
  yield decode!();
}

/** Decodes the next chunk; with none, whatever was held back. */
type Decode = (chunk?: Uint8Array) => string;

function decoderFor(path: string, start: Uint8Array): Decode {
  const magic = String.fromCharCode(...start.subarray(0, 4));
  const startsWith = (...marks: string[]) => marks.some((mark) => magic.startsWith(mark));
  if (startsWith("PK\x03\x04", "\xd0\xcf\x11\xe0", "\x1f\x8b")) {
    throw errorIn(path, "this is a workbook or a compressed file, not text. Export or unpack it first.");
  }
  if (startsWith("\xff\xfe\0\0", "\0\0\xfe\xff")) throw errorIn(path, "UTF-32 is not supported. Save it as UTF-8.");
  // Without a mark, UTF-16 shows in the zero byte of each ASCII character.
  const zeros = [0, 1].map((side) => start.subarray(0, 200).filter((byte, at) => !byte && at % 2 === side).length);
  if (startsWith("\xff\xfe") || zeros[1]! > 4 * zeros[0]! + 1) return utf16("utf-16le");
  if (startsWith("\xfe\xff") || zeros[0]! > 4 * zeros[1]! + 1) return utf16("utf-16be");
  if (zeros[0]! + zeros[1]! > 0) throw errorIn(path, "this is a binary file, not text. Export it as text.");
  return utf8OrLatin1();
}

function utf16(encoding: string): Decode {
  const decoder = new TextDecoder(encoding);
  return (chunk) => decoder.decode(chunk, { stream: chunk !== undefined });
}

function utf8OrLatin1(): Decode {
  const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  const [latin1, lossy] = [new TextDecoder("windows-1252"), new TextDecoder()];
  // A long run of high bytes is another alphabet's code page, and valid UTF-8 beside them is damage. Neither is guessed.
  const asLatin1 = (line: Uint8Array) => {
    const [western, marked] = [latin1.decode(line), lossy.decode(line)];
    return /\P{ASCII}{4}/u.test(western) || /[^\p{ASCII}\ufffd]/u.test(marked) ? marked : western;
  };
  const decode = (bytes: Uint8Array, otherwise: () => string) => {
    try {
      return utf8.decode(bytes);
    } catch {
      return otherwise();
    }
  };
  let held: Uint8Array = new Uint8Array(0);
  return (chunk) => {
    const all = new Uint8Array(held.length + (chunk?.length ?? 0));
    all.set(held);
    if (chunk) all.set(chunk, held.length);
    // Cutting after an ASCII byte, or else before a lead byte, never splits a character.
    const end = chunk ? all.findLastIndex((byte) => byte < 0x80) + 1 || all.findLastIndex((byte) => byte >= 0xc0) : -1;
    const bytes = end > 0 ? all.subarray(0, end) : all;
    held = all.subarray(bytes.length);
    // Line by line, since an editor may have added Latin-1 lines to a UTF-8 file.
    return decode(bytes, () => linesOf(bytes).map((line) => decode(line, () => asLatin1(line))).join(""));
  };
}

function linesOf(bytes: Uint8Array): Uint8Array[] {
  const lines = [];
  for (let start = 0, end; start < bytes.length; start = end) {
    end = bytes.indexOf(10, start) + 1 || bytes.length;
    lines.push(bytes.subarray(start, end));
  }
  return lines;
}
