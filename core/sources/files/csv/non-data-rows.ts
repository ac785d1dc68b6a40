// Skips the rows that people write around a table: a row of units below the header, and totals and notes at the end.
import { isMissing } from "./columns.ts";
import type { CsvLayout } from "./layout.ts";
import type { CsvRecord } from "./records.ts";

const UNIT = /^[([]?(-|°.?|deg\w*|decimal degrees|dd|m|met(er|re)s?|ft|feet)[)\]]?$/i;
const TOTAL = /^((grand )?total(s|e|es)?|sum|summe|gesamt|totaal|合計|合计|итого):?$/i;
/** A longer run of rows at the end of a table is data, whatever it looks like. */
const MAX_FOOTER_ROWS = 20;

export async function* skipNonDataRows(
  batches: AsyncIterable<readonly CsvRecord[]>,
  { geometryColumns, header }: CsvLayout,
  onSkip: (note: CsvRecord) => void,
): AsyncGenerator<CsvRecord[]> {
  const column = "y" in geometryColumns ? geometryColumns.y : geometryColumns.geometry;
  let sum = 0;
  let count = 0;
  const footer: CsvRecord[] = [];

  function isFooter(cells: readonly string[]): boolean {
    const cell = cells[column] ?? "";
    // A filling station may be called Total too, but its latitude is not the sum of the latitudes above it.
    const isSum = count > 1 && Math.abs(numberIn(cell) - sum) < 1e-6 * Math.abs(sum);
    if ((isSum || isMissing(cell)) && cells.some((text) => TOTAL.test(text))) return true;
    const isText = cell === "" && header.length > 2 && !/^[-+\d., ]*$/.test(cells[0]);
    return isText && cells.every((text, index) => index === 0 || text === "");
  }

  /** If the geometry's column has no unit, as with WKT, every cell that is not empty must look like a unit. */
  function isUnits(cells: readonly string[]): boolean {
    if (UNIT.test(cells[column] ?? "")) return cells.every((text) => !/^-?\d/.test(text));
    return cells.every((text) => text === "" || UNIT.test(text) || /^[([]\D.*[)\]]$/.test(text));
  }

  for await (const batch of batches) {
    const rows: CsvRecord[] = [];
    for (const record of batch) {
      const cell = record.cells[column] ?? "";
      if (count === 0 && isUnits(record.cells)) {
        onSkip(record);
      } else if (count > 0 && footer.length < MAX_FOOTER_ROWS && isFooter(record.cells)) {
        footer.push(record);
      } else {
        if (footer.length > 0) rows.push(...footer.splice(0));
        rows.push(record);
        sum += numberIn(cell) || 0;
        count++;
      }
    }
    yield rows;
  }
  footer.forEach(onSkip);
}

function numberIn(cell: string): number {
  return cell.length > 40 ? NaN : Number(cell) || Number(cell.replace(",", "."));
}
