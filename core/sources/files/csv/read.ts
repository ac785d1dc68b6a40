// Reads a CSV file in two streaming passes: the first infers the columns' types, and the second returns the features.
import { InputError, type Warning } from "../../../base/errors.ts";
import { GeometrySummary } from "../../infer-schema.ts";
import { withLineNumber, type Dataset, type InputFile } from "../input.ts";
import { readText } from "../text.ts";
import { cellValue, ColumnProfile } from "./columns.ts";
import { fieldsOf, type Warn } from "./fields.ts";
import { geometryOf } from "./geometry.ts";
import { checkCsvOptions, findLayout, type CsvLayout } from "./layout.ts";
import { skipNonDataRows } from "./non-data-rows.ts";
import type { DecimalMark } from "./numbers.ts";
import { readRecords, type CsvRecord } from "./records.ts";

const START_CHARACTERS = 256 << 10;

/** The result of the first pass. */
interface TableProfile {
  readonly columns: readonly ColumnProfile[];
  readonly geometries: GeometrySummary;
  readonly crs: readonly string[];
}

export async function readCsv(file: InputFile, given: unknown): Promise<Dataset> {
  const options = checkCsvOptions(given);
  const layout = findLayout(await readStart(readText(file, options.encoding)), options);
  const warnings: Warning[] = [];
  const warn: Warn = (message, line) => warnings.push({ file: file.name, message, line });
  const records = (onSkip: Warn): AsyncIterable<CsvRecord[]> =>
    skipNonDataRows(readRecords(readText(file, options.encoding), layout), layout, ({ line }) =>
      onSkip("a row of units, totals or notes is left out", line),
    );
  const { columns, geometries, crs } = await profileRows(records(warn), layout, options.decimal, warn);
  const fields = fieldsOf(columns, layout, options, warn);
  const declared = fields.map(({ name, type }) => ({ name, type }));
  return {
    schema: geometries.schema(declared, crs),
    warnings,
    async *rows() {
      for await (const batch of records(() => undefined)) {
        yield batch.map(({ cells }) => ({
          geometry: geometryOf(cells, layout, options.decimal).geometry,
          values: fields.map((field) => cellValue(cells[field.cell] ?? "", field)),
        }));
      }
    },
  };
}

async function readStart(texts: AsyncIterable<string>): Promise<string> {
  let start = "";
  for await (const text of texts) if ((start += text).length >= START_CHARACTERS) break;
  return start;
}

async function profileRows(
  records: AsyncIterable<CsvRecord[]>,
  layout: CsvLayout,
  mark: DecimalMark | undefined,
  warn: Warn,
): Promise<TableProfile> {
  const columns = layout.header.map(() => new ColumnProfile());
  const geometries = new GeometrySummary();
  const inDegrees = "x" in layout.geometryColumns && layout.geometryColumns.degrees;
  const withoutGeometry = { count: 0, line: 0 };
  let beyondPole: number | undefined;
  let firstSrid: number | undefined;
  for await (const batch of records) {
    for (const { cells, line } of batch) {
      try {
        const { geometry, srid } = geometryOf(cells, layout, mark);
        geometries.add(geometry);
        firstSrid ??= srid;
        if (srid && srid !== firstSrid) throw new InputError(`its geometries mix the SRIDs ${firstSrid} and ${srid}`);
        if (!geometry && withoutGeometry.count++ === 0) withoutGeometry.line = line;
        if (inDegrees && geometry?.type === "Point" && Math.abs(geometry.xy[1]) > 90) beyondPole ??= line;
      } catch (error) {
        throw withLineNumber(error, line);
      }
      for (let cell = 0; cell < Math.min(cells.length, columns.length); cell++) columns[cell].add(cells[cell], line);
    }
  }
  if (withoutGeometry.count === 1) warn("a row has no geometry", withoutGeometry.line);
  if (withoutGeometry.count > 1)
    warn(`${withoutGeometry.count} rows have no geometry, and this is the first`, withoutGeometry.line);
  if (beyondPole) warn("a latitude is beyond 90 degrees: are the columns swapped, or in another CRS?", beyondPole);
  return { columns, geometries, crs: firstSrid ? [`EPSG:${firstSrid}`] : [] };
}
