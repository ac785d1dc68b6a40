import { cellText, type Grid } from "../table.ts";
import { printable } from "../terminal.ts";

/** What a spreadsheet would run as a formula, even after spaces and in full-width forms. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/;

/** RFC 4180, with line feeds. Text that looks like a formula gets an apostrophe before it, and numbers never do. */
export async function* formatCsv({ header, rows }: Grid, forTerminal: boolean): AsyncGenerator<string> {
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
