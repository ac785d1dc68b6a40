import { existsSync, realpathSync } from "node:fs";
import { inFile, InputError } from "../base/errors.ts";
import { resolveCrs } from "../crs/lookup.ts";
import type { CapableSource, Editor } from "./capabilities.ts";
import { openFlatGeobuf } from "./flatgeobuf/reader.ts";
import { locateSource, type SourceLocation } from "./locate.ts";
import { openFeatureSource, openOriginal, type OpenOptions } from "./open.ts";
import { formatOf, parseReference } from "./reference.ts";
import { SCRATCH_KEY } from "./scratch.ts";

/** A path or `s3://` URL of a file, `db:<connection>/<table>`, `graticule:<steps>`, or GeoJSON itself. */
export type SourceInput = string | URL | object;

export interface SourceOptions {
  /** Overrides or supplies the source's own. */
  readonly crs?: string | undefined;
  /** How to read it: the same as a layer's `options`. */
  readonly options?: Readonly<Record<string, unknown>> | undefined;
}

/** A source that a user named, through all its versions. */
export interface StandaloneSource {
  /** The version that is there now. */
  current(): Promise<CapableSource>;
  begin(): Promise<Editor>;
  close(): Promise<void>;
}

export interface StandaloneSettings extends SourceOptions, Pick<OpenOptions, "onProgress" | "signal" | "thorough"> {
  /** It is read just once, so a format with no index is not worth a copy. */
  readonly once?: boolean | undefined;
}

export async function openStandaloneSource(
  input: SourceInput,
  { crs, once, ...settings }: StandaloneSettings,
): Promise<StandaloneSource> {
  const { storage, reference } = await locate(input);
  const { kind } = parseReference(reference);
  const isTable = kind === "db" || kind === "geopackage";
  const open = (): Promise<CapableSource> =>
    (isTable || once ? openOriginal : openFeatureSource)(storage, reference, settings);
  const withCrs = (source: CapableSource): CapableSource => (crs === undefined ? source : overrideCrs(source, crs));
  if (crs !== undefined) await resolveCrs(crs);
  const first = await open();
  const isFixed = isTable || once || kind === "graticule";

  async function begin(): Promise<Editor> {
    if (first.begin) return first.begin();
    if (kind !== "flatgeobuf") {
      throw new InputError('cannot be edited in this format: "tilepress import" makes FlatGeobuf of it', {
        file: reference,
      });
    }
    const { editFlatGeobuf } = await import("./flatgeobuf/edit/editor.ts");
    return editFlatGeobuf(await openFlatGeobuf(storage, reference), storage, reference);
  }
  return {
    current: async () => withCrs(isFixed ? first : await open()),
    async begin() {
      const editor = await begin();
      return Object.create(editor, { source: { get: () => withCrs(editor.source) } }) as Editor;
    },
    close: async () => first.close?.(),
  };
}

async function locate(input: SourceInput): Promise<SourceLocation> {
  if (typeof input === "string" || input instanceof URL) return locateSource(input, linkTarget);
  const { storeFeatures } = await import("./memory.ts");
  const storage = await storeFeatures(input).catch((error: unknown) => Promise.reject(inFile(error, SCRATCH_KEY)));
  return { storage, reference: SCRATCH_KEY };
}

/** A link that the user named may lead out of its folder, which is no workspace. The format goes by the name. */
function linkTarget(path: string): string {
  const target = existsSync(path) ? realpathSync(path) : path;
  return formatOf(target) === formatOf(path) ? target : path;
}

/** The same source under another CRS. It is no longer taken for FlatGeobuf, whose header would say otherwise. */
function overrideCrs(source: CapableSource, crs: string): CapableSource {
  const { name, version, live, warnings, pushdown, keyColumn } = source;
  const schema = { ...source.schema, crs: [crs] };
  return { name, version, live, warnings, pushdown, keyColumn, schema, scan: (scan) => source.scan(scan) };
}
