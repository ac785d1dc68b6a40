// Splits streamed CSV text into rows of cleaned cells, and tracks their line numbers for messages.
import { finished } from "node:stream/promises";
import { CsvError, parse } from "csv-parse";
import { InputError } from "../../../base/errors.ts";
import { MAX_FEATURE_BYTES, tooLarge } from "../input.ts";
import { dialect, type CsvLayout } from "./layout.ts";

export interface CsvRecord {
  readonly line: number;
  /** The cells are trimmed. Any cells beyond the header's width are empty. */
  readonly cells: readonly string[];
}

/** Streams the rows below the header. Skips blank rows, and the repeated header of files that were concatenated. */
export async function* readRecords(texts: AsyncIterable<string>, layout: CsvLayout): AsyncGenerator<CsvRecord[]> {
  const header = layout.header.map((name) => name.trim());
  const parser = parse({ ...dialect(layout.delimiter), max_record_size: MAX_FEATURE_BYTES });
  const parsed: string[][] = [];
  parser.on("data", (cells: string[]) => parsed.push(cells));
  const ended = finished(parser);
  // A failure is handled where `ended` is awaited. Until then it must not count as an unhandled rejection.
  ended.catch(() => undefined);
  let line = layout.line;

  function take(): CsvRecord[] {
    const records: CsvRecord[] = [];
    for (const raw of parsed.splice(0)) {
      const cells = raw.map(cleaned);
      const isBlank = cells.every((cell) => cell === "" || cell === "\x1a");
      if (!isBlank && !header.every((name, column) => name === (cells[column] ?? ""))) {
        if (cells.length > header.length) checkSurplus(cells, header.length, line);
        records.push({ line, cells });
      }
      line++;
      for (const cell of raw) if (cell.includes("\n")) line += cell.split("\n").length - 1;
    }
    return records;
  }

  try {
    let skipped = layout.offset;
    for await (const text of texts) {
      const rest = text.slice(skipped);
      skipped = Math.max(0, skipped - text.length);
      if (await new Promise((resolve) => parser.write(rest, resolve))) await ended;
      yield take();
    }
    parser.end();
    await ended;
    yield take();
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    take();
    if (error.code === "CSV_MAX_RECORD_SIZE") throw tooLarge(line);
    const isOpen = error.code === "CSV_QUOTE_NOT_CLOSED";
    throw new InputError(isOpen ? "a quote is never closed, or the file is truncated" : error.message, { line });
  } finally {
    parser.destroy();
  }
}

/** Trims a cell, normalises its line breaks, and unwraps the `="007"` with which spreadsheets keep leading zeros. */
function cleaned(raw: string): string {
  const cell = (raw.includes("\0") ? raw.replaceAll("\0", "") : raw).trim();
  if (cell.startsWith('="') && cell.indexOf('"', 2) === cell.length - 1) return cell.slice(2, -1);
  return cell.includes("\r") ? cell.replace(/\r\n?/g, "\n") : cell;
}

function checkSurplus(cells: readonly string[], width: number, line: number): void {
  if (cells.slice(width).every((cell) => cell === "")) return;
  const reason = `a row has ${cells.length} values and the header ${width}: a value that holds the delimiter needs quotes`;
  throw new InputError(reason, { line });
}
