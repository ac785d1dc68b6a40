// Converts versions and metadata to and from S3's headers.

import type { ObjectInfo } from "../storage.ts";
import type { ObjectHeaders } from "./requests.ts";

type Metadata = ObjectInfo["metadata"];

/**
 * The metadata field that holds a unique id for each write. A writer whose response was lost looks for its id there.
 */
export const WRITE_ID = "tilepress-write";

/** Returns the ETag without its quotes, which is the form that bucket events use. */
export function versionOfEtag(etag: string | undefined): string {
  return (etag ?? "").replaceAll('"', "");
}

export function etagOf(version: string | null | undefined): string | undefined {
  return typeof version === "string" ? `"${version}"` : undefined;
}

export function objectInfoOf(key: string, response: ObjectHeaders): ObjectInfo {
  const total = response.ContentRange?.split("/")[1];
  const metadata = Object.entries(response.Metadata ?? {}).filter(([name]) => name !== WRITE_ID);
  return {
    key,
    version: versionOfEtag(response.ETag),
    size: Number(total ?? response.ContentLength),
    modified: response.LastModified?.getTime() ?? 0,
    metadata: Object.fromEntries(metadata.map(([name, value]) => [name, decodeValue(value)])),
  };
}

/** Percent-encodes the values, because headers hold only ASCII and lose leading and trailing spaces. */
export function encodeMetadata(metadata: Metadata = {}): Record<string, string> {
  const entries = Object.entries(metadata);
  return Object.fromEntries(entries.map(([name, value]) => [name, value.replace(/[^!-$&-~]+/g, encodeURIComponent)]));
}

function decodeValue(value: string): string {
  try {
    return decodeURIComponent(value);
  } catch {
    // Another program wrote the value, and its percent sign is not an escape.
    return value;
  }
}
