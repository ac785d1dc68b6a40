// The work of `tilepress info` for a GeoTIFF: prints its size, overviews, CRS and bands.

import { locateFile } from "../../../core/api/base.ts";
import { openRaster, readDistribution, SKIA_DECODER, type RasterSource } from "../../../core/api/data.ts";
import { formatTable } from "../table.ts";
import { print, printable } from "../terminal.ts";
import type { SourceFlags } from "./flags.ts";
import { printJson } from "./print-results.ts";

interface BandFacts {
  readonly band: number;
  readonly name: string | null;
  readonly unit: string | null;
  /** The range of the sample of cells that contrast enhancement uses, after the band's scale and offset. */
  readonly least: number | null;
  readonly greatest: number | null;
}

export async function printRasterInfo(location: string, flags: SourceFlags & { json?: boolean }): Promise<void> {
  const { storage, key } = locateFile(location);
  const source = await openRaster(storage, key, { imageDecoder: SKIA_DECODER });
  const [size, ...overviews] = source.levels.map(({ width, height }) => [width, height]);
  const { name, sampleType: type, envelope: bounds } = source;
  const crs = flags.sourceCrs ?? source.crs[0] ?? null;
  const nodata = source.nodata === undefined ? null : String(source.nodata);
  const bands: BandFacts[] = [];
  for (const band of source.bands.keys()) bands.push(await factsOf(source, band));
  const warnings = source.warnings.map(({ message }) => message);
  if (flags.json) return printJson({ name, size, overviews, type, nodata, crs, bounds, bands, warnings });

  const lines = [
    name,
    `cells      ${size.join("x")} of ${type}${source.palette ? ", with a palette" : ""}`,
    `overviews  ${overviews.map((sides) => sides.join("x")).join(", ") || "none"}`,
    `nodata     ${nodata ?? "none"}`,
    `crs        ${crs ?? "none"}`,
    `bounds     ${bounds.join(",")}`,
    ...warnings.map((warning) => `warning    ${warning}`),
  ];
  console.log(`${printable(lines.join("\n"))}\n`);
  await print(formatTable({ header: Object.keys(bands[0]), rows: [bands.map((facts) => Object.values(facts))] }));
}

async function factsOf(source: RasterSource, band: number): Promise<BandFacts> {
  const { name = null, unit = null } = source.bands[band];
  const { values } = await readDistribution(source, band);
  const [least, greatest] = [values.at(0), values.at(-1)].map((value) =>
    value === undefined ? null : Number(value.toPrecision(7)),
  );
  return { band: band + 1, name, unit, least, greatest };
}
