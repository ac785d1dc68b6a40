import { InputError } from "../../base/errors.ts";
import { readVersions } from "../../map/freshness.ts";
import { sourceReference } from "../../map/load-layer.ts";
import type { LoadedMap } from "../../map/load.ts";
import { ABSENT, hashJson } from "../../map/versions.ts";
import { sourceKeys } from "../../sources/reference.ts";
import type { Release } from "../../state/release.ts";
import type { Storage } from "../../storage/storage.ts";

export interface SourceStatus {
  readonly source: string;
  /** As it is now. It is `null` for a file that is missing, and for any other source if the map does not load. */
  readonly version: string | null;
  /** As the last successful publish saw it. It is `null` if that one did not read it. */
  readonly publishedVersion: string | null;
}

/** The versions of a map's sources at one time. */
export interface SourceVersions {
  /** By workspace key. */
  readonly files: ReadonlyMap<string, string>;
  /** These give the version of a source that is no file. */
  readonly layers: readonly { readonly source: string; readonly version: string }[];
}

/** The sources that layers name, each once. A URL or a path outside the workspace is left out: it may be private. */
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

/** For a map that does not load. The last good one, if there is one, still tells the versions of its tables. */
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

/** A lone file's version is its ETag, so that whoever uploaded it can recognise it. */
function versionIn({ files, layers }: SourceVersions, reference: string): string | null {
  const versions = sourceKeys(reference).map((key) => files.get(key) ?? ABSENT);
  if (versions[0] === ABSENT) return null;
  if (versions.length > 1) return hashJson(versions);
  const version = versions.at(0) ?? layers.find(({ source }) => source === reference)?.version;
  return version?.replaceAll('"', "") ?? null;
}
