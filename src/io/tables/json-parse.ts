/** JSON as Python writes it. */
import { messageOf } from "../../base/errors.js";
import type { ByteSource } from "../../base/platform/platform.js";
import { badFile, checkLimit, documentOf, LIMITS } from "./raw.js";

/** Strings, brackets, Python's NaN and Infinity, and integers that a double would round. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|[[\]{}]|NaN|-?Infinity|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;

/** With those numbers in quotes. `replace` would list every token first, and V8 aborts at some tens of millions. */
function strictJson(file: string, text: string): string {
  const parts: string[] = [];
  let depth = 0;
  let copied = 0;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === "[" || token === "{") checkLimit(file, "the depth of nesting", ++depth, LIMITS.depth);
    else if (token === "]" || token === "}") depth--;
    else if (token[0] !== '"') {
      parts.push(`${text.slice(copied, index)}"${token}"`);
      copied = index + token.length;
    }
  }
  return parts.join("") + text.slice(copied);
}

export function parseJson(source: ByteSource): unknown {
  const text = strictJson(source.name, documentOf(source, "JSON"));
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split("\n").length}` : "";
    throw badFile(source.name + line, `it is not valid JSON (${messageOf(error).replace(/[\s\p{Cc}\ufffd]+/gu, " ")})`);
  }
}
