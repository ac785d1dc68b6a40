// Reports the current and the published version of each of a map's sources.
import { InputError } from "../../base/errors.ts";
import { hashJson } from "../../base/hash-json.ts";
import { readVersions } from "../../map/freshness.ts";
import { sourceReference } from "../../map/load-layer.ts";
import type { LoadedMap } from "../../map/load.ts";
import { ABSENT } from "../../map/versions.ts";
import { sourceKeys } from "../../sources/reference.ts";
import type { Release } from "../../state/release.ts";
import type { Storage } from "../../storage/storage.ts";

export interface SourceStatus {
  readonly source: string;
  /** The current version. It is `null` for a missing file, and for any other source if the map does not load. */
  readonly version: string | null;
  /** The version that the last successful publish read, or `null` if that publish did not read this source. */
  readonly publishedVersion: string | null;
}

/** The versions of a map's sources at one time. */
export interface SourceVersions {
  /** The versions of files, by their key in the workspace. */
  readonly files: ReadonlyMap<string, string>;
  /** The layers supply the versions of sources that are not files. */
  readonly layers: readonly { readonly source: string; readonly version: string }[];
}

/**
 * Returns the distinct sources of the layers. A URL or a path outside the workspace may be private, and is left out.
 */
export function referencesOf(layers: readonly { readonly source: string }[]): string[] {
  const references = layers.flatMap(({ source }) => {
    if (source.startsWith("db:") && !/^db:[\w-]+(\/|$)/.test(source)) return [];
    try {
      return sourceReference({ source });
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
  return [...new Set(references)];
}

export function loadedVersions({ dependencies, file, layers }: LoadedMap): SourceVersions {
  return {
    files: dependencies,
    layers: file.layers.map(({ source }, index) => ({ source, version: layers[index].source.version })),
  };
}

export function publishedVersions(release: Release | undefined): SourceVersions {
  return { files: new Map(Object.entries(release?.dependencies ?? {})), layers: release?.layers ?? [] };
}

/**
 * Reads the versions for a map that does not load. Those of its tables come from the last good map, if there is one.
 */
export async function readSourceVersions(
  workspace: Storage,
  references: readonly string[],
  lastGood: LoadedMap | undefined,
): Promise<SourceVersions> {
  const files = await readVersions(workspace, references.flatMap(sourceKeys));
  return { files, layers: lastGood ? loadedVersions(lastGood).layers : [] };
}

export function describeSource(source: string, present: SourceVersions, published: SourceVersions): SourceStatus {
  return { source, version: versionIn(present, source), publishedVersion: versionIn(published, source) };
}

/** The version of a source of one file is its ETag, so that whoever uploaded the file can recognise it. */
function versionIn({ files, layers }: SourceVersions, reference: string): string | null {
  const versions = sourceKeys(reference).map((key) => files.get(key) ?? ABSENT);
  if (versions[0] === ABSENT) return null;
  if (versions.length > 1) return hashJson(versions);
  const version = versions.at(0) ?? layers.find(({ source }) => source === reference)?.version;
  return version?.replaceAll('"', "") ?? null;
}
