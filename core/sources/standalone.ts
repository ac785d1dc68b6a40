// Opens a source that a user names outside any map, for `openSource` and the data commands. Unlike a layer's source, it
// follows its file from one version to the next.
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
  /** Overrides the source's CRS, or supplies one if it has none. */
  readonly crs?: string | undefined;
  /** How to read the source: the same as a layer's `options`. */
  readonly options?: Readonly<Record<string, unknown>> | undefined;
}

export interface StandaloneSource {
  /** Opens the source's current version. */
  current(): Promise<CapableSource>;
  begin(): Promise<Editor>;
  close(): Promise<void>;
}

export interface StandaloneSettings extends SourceOptions, Pick<OpenOptions, "onProgress" | "signal" | "thorough"> {
  /** The source will be read only once, so a format with no index is not worth an indexed copy. */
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

/**
 * Follows a symbolic link, which may lead out of its folder since that folder is not a workspace. The link is kept if
 * its target's name suggests another format.
 */
function linkTarget(path: string): string {
  const target = existsSync(path) ? realpathSync(path) : path;
  return formatOf(target) === formatOf(path) ? target : path;
}

/** Returns the source with another CRS. The result has no `header`, so that no copy inherits the CRS in that header. */
function overrideCrs(source: CapableSource, crs: string): CapableSource {
  const { name, version, live, warnings, pushdown, keyColumn } = source;
  const schema = { ...source.schema, crs: [crs] };
  return { name, version, live, warnings, pushdown, keyColumn, schema, scan: (scan) => source.scan(scan) };
}
