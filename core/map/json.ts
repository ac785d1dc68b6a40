// Parses the JSON files that people write by hand. The lenient parser is loaded only if `JSON.parse` fails.
import type { ParseError } from "jsonc-parser";
import { InputError } from "../base/errors.ts";
import { decodeText } from "../base/text.ts";

const MAX_JSON_BYTES = 2 ** 20;

/** Comments and trailing commas are allowed. */
export async function parseJson(bytes: Uint8Array, file: string): Promise<unknown> {
  if (bytes.length > MAX_JSON_BYTES) throw new InputError("is over the limit of 1 MB", { file, fault: "limit" });
  const text = decodeText(bytes, file);
  try {
    return JSON.parse(text);
  } catch {
    return parseLeniently(text, file);
  }
}

async function parseLeniently(text: string, file: string): Promise<unknown> {
  const { parse, printParseErrorCode } = await import("jsonc-parser");
  const errors: ParseError[] = [];
  let value: unknown;
  try {
    value = parse(text, errors, { allowTrailingComma: true });
  } catch (cause) {
    throw new InputError("is nested too deeply", { file, fault: "limit", cause });
  }
  if (errors.length === 0) return value;
  const problem = printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
  throw new InputError(`is not valid JSON: ${problem}`, {
    file,
    line: text.slice(0, errors[0].offset).split("\n").length,
  });
}
