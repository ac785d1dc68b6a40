// Decodes a text file as a stream, in UTF-8 or in the encoding that a byte order mark or an option names.
import { isUtf8 } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import { markedEncoding } from "../../base/text.ts";
import { readContent, type InputFile } from "./input.ts";

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

/** A byte order mark overrides `encoding`. With neither, the file must be valid UTF-8. */
export async function* readText(file: InputFile, encoding: string | undefined): AsyncGenerator<string> {
  let decoder: Decoder | undefined;
  for await (const { buffer, byteOffset, length } of readContent(file)) {
    const bytes = Buffer.from(buffer, byteOffset, length);
    decoder ??= await decoderFor(detectEncoding(bytes) ?? encoding ?? "utf-8");
    yield decoder.write(bytes);
  }
  yield decoder?.end() ?? "";
}

function detectEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString("latin1", 0, 8);
  if (start.startsWith("PK\x03\x04") || start.startsWith("\xd0\xcf\x11\xe0")) {
    throw new InputError("is a spreadsheet or an archive, not text: save it as CSV");
  }
  if (start.startsWith("\xff\xfe\0\0") || start.startsWith("\0\0\xfe\xff")) return "utf-32";
  return markedEncoding(bytes);
}

async function decoderFor(encoding: string): Promise<Decoder> {
  if (/^utf-?8(-sig)?$/i.test(encoding)) return strictUtf8();
  const { default: iconv } = await import("iconv-lite");
  if (!iconv.encodingExists(encoding)) throw new InputError(`the encoding "${String(encoding)}" is not known`);
  return iconv.getDecoder(encoding);
}

/**
 * Refuses text that is not UTF-8. Its code page cannot be told from its bytes, and a wrong guess would spoil labels.
 */
function strictUtf8(): Decoder {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let line = 1;
  function decode(bytes: Buffer, stream: boolean): string {
    try {
      const text = decoder.decode(bytes, { stream });
      for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) line++;
      return text;
    } catch {
      const lines = bytes
        .toString("latin1")
        .replace(/^[\x80-\xbf]{1,3}/, "")
        .split("\n");
      const bad = lines.findIndex((text) => !isUtf8(Buffer.from(text, "latin1")));
      const reason =
        'is not UTF-8: save it as that, or name its code page with the option "encoding", such as windows-1252';
      throw new InputError(reason, { line: line + Math.max(0, bad) });
    }
  }
  return { write: (bytes) => decode(bytes, true), end: () => decode(Buffer.alloc(0), false) };
}
