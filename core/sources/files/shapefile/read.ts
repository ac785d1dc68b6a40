// Reads a Shapefile as a stream, pairing each shape of the .shp with its record in the .dbf.
import * as v from "valibot";
import { InputError, type Warning } from "../../../base/errors.ts";
import { markedEncoding } from "../../../base/text.ts";
import { GeometrySummary } from "../../infer-schema.ts";
import { checkOptions } from "../../options.ts";
import type { Row } from "../../row.ts";
import type { Dataset, InputFile } from "../input.ts";
import { encodingNamed } from "./code-pages.ts";
import { openDbase, type DbaseTable } from "./dbf.ts";
import { readShapes } from "./shp.ts";

/** The most that is read of a .prj or .cpg file. */
const MAX_TEXT_BYTES = 64 << 10;
const GUESSED =
  'some text is not UTF-8, and was read as Windows-1252: a .cpg file or the option "encoding" can name another';

export async function readShapefile(shp: InputFile, others: readonly InputFile[], options: unknown): Promise<Dataset> {
  const { encoding } = checkOptions({ encoding: v.optional(v.string()) }, options);
  const [shx, dbf, prj, cpg] = [".shx", ".dbf", ".prj", ".cpg"].map((extension) =>
    others.find(({ name }) => name.toLowerCase().endsWith(extension)),
  );
  const warnings: Warning[] = [];
  function warn(message: string): void {
    if (!warnings.some((warning) => warning.message === message)) warnings.push({ file: shp.name, message });
  }
  if (!dbf) warn("there is no .dbf file beside it, so its features have no attributes");
  const table =
    dbf && (await openDbase(dbf, encodingNamed(encoding ?? (await readSmallText(cpg))), () => warn(GUESSED)));

  // The schema needs a pass over the records, because the header does not say whether they have M values or parts.
  const summary = new GeometrySummary();
  for await (const rows of readRows(shp, shx, table)) for (const { geometry } of rows) summary.add(geometry);
  const crs = await readSmallText(prj);
  return {
    schema: summary.schema(table?.columns ?? [], crs ? [crs] : []),
    warnings,
    rows: () => readRows(shp, shx, table),
  };
}

async function* readRows(
  shp: InputFile,
  shx: InputFile | undefined,
  table: DbaseTable | undefined,
): AsyncGenerator<Row[]> {
  let count = 0;
  for await (const shapes of readShapes(shp, shx)) {
    const rows: Row[] = [];
    for (const geometry of shapes) {
      const values = table && count < table.count ? await table.record(count) : [];
      if (values) rows.push({ geometry, values });
      count++;
    }
    yield rows;
  }
  if (table && count !== table.count) {
    throw new InputError(
      `has ${count} shapes, but its .dbf has ${table.count} records: they are of different versions`,
    );
  }
}

async function readSmallText(file: InputFile | undefined): Promise<string> {
  const bytes = (await file?.read(0, MAX_TEXT_BYTES)) ?? new Uint8Array();
  return new TextDecoder(markedEncoding(bytes) ?? "utf-8").decode(bytes).replaceAll("\0", "").trim();
}
