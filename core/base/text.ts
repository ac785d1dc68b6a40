import { InputError } from "./errors.ts";

/**
 * Decodes a user's text file. A byte order mark, or the zero bytes of UTF-16, win over the `declared` encoding.
 * If there is neither, the text must be UTF-8, since a legacy code page cannot be told from the bytes.
 */
export function decodeText(bytes: Uint8Array, file: string, declared?: string): string {
  const encoding = markedEncoding(bytes) ?? declared ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    if (cause instanceof RangeError) throw new InputError(`the encoding "${encoding}" is not known`, { file });
    throw new InputError(`is not valid ${encoding.toUpperCase()} text: save it as UTF-8`, { file, cause });
  }
}

export function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return undefined;
}
