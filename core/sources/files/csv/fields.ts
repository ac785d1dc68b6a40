// Decides how each CSV column is read, once all its cells have been seen. A column that could be read in two ways stays
// text, with a warning that names the option to set.
import { InputError } from "../../../base/errors.ts";
import type { Column } from "../../../filter/expression.ts";
import { requireColumn } from "../../../filter/names.ts";
import { distinctNames } from "../column-names.ts";
import type { CellFormat, ColumnProfile } from "./columns.ts";
import type { CsvLayout, CsvOptions } from "./layout.ts";
import type { DecimalMark } from "./numbers.ts";

export interface Field extends Column, CellFormat {
  /** The column's index in a row. */
  readonly cell: number;
}

export type Warn = (message: string, line?: number) => void;

export function fieldsOf(
  columns: readonly ColumnProfile[],
  layout: CsvLayout,
  options: CsvOptions,
  warn: Warn,
): Field[] {
  const { header, geometryColumns } = layout;
  const names = distinctNames(header);
  const named = names.map((name): Column => ({ name, type: "string" }));
  const texts = new Set(options.text?.map((name) => requireColumn(named, name)));
  const fileMark = options.decimal ?? markOf(columns, layout);
  if ("x" in geometryColumns && !geometryColumns.degrees && !options.decimal)
    checkCoordinates([columns[geometryColumns.x], columns[geometryColumns.y]], fileMark);

  return columns.flatMap((column, cell): Field[] => {
    if (
      ("geometry" in geometryColumns && cell === geometryColumns.geometry) ||
      (header[cell].trim() === "" && column.isEmpty)
    )
      return [];
    const name = names[cell];
    // A column that is numeric only with a decimal point uses it. A comma needs more evidence, as "1,2" may be a list.
    const mark = column.mark() === "." ? "." : (fileMark ?? ".");
    const order = column.orders.find((fitting) => fitting === options.dates) ?? column.orders[0];
    const ambiguity = ambiguityOf(column, mark, fileMark !== undefined, options.dates !== undefined);
    if (ambiguity && !texts.has(cell)) warn(`"${name}" is read as text, since ${ambiguity}`, column.outlier()?.line);
    return [{ name, type: ambiguity || texts.has(cell) ? "string" : column.type(mark), cell, mark, order }];
  });
}

function ambiguityOf(
  column: ColumnProfile,
  mark: DecimalMark,
  knowsMark: boolean,
  knowsOrder: boolean,
): string | undefined {
  const { ambiguousNumber, ambiguousDate, orders } = column;
  const type = column.type(mark);
  const outlier = column.outlier();
  if (type === "string" && outlier) return `${JSON.stringify(outlier.cell.slice(0, 40))} is no number`;
  if (type === "string") return column.mark() && 'its commas may not be decimal marks: set the option "decimal"';
  if (type === "datetime") {
    const isUnclear = ambiguousDate && orders.length > 1 && !knowsOrder;
    return isUnclear ? `"${ambiguousDate}" may have its day or its month first: set the option "dates"` : undefined;
  }
  return ambiguousNumber && !knowsMark && !column.mark() ? eitherMark(ambiguousNumber) : undefined;
}

function eitherMark(cell: string): string {
  return `"${cell}" is one number with a decimal point and another with a decimal comma: set the option "decimal"`;
}

/** Refuses a coordinate such as 600,000, whose one mark may be either a decimal mark or a thousands separator. */
function checkCoordinates(columns: readonly ColumnProfile[], mark: DecimalMark = "."): void {
  const unclear = columns.find(
    ({ ambiguousNumber }) => ambiguousNumber && !ambiguousNumber.includes(mark),
  )?.ambiguousNumber;
  if (unclear) throw new InputError(`the coordinate ${eitherMark(unclear)}`);
}

/**
 * Finds the file's decimal mark: from the coordinates, else a point if the delimiter is a comma, else from the other
 * numeric columns if they agree.
 */
function markOf(columns: readonly ColumnProfile[], { geometryColumns, delimiter }: CsvLayout): DecimalMark | undefined {
  const ofCoordinates =
    "x" in geometryColumns ? (columns[geometryColumns.x].mark() ?? columns[geometryColumns.y].mark()) : undefined;
  if (ofCoordinates) return ofCoordinates;
  // Degrees are below 1,000, so a mark before three digits must be a decimal mark.
  const inDegrees =
    "x" in geometryColumns && geometryColumns.degrees
      ? /[.,]/.exec(columns[geometryColumns.y].ambiguousNumber ?? "")
      : undefined;
  if (inDegrees) return inDegrees[0] as DecimalMark;
  if (delimiter === ",") return ".";
  const marks = new Set(columns.flatMap((column) => column.mark() ?? []));
  return marks.size === 1 ? [...marks][0] : undefined;
}
