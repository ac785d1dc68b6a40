// Decodes the text in a .dbf file, in the encoding that an option, the .cpg file or the .dbf's language driver names.
import { isAscii, isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { InputError } from "../../../base/errors.ts";

export type Decode = (bytes: Buffer) => string;

/** The driver for "the system's code page". GDAL writes it for Latin-1, and older programs write it for any text. */
const ANSI_DRIVER = 0x57;

/** The language drivers that byte 29 of a dBASE file can name, by code page. */
const LANGUAGE_DRIVERS: Readonly<Record<string, readonly number[]>> = {
  cp437: [0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
  cp737: [0x6a, 0x86],
  cp850: [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37],
  cp852: [0x1f, 0x22, 0x23, 0x40, 0x64, 0x87],
  cp857: [0x6b, 0x88],
  cp860: [0x24],
  cp861: [0x67],
  cp863: [0x1c, 0x6c],
  cp865: [0x08, 0x17, 0x66],
  cp866: [0x26, 0x65],
  cp874: [0x50, 0x7c],
  cp932: [0x13, 0x7b],
  cp936: [0x4d, 0x7a],
  cp949: [0x4e, 0x79],
  cp950: [0x4f, 0x78],
  cp1250: [0xc8],
  cp1251: [0xc9],
  cp1252: [0x03, 0x58, 0x59],
  cp1253: [0xcb],
  cp1254: [0xca],
  cp1255: [0x7d],
  cp1256: [0x7e],
  cp1257: [0xcc],
  macintosh: [0x04],
};

/** Resolves a name such as `UTF-8`, `1252`, `ANSI 1251` or `88591`. Returns undefined for "the system's code page". */
export function encodingNamed(text: string): string | undefined {
  const name = text
    .replace(/[^\x20-\x7e]/g, "")
    .trim()
    .replace(/^(ANSI|OEM)\s+(?=\d)/i, "");
  if (/^(|ANSI|OEM|System|LDID\/87)$/i.test(name)) return undefined;
  const encoding = name.replace(/^65001$/, "utf-8").replace(/^8859-?(\d+)$/, "iso-8859-$1");
  if (iconv.encodingExists(encoding)) return encoding;
  throw new InputError(`the encoding "${name.slice(0, 40)}" is not known: name it with the option "encoding"`);
}

/**
 * With no known encoding, text that is not UTF-8 is read as Windows-1252, as other programs do, and `onGuess` is
 * called.
 */
export function decoderOf(named: string | undefined, driver: number, onGuess: () => void): Decode {
  const encoding = named ?? Object.keys(LANGUAGE_DRIVERS).find((page) => LANGUAGE_DRIVERS[page].includes(driver));
  const isUnicode = encoding === undefined || /^utf-?8$/i.test(encoding);
  return (bytes) => {
    if (isAscii(bytes)) return bytes.toString("latin1");
    if (!isUnicode) return iconv.decode(bytes, encoding);
    const whole = withoutCutCharacter(bytes, encoding !== undefined);
    if (whole) return whole.toString("utf8");
    if (driver !== ANSI_DRIVER || named) onGuess();
    return iconv.decode(bytes, "windows-1252");
  };
}

/** Drops a last character that the field's width in bytes cut in two. Returns undefined if the rest is not UTF-8. */
function withoutCutCharacter(bytes: Buffer, isDeclared: boolean): Buffer | undefined {
  if (isUtf8(bytes)) return bytes;
  const start = bytes.findLastIndex((byte) => byte >= 0xc0);
  const whole = bytes.subarray(0, start);
  const isCut = start >= 0 && bytes.length - start <= 3 && bytes.subarray(start + 1).every((byte) => byte >= 0x80);
  return isCut && isUtf8(whole) && (isDeclared || !isAscii(whole)) ? whole : undefined;
}
