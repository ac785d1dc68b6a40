// Parses a source reference: the text of a layer's `source`, such as `roads.fgb`, `all.zip#roads` or `db:main/roads`.
import { InputError } from "../base/errors.ts";

export type FileFormat = "flatgeobuf" | "geojson" | "csv" | "shapefile" | "zip" | "geopackage" | "geotiff";

/** `member` is the text after the `#` in a reference to a zip file or a GeoPackage. */
export interface FileReference {
  readonly kind: FileFormat;
  readonly key: string;
  readonly member?: string | undefined;
}

/** `rest` is the text after the colon. */
export interface SchemeReference {
  readonly kind: "db" | "graticule" | "memory";
  readonly rest: string;
}

export type Reference = FileReference | SchemeReference;

const EXTENSIONS: readonly [RegExp, FileFormat][] = [
  [/\.(geojson|json|geojson[ls]|geojsonseq|ndjson|jsonl|ldjson)(\.gz)?$/i, "geojson"],
  [/\.(csv|tsv|psv|txt)(\.gz)?$/i, "csv"],
  [/\.shp$/i, "shapefile"],
  [/\.(zip|shz)$/i, "zip"],
  [/\.gpkg$/i, "geopackage"],
  [/\.(tiff?|g(eo)?tiff?|cog)$/i, "geotiff"],
];

export const SHAPEFILE_COMPANIONS: readonly string[] = ["shx", "dbf", "prj", "cpg"];

export function parseReference(reference: string): Reference {
  const scheme = /^(db|graticule|memory):(.*)$/s.exec(reference);
  if (scheme) return { kind: scheme[1] as SchemeReference["kind"], rest: scheme[2] };
  const [, key = reference, member] = /^(.*?\.(?:zip|shz|gpkg))#(.+)$/is.exec(reference) ?? [];
  return { kind: formatOf(key) ?? "flatgeobuf", key, member };
}

export function formatOf(name: string): FileFormat | undefined {
  return EXTENSIONS.find(([extension]) => extension.test(name))?.[1];
}

/** Returns the keys of the files that a source may be read from, whether they exist or not. The main file is first. */
export function sourceKeys(reference: string): string[] {
  const parsed = parseReference(reference);
  if (!("key" in parsed)) return [];
  if (parsed.kind !== "shapefile") return [parsed.key];
  const stem = parsed.key.slice(0, -"shp".length);
  return [
    parsed.key,
    ...SHAPEFILE_COMPANIONS.flatMap((extension) => [stem + extension, stem + extension.toUpperCase()]),
  ];
}

/** The message does not repeat the reference, which may be a URL with a password in it. */
export function urlInPlaceOfConnection(): InputError {
  return new InputError("write db:<connection>/<table>, and put the URL in TILEPRESS_DB_<CONNECTION>", {
    file: "db:…",
  });
}
