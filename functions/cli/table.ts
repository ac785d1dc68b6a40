// Formats rows as aligned text for a terminal.

import stringWidth from "string-width";
import { formatJson } from "../../core/api/base.ts";
import { printable } from "./terminal.ts";

/** Rows of cells under a header. */
export interface Table {
  readonly header: readonly string[];
  readonly rows: AsyncIterable<readonly (readonly unknown[])[]> | Iterable<readonly (readonly unknown[])[]>;
}

interface Cell {
  readonly lines: readonly string[];
  readonly isNumber: boolean;
}

/** A longer table is printed in pages, each with its own header and column widths, so that it can be streamed. */
const PAGE_ROWS = 10_000;
/** A wider value is shown whole, but does not widen its column for the other rows. */
const MAX_COLUMN_WIDTH = 200;
const GAP = "  ";

export function cellText(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  return typeof value === "object" ? formatJson(value) : String(value);
}

/** Numbers are aligned to the right, a cell may span several lines, and a wide character counts as two columns. */
export async function* formatTable({ header, rows }: Table): AsyncGenerator<string> {
  let page: Cell[][] = [];
  let isFirst = true;
  for await (const batch of rows) {
    for (const row of batch) {
      if (page.push(row.map(cellOf)) < PAGE_ROWS) continue;
      yield (isFirst ? "" : "\n") + formatPage(header, page);
      [page, isFirst] = [[], false];
    }
  }
  if (isFirst || page.length > 0) yield (isFirst ? "" : "\n") + formatPage(header, page);
}

function cellOf(value: unknown): Cell {
  const text = cellText(value).replace(/\r\n?/g, "\n").replaceAll("\t", "    ");
  return { lines: printable(text).split("\n"), isNumber: typeof value === "number" || typeof value === "bigint" };
}

function formatPage(names: readonly string[], rows: readonly Cell[][]): string {
  const header = names.map((name, column) => ({ ...cellOf(name), isNumber: rows.some((row) => row[column].isNumber) }));
  const widths = names.map(() => 1);
  for (const row of [header, ...rows]) {
    row.forEach(({ lines }, column) => {
      for (const line of lines)
        widths[column] = Math.min(MAX_COLUMN_WIDTH, Math.max(widths[column], stringWidth(line)));
    });
  }
  const rule = widths.map((width) => ({ lines: ["─".repeat(width)], isNumber: false }));
  return [header, rule, ...rows].map((row) => formatRow(row, widths)).join("");
}

function formatRow(row: readonly Cell[], widths: readonly number[]): string {
  const height = Math.max(1, ...row.map(({ lines }) => lines.length));
  let text = "";
  for (let index = 0; index < height; index++) {
    const cells = row.map(({ lines, isNumber }, column) => {
      const line = lines[index] ?? "";
      const padding = " ".repeat(Math.max(0, widths[column] - stringWidth(line)));
      return isNumber ? padding + line : line + padding;
    });
    text += `${cells.join(GAP).trimEnd()}\n`;
  }
  return text;
}
