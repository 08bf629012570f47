import { VslibError } from "./errors.ts";
import { parseJson, parseNumber, stringifyJson } from "./json.ts";
import { printable } from "./text.ts";
import type { ScalarType, Value, ValueSpec } from "./value.ts";

/**
 * Reads typed text the way the parameter's type suggests: `12` is a number for a gain and text for a label. Text that
 * does not fit stays text, for `toValue` to refuse.
 */
export function parseValueText(spec: ValueSpec, text: string): unknown {
  if (spec.length === undefined) return parseScalar(spec.type, text);
  const trimmed = text.trim();
  const bracketed = trimmed.startsWith("[") && trimmed.endsWith("]");
  const inner = bracketed ? trimmed.slice(1, -1) : trimmed;
  if (inner.trim() === "") return [];
  if (inner.includes('"')) {
    try {
      return parseJson(`[${inner}]`);
    } catch {
      throw new VslibError(`an array with quotes must be JSON, as in ["a","b"].`);
    }
  }
  return inner.split(",").map((element) => parseScalar(spec.type, element.trim()));
}

function parseScalar(type: ScalarType, text: string): unknown {
  if (type === "String") return text;
  const word = text.trim();
  if (type === "Enum") return word;
  if (/^(true|false)$/i.test(word)) return word.toLowerCase() === "true";
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(word)) return parseNumber(word);
  if (/^(0x[\da-f]+|0b[01]+)$/i.test(word)) return parseNumber(String(BigInt(word)));
  if (/^([-+]?Infinity|NaN)$/.test(word)) return Number(word);
  return text;
}

/** A value as one line that is safe to print, and that `parseValueText` reads back unless it holds control characters. */
export function formatValue(value: Value): string {
  if (typeof value === "object") return printable(`[${value.map((element) => stringifyJson(element)).join(", ")}]`);
  return Object.is(value, -0) ? "-0" : printable(String(value));
}
