// Validates the CSV options, and detects a file's header line, delimiter and geometry columns.
import { parse, type Options } from "csv-parse/sync";
import * as v from "valibot";
import { InputError } from "../../../base/errors.ts";
import { checkColumnCount } from "../../infer-schema.ts";
import { checkOptions } from "../../options.ts";
import { DATE_ORDERS, type DateOrder } from "./dates.ts";

export interface CsvOptions {
  readonly x?: string | undefined;
  readonly y?: string | undefined;
  readonly geometry?: string | undefined;
  readonly delimiter?: string | undefined;
  readonly decimal?: "." | "," | undefined;
  readonly dates?: DateOrder | undefined;
  readonly encoding?: string | undefined;
  /** The columns that stay text, whatever they look like. */
  readonly text?: readonly string[] | undefined;
}

/** Where a table starts in its file, and where its geometry is. */
export interface CsvLayout {
  /** The position of the header, as a character offset and as a line number. */
  readonly offset: number;
  readonly line: number;
  readonly delimiter: string;
  readonly header: readonly string[];
  readonly geometryColumns:
    { readonly x: number; readonly y: number; readonly degrees: boolean } | { readonly geometry: number };
}

/** A title, notes and blank lines may come before the header. */
const HEADER_WITHIN_LINES = 100;
const DELIMITERS = [",", ";", "\t", "|"];

// Patterns for column names, best first. They are matched after accents, units and punctuation are removed.
const GEOMETRY = [
  /^(wkt|ewkt|wktgeom|wktgeometry|geomwkt|geometrywkt)$/,
  /^(geometry|geom|thegeom|wkbgeometry|wkb|geojson|shape)$/,
];
const PAIRS: readonly { x: RegExp; y: RegExp; degrees: boolean }[] = [
  { x: /^(longitude|long?|lng)$/, y: /^(latitude|lat)$/, degrees: true },
  {
    x: /^(longitud|longitudine|langengrad|laengengrad|lange|lengtegraad|経度|经度|долгота)$/,
    y: /^(latitud|latitudine|breitengrad|breite|breedtegraad|緯度|纬度|широта)$/,
    degrees: true,
  },
  {
    x: /^(x|xcoord(inate)?|coordx|pointx|easting|east|rechtswert)$/,
    y: /^(y|ycoord(inate)?|coordy|pointy|northing|north|hochwert)$/,
    degrees: false,
  },
  { x: /longitude|^(lon|lng)(dd|deg|wgs84)$|.(lon|lng|long)$/, y: /latitude|^lat(dd|deg|wgs84)$|.lat$/, degrees: true },
];

export function checkCsvOptions(given: unknown): CsvOptions {
  const text = v.optional(v.pipe(v.string(), v.nonEmpty()));
  const delimiter = v.optional(v.pipe(v.string(), v.regex(/^([^"\r\n]|\\t|tab)$/, "give one character, or tab")));
  const decimal = v.optional(v.picklist([".", ","]));
  const entries = {
    x: text,
    y: text,
    geometry: text,
    delimiter,
    decimal,
    dates: v.optional(v.picklist(DATE_ORDERS)),
    encoding: text,
    text: v.optional(v.union([v.string(), v.array(v.string())])),
  };
  const options = checkOptions(entries, given);
  if (!options.x !== !options.y) throw new InputError('the options "x" and "y" go together');
  return { ...options, text: [options.text ?? []].flat(), delimiter: options.delimiter?.replace(/^(\\t|tab)$/, "\t") };
}

/** The header is the first line that, split at one of the delimiters, names geometry or coordinate columns. */
export function findLayout(start: string, options: CsvOptions): CsvLayout {
  if (start.trim() === "") throw new InputError("is empty");
  const declared = options.delimiter ?? /^"?sep=(.)"?\s*$/im.exec(start.slice(0, 16))?.[1];
  const lineStarts = /^/gm;
  let widest: string[] = [];
  for (let line = 1, offset = 0; line <= HEADER_WITHIN_LINES && offset < start.length; line++) {
    const candidates = (declared ? [declared] : DELIMITERS).map((delimiter) => ({
      delimiter,
      header: firstRecord(start.slice(offset), delimiter),
    }));
    for (const { delimiter, header } of candidates.sort((a, b) => b.header.length - a.header.length)) {
      checkColumnCount(header.length);
      const geometryColumns = findGeometryColumns(header, options);
      if (geometryColumns) return { offset, line, delimiter, header, geometryColumns };
      if (header.length > widest.length) widest = header;
    }
    lineStarts.lastIndex = offset + 1;
    offset = lineStarts.exec(start)?.index ?? start.length;
    if (start[offset - 1] === "\r" && start[offset] === "\n") offset++;
  }
  const found = `its columns are ${widest
    .slice(0, 12)
    .map((name) => JSON.stringify(name.slice(0, 30)))
    .join(", ")}`;
  const asked = options.geometry ?? (options.x && `${options.x}" and "${options.y}`);
  if (asked) throw new InputError(`has no column "${asked}": ${found}`);
  throw new InputError(
    `has no columns of longitude and latitude, or of WKT: ${found}. Name them with the options "x" and "y", or "geometry"`,
  );
}

function firstRecord(text: string, delimiter: string): string[] {
  try {
    return parse(text, { ...dialect(delimiter), to: 1 })[0] ?? [];
  } catch {
    return [];
  }
}

/** Returns the parser's options. Line ends may be mixed, rows may be short, and a quote inside a value is literal. */
export function dialect(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_quotes: true,
    relax_column_count: true,
    ltrim: true,
  };
}

function findGeometryColumns(header: readonly string[], options: CsvOptions): CsvLayout["geometryColumns"] | undefined {
  const named = (name: string = ""): number => {
    const exact = header.findIndex((cell) => cell.trim() === name);
    return exact >= 0 ? exact : header.findIndex((cell) => cell.trim().toLowerCase() === name.toLowerCase());
  };
  if (options.geometry) return named(options.geometry) < 0 ? undefined : { geometry: named(options.geometry) };
  if (options.x) {
    const [x, y] = [named(options.x), named(options.y)];
    return x < 0 || y < 0 ? undefined : { x, y, degrees: false };
  }
  const names = header.map(bareName);
  const only = (pattern: RegExp): number | undefined => {
    const found = names.flatMap((name, index) => (pattern.test(name) ? index : []));
    return new Set(found.map((index) => names[index])).size === 1 ? found[0] : undefined;
  };
  const [sure, likely] = GEOMETRY.map(only);
  // A column called "shape" often holds plain words, so any pair of coordinate columns is preferred to it.
  if (sure !== undefined || (likely !== undefined && names[likely] !== "shape"))
    return { geometry: (sure ?? likely) as number };
  for (const pair of PAIRS) {
    const [x, y] = [only(pair.x), only(pair.y)];
    if (x !== undefined && y !== undefined && x !== y) return { x, y, degrees: pair.degrees };
  }
  return likely === undefined ? undefined : { geometry: likely };
}

function bareName(cell: string): string {
  if (cell.length > 40) return "";
  return cell
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[([].*/s, "")
    .replace(/[^\p{L}\d]/gu, "");
}
