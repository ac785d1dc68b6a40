import { cellText, type Table } from "../table.ts";
import { printable } from "../terminal.ts";

/** Matches text that a spreadsheet would run as a formula, even after spaces or with full-width characters. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/;

/**
 * Writes RFC 4180 CSV, with line feeds. Text that looks like a formula is prefixed with an apostrophe; numbers are not.
 */
export async function* formatCsv({ header, rows }: Table, forTerminal: boolean): AsyncGenerator<string> {
  const linesOf = (batch: readonly (readonly unknown[])[]): string => {
    const text = batch.map((row) => `${row.map(fieldOf).join(",") || '""'}\n`).join("");
    return forTerminal ? printable(text) : text;
  };
  yield linesOf([header]);
  for await (const batch of rows) yield linesOf(batch);
}

function fieldOf(value: unknown): string {
  const plain = cellText(value);
  const text = typeof value === "string" && FORMULA.test(plain) ? `'${plain}` : plain;
  // Semicolons and tabs are quoted too, since a spreadsheet may be set to split at them.
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
