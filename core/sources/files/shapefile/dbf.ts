// Reads a Shapefile's attributes from its dBASE (.dbf) table: a header of field descriptors, then fixed-width records.
import { InputError } from "../../../base/errors.ts";
import type { Column, ColumnType, Value } from "../../../filter/expression.ts";
import { distinctNames } from "../column-names.ts";
import type { InputFile } from "../input.ts";
import { decoderOf, type Decode } from "./code-pages.ts";
import { ReadAhead } from "./read-ahead.ts";

export interface DbaseTable {
  readonly columns: readonly Column[];
  readonly count: number;
  /** Returns the values of a record, or undefined if the record is marked as deleted. */
  record(number: number): Promise<Value[] | undefined>;
}

interface Field {
  readonly code: string;
  readonly type: ColumnType;
  readonly start: number;
  readonly width: number;
}

const ENTRY_BYTES = 32;
const END_OF_FIELDS = 0x0d;
const DELETED = 0x2a;
const SPACE = 0x20;

export async function openDbase(
  file: InputFile,
  encoding: string | undefined,
  onGuess: () => void,
): Promise<DbaseTable> {
  const reader = new ReadAhead(file);
  const start = await reader.load(0, ENTRY_BYTES);
  const [count, headerBytes, recordBytes] = [start.readUInt32LE(4), start.readUInt16LE(8), start.readUInt16LE(10)];
  const decode = decoderOf(encoding, start[29], onGuess);
  const header = await reader.load(0, headerBytes);
  const fields: Field[] = [];
  const names: string[] = [];
  let width = 1;
  for (let at = ENTRY_BYTES; at + ENTRY_BYTES <= headerBytes && header[at] !== END_OF_FIELDS; at += ENTRY_BYTES) {
    const name = header.subarray(at, at + 11);
    const code = String.fromCharCode(header[at + 11]);
    names.push(decode(name.includes(0) ? name.subarray(0, name.indexOf(0)) : name));
    fields.push({ code, type: typeOf(code, header[at + 16], header[at + 17]), start: width, width: header[at + 16] });
    width += header[at + 16];
  }
  if (headerBytes < ENTRY_BYTES || width > recordBytes || fields.some((field) => field.width === 0)) {
    throw new InputError("is not a dBASE table, or its header is damaged", { file: file.name });
  }
  if (headerBytes + count * recordBytes > file.size) {
    throw new InputError(`the file is truncated: it ends before its ${count} records do`, { file: file.name });
  }
  return {
    columns: distinctNames(names).map((name, index) => ({ name, type: fields[index].type })),
    count,
    async record(number) {
      const at = headerBytes + number * recordBytes;
      const bytes = reader.peek(at, recordBytes) ?? (await reader.load(at, recordBytes));
      return bytes[0] === DELETED ? undefined : fields.map((field) => valueOf(bytes, field, decode));
    },
  };
}

function typeOf(code: string, width: number, decimals: number): ColumnType {
  if (code === "L") return "bool";
  if (code === "D") return "datetime";
  if (code === "I" && width === 4) return "int";
  if (code !== "N" && code !== "F") return "string";
  if (decimals > 0 || width > 20) return "double";
  return width < 10 ? "int" : "long";
}

function valueOf(record: Buffer, { code, type, start, width }: Field, decode: Decode): Value {
  if (code === "I" && width === 4) return record.readInt32LE(start);
  let end = start + width;
  while (end > start && (record[end - 1] === SPACE || record[end - 1] === 0)) end--;
  if (end === start) return null;
  if (type === "string") return decode(record.subarray(start, end)).trimStart();
  const text = record.toString("latin1", start, end).trim();
  if (type === "bool") return /^[TYFN]$/i.test(text) ? /[TY]/i.test(text) : null;
  if (type === "datetime")
    return /^\d{8}$/.test(text) && Number(text) > 0 ? text.replace(/(....)(..)/, "$1-$2-") : null;
  // A null number is written as asterisks.
  const number = text === "" ? NaN : Number(text.replace(",", "."));
  if (!Number.isFinite(number)) return null;
  if (type === "double") return number;
  const whole = /^[-+]?\d+$/.test(text) && !Number.isSafeInteger(number) ? BigInt(text) : number;
  const fits = typeof whole === "bigint" ? BigInt.asIntN(64, whole) === whole : Number.isSafeInteger(whole);
  if (fits && (type === "long" || (number | 0) === number)) return whole;
  throw new InputError(`its .dbf holds ${text} in a column of whole numbers`);
}
